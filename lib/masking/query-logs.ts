import type { OnFound, Range } from './mask';
import type { SecretNames } from './names';
import { afterQuote, endOf, endOfBrackets, endOfMessage, quoted, WHITE } from './quotes';
import { readStatement, statementStart, type Statement } from './sql';

// Finds the secrets of SQL statements in text: their literals, and the parameters that a database
// library prints beside them.

/**
 * What comes before a list: `PARAMETERS: ` in TypeORM's `-- PARAMETERS: ["a"]`, or `bindings: ` in
 * Knex's `bindings: [ 'a' ]`. Drizzle's errors have `params: a,b` on a row of its own.
 */
const LIST_LABEL =
  /\b(?:parameters|params|bindings|bind|replacements|values|args)\\{0,7}["']?[:=]\s{0,40}(?=[[{]|\\{0,7}["']\[)|(?<=\n)params: /gi;

/** `42` or `null`, and `<Buffer 01 02>` */
const BARE_ITEM = /[^,\]}\n]*/y;
const NEXT_ITEM = /\s*,\s*/y;
/** `"$1":` or `p1:` before an item of an object. */
const ITEM_NAME = /\\{0,7}["']?([$:@]?\w{1,64})\\{0,7}["']?: ?/y;

/** Reports the secret items of `["a", 1]`, `{"$1": "a"}` or `"a", 1`. Returns where the list ends. */
function findInList(text: string, start: number, statement: Statement, onFound: OnFound): number {
  const hasNames = text[start] === '{';
  let at = endOf(WHITE, text, start + Number(/[[{]/.test(text[start] ?? '')));
  for (let index = 0; ; index++) {
    ITEM_NAME.lastIndex = at;
    const name = hasNames ? ITEM_NAME.exec(text) : null;
    if (name) at = ITEM_NAME.lastIndex;
    const inside = quoted(text, at);
    const isNested = /[[{]/.test(text[at] ?? '');
    const end = inside
      ? afterQuote(text, inside)
      : isNested
        ? endOfBrackets(text, at)
        : endOf(BARE_ITEM, text, at);
    const range: Range = inside ?? [at, at + text.slice(at, end).trimEnd().length];
    const rule = statement.parameters.get(name?.[1] ?? index);
    if (end > at && rule?.test(text.slice(range[0], range[1]))) onFound(range, rule.reason);
    at = endOf(NEXT_ITEM, text, end);
    if (at === end) return end;
  }
}

/** The same for `a,b,c`, where a value may have commas too. Then all that may be a secret is masked. */
function findInJoined(text: string, start: number, statement: Statement, onFound: OnFound): number {
  const end = endOfMessage(text, start);
  const starts = [start];
  for (let at = start; at < end; at++) if (text[at] === ',') starts.push(at + 1);
  const extra = Math.max(starts.length - statement.count, 0);
  for (const [index, rule] of statement.parameters) {
    const from = typeof index === 'number' ? starts[index] : undefined;
    if (from === undefined) continue;
    const to = (starts[(index as number) + extra + 1] ?? end + 1) - 1;
    if (extra > 0 || rule.test(text.slice(from, to))) onFound([from, to], rule.reason);
  }
  return end;
}

function findInLabelled(text: string, at: number, statement: Statement, onFound: OnFound): number {
  const isOwnRow = text.startsWith('\nparams: ', at - '\nparams: '.length);
  const isOneList = (): boolean => text[at] === '[' && text[endOfBrackets(text, at)] !== ',';
  if (isOwnRow && !isOneList()) return findInJoined(text, at, statement, onFound);
  // Prisma's list is itself in quotes.
  return findInList(text, quoted(text, at)?.[0] ?? at, statement, onFound);
}

/** Reads the statements in a text that has no labelled list. Returns the last of them. */
function findInStatements(
  text: string,
  offset: number,
  names: SecretNames,
  onFound: OnFound,
): Statement | undefined {
  let last: Statement | undefined;
  for (let done = 0; ;) {
    // Text before a statement may have an apostrophe, which would open a string.
    const gap = statementStart(text.slice(done));
    if (gap === -1) return last;
    const start = done + gap;
    const sql = text.slice(start);
    const report: OnFound = ([from, to], reason) =>
      onFound([offset + start + from, offset + start + to], reason);
    last = readStatement(sql, names);
    for (const [range, rule] of last.literals) report(range, rule.reason);
    if (last.listAt === undefined) return last;
    done = start + Math.max(findInList(sql, last.listAt, last, report), 1);
  }
}

/** A labelled list belongs to the statement before it or, if there is none, to the one after it. */
export function findInQueryLog(text: string, names: SecretNames, onFound: OnFound): void {
  let done = 0;
  let waitingList: number | undefined;
  const labels = [...text.matchAll(LIST_LABEL)];
  // What looks like a label may be inside a literal. Then the text is also read in one piece.
  const hasOpenLiteral = text.split(LIST_LABEL).some((piece) => piece.split("'").length % 2 === 0);
  if (labels.length > 0 && hasOpenLiteral) findInStatements(text, 0, names, onFound);
  for (const label of [...labels, undefined]) {
    const end = label?.index ?? text.length;
    if (end < done) continue;
    const statement = findInStatements(text.slice(done, end), done, names, onFound);
    const list = label && end + label[0].length;
    done = list ?? end;
    if (statement && waitingList !== undefined) {
      findInLabelled(text.slice(0, end), waitingList, statement, onFound);
      waitingList = list;
    } else if (statement && list !== undefined)
      done = findInLabelled(text, list, statement, onFound);
    else waitingList = list;
  }
}
