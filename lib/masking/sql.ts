import type { Range } from './mask';
import type { SecretNames, SecretRule } from './names';

// Reads an SQL statement just far enough to know which column each value is for.

const anyCase = (word: string): string =>
  word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/**
 * Matches in each text that has a statement's start: `select `, `IN ('` or `LIKE '`. It has no `i`
 * flag, because it is also a part of a pattern in which case matters.
 */
export const SQL_LEAD = `(?:${anyCase('insert|replace|merge|update|select|delete')})\\s|${anyCase('in')} ?\\( ?[Nn]?'|${anyCase('i?like')} [Nn]?'`;

const STARTS = [
  /(?:insert|replace|merge)\s{1,40}(?:(?:ignore|or \w{1,10})\s{1,40})?into\s/, // INSERT IGNORE INTO
  /update\s{1,40}\S{1,200}(?:\s{1,40}\S{1,60}){0,2}?\s{1,40}set\s/, // UPDATE users AS u SET
  /(?:select|delete\s{1,40}from)\s/, // SELECT
  /with\s{1,40}\S{1,60} as \(/, // WITH found AS (
  /["`]?[\w$]{1,64}["`]? (?:not )?(?:in ?\( ?n?'|i?like n?')/, // A condition alone: "token" IN ('a')
];
const START = new RegExp(
  `(?<![\\w$"\`])(?:${STARTS.map(({ source }) => source).join('|')})|(?<=["\`])(?:${STARTS.slice(
    0,
    -1,
  )
    .map(({ source }) => source)
    .join('|')})`,
  'i',
);

/** Where the first statement in a text starts, or -1. */
export const statementStart = (text: string): number => text.search(START);

const TOKENS = {
  /** `'it''s'`, `N'abc'` or `42`, but not the apostrophe of `don't` */
  literal:
    /(?:\b[NnEeXx]|\b_[a-z\d]{3,8} ?)?'(?!(?<=[a-z]{2}')(?:t|s|d|ll|re|ve) )(?:[^'\\]+|\\[^]|'')*'?|\d[\w.]*/,
  /** A cast such as `::text`, a backslash, or a comment of one line between `/*` and its end. */
  ignored: /::\w*|\\[nrt]?|\/\*[^*\n]{0,200}\*\//,
  /** `?`, MySQL's `??`, `?2`, `$1`, `:name`, `@p1` or `$name` */
  placeholder: /\?\?|\?\d*|(?<!["\w])[$:@]\w+/,
  /** `password`, `"password"`, `[password]`, or the same between backticks */
  name: /"[^"]*"?|`[^`]*`?|\[[A-Za-z_][\w ]{0,64}\]|[A-Za-z_\u00c0-\uffff][\w$\u00c0-\uffff]*/,
  /** `=`, `<>` or `!=` */
  comparison: /<=>|<>|!?=/,
  other: /\S/,
};
const KINDS = Object.keys(TOKENS) as (keyof typeof TOKENS)[];
const TOKEN = new RegExp(KINDS.map((kind) => `(${TOKENS[kind].source})`).join('|'), 'g');

/** `["a"` or `; "a"` after a statement: the list of its parameters. */
const LIST_AFTER = /(?<=\s)\[\s{0,40}(?:["'\d{-]|null|true|false)|; (?:["\d{]|null|true|false)/y;
const MOST_DEPTH = 64;
const LOOK_AHEAD = 4096;

/** What a statement does with secret columns. */
export interface Statement {
  /** The literals that it gives to secret columns or compares them with, without their quotes. */
  readonly literals: [range: Range, rule: SecretRule][];
  /** The same for its parameters, by index or by name. */
  readonly parameters: Map<number | string, SecretRule>;
  /** How many parameters it takes by position. */
  count: number;
  /** Where an unlabelled list of its parameters starts, if one follows it. */
  listAt?: number;
}

/** The columns that the next values are for. */
interface Subject {
  /** For each column, its rule. */
  readonly rules: (SecretRule | undefined)[];
  /** The rule for a value that stands for all the columns. */
  readonly any: SecretRule | undefined;
  /** The depth of the brackets that hold one value for each column, as after `VALUES`. */
  readonly rowDepth: number;
  /** Whether a comma goes on to the next row or column, and does not end the subject. */
  readonly isList: boolean;
}

/** What is between one pair of brackets, or between `CASE` and `END`. */
class Group {
  /** The last name in each part between commas. */
  readonly columns: string[] = [];
  part = 0;
  /** The name or names just before, which a comparison would be about. */
  operand: readonly string[] = [];
  subject: Subject | undefined = undefined;
  /** The values in a subquery are not for the column outside it. */
  isQuery = false;
  isCase = false;
}

class StatementReader {
  readonly statement: Statement = { literals: [], parameters: new Map(), count: 0 };
  private readonly groups = [new Group()];
  private questionMarks = 0;
  private isAfterOperand = false;
  private lastWord = '';
  /** From `INTO` to the rows: the group that the INSERT is in, and its columns once they are read. */
  private insert: { group: Group; columns?: readonly string[] } | undefined = undefined;
  /** The number of the first parameter. It is 0 for SQL Server's `@0` and `@p0`. */
  private readonly firstNumber: number;

  constructor(
    private readonly sql: string,
    private readonly names: SecretNames,
  ) {
    this.firstNumber = /@p?0\b/.test(sql.slice(0, LOOK_AHEAD)) ? 0 : 1;
  }

  private get group(): Group {
    return this.groups.at(-1) as Group;
  }

  read(): Statement {
    for (const found of this.sql.matchAll(TOKEN)) {
      const { 0: text, index: at } = found;
      const kind = KINDS[found.indexOf(text, 1) - 1];
      LIST_AFTER.lastIndex = at;
      if (kind === 'other' && this.lastWord !== 'array' && LIST_AFTER.test(this.sql)) {
        this.statement.listAt = at + (text === ';' ? 2 : 0);
        break;
      }
      if (kind === 'literal') this.literal(text, at);
      else if (kind === 'placeholder') this.placeholder(text);
      else if (kind === 'comparison') this.compare(1);
      else if (kind === 'name') this.word(text, at);
      else if (kind === 'other') this.punctuation(text);
      this.lastWord = kind === 'name' ? text.toLowerCase() : '';
    }
    return this.statement;
  }

  private word(text: string, at: number): void {
    const word = text.toLowerCase();
    const isBeforeBracket = /^\s*\(/.test(this.sql.substr(at + text.length, 8));
    if (/^(not|binary|is|distinct)$/.test(word)) return;
    if (word === 'into') this.insert = { group: this.group };
    if (/^i?like$/.test(word)) this.compare(1);
    else if (word === 'in' && (isBeforeBracket || this.sql[at + 3] === '?')) this.compare(2);
    else if (/^(values?|select)$/.test(word) && this.insert?.group === this.group)
      this.startRows(word === 'select' ? 0 : 1);
    else if (word === 'case') this.open(true);
    else if (word === 'end' && this.group.isCase) this.close();
    // MySQL has text between double quotes.
    else if (text[0] === '"' && this.groups.at(-2)?.subject?.isList) this.literal(text, at);
    else this.name(text, word);
  }

  private name(text: string, word: string): void {
    const { group } = this;
    // A word after a value, such as AND or LIMIT, starts something else.
    const isInRows = group.subject?.isList && group.subject.rowDepth === this.groups.length - 1;
    // The rows of `INSERT … SELECT ? AS a UNION ALL SELECT ? AS a` have words between their values.
    if (isInRows ? /^(from|where|on|returning)$/.test(word) : this.isAfterOperand)
      group.subject = undefined;
    if (word === 'select') [group.isQuery, group.part] = [true, 0];
    group.operand = [(group.columns[group.part] = text)];
    this.isAfterOperand = true;
  }

  private punctuation(text: string): void {
    const { group } = this;
    if ('(['.includes(text)) return this.open();
    if (')]'.includes(text)) return this.close();
    if (text === ',') group.part++;
    if (',;<>'.includes(text) && !(text === ',' && group.subject?.isList))
      group.subject = undefined;
    this.isAfterOperand = false;
  }

  private open(isCase = false): void {
    if (this.groups.length < MOST_DEPTH) this.groups.push(Object.assign(new Group(), { isCase }));
    this.isAfterOperand = false;
  }

  private close(): void {
    // `lower(token)` and `(id, token)` are compared as their columns are.
    const inner = this.groups.length > 1 ? this.groups.pop() : undefined;
    this.group.operand = inner && !inner.isQuery ? inner.columns : [];
    if (this.insert?.group === this.group) this.insert.columns ??= this.group.operand;
    this.isAfterOperand = true;
  }

  private startRows(deeper: number): void {
    this.group.operand = this.insert?.columns ?? [];
    this.insert = undefined;
    this.group.part = 0;
    this.compare(deeper, true);
  }

  /** The next values are for the operand's columns. A row of them is `deeper` brackets further in. */
  private compare(deeper: number, isList = false): void {
    const { group, names } = this;
    const columns = Array.from(group.operand, (column = '') => column);
    group.subject = {
      rules: columns.map((column) => names.ruleFor(column)),
      any: names.ruleForAny(columns),
      rowDepth: this.groups.length - 1 + deeper,
      isList,
    };
    group.operand = [];
    this.isAfterOperand = false;
  }

  /** The rule of the column that a value here is for. */
  private takeRule(): SecretRule | undefined {
    this.isAfterOperand = true;
    this.group.operand = [];
    const subject = this.groups.findLast((each) => each.subject ?? each.isQuery)?.subject;
    if (!subject) return undefined;
    const row = subject.rules.length > 1 ? this.groups[subject.rowDepth] : undefined;
    return row ? subject.rules[row.part] : subject.any;
  }

  private literal(text: string, at: number): void {
    const rule = this.takeRule();
    if (!rule) return;
    const start = text.search(/['"]/) + 1;
    const isClosed = start > 0 && text.length > start && text.at(-1) === text[start - 1];
    const end = text.length - Number(isClosed);
    if (rule.test(text.slice(start, end)))
      this.statement.literals.push([[at + start, at + end], rule]);
  }

  private placeholder(text: string): void {
    const { statement } = this;
    const rule = this.takeRule();
    const name = text.slice(1);
    const [, digits] = /^[a-z_]{0,12}(\d{1,6})$/i.exec(name) ?? [];
    const number = digits && Number(digits) - this.firstNumber;
    const index = /^\?+$/.test(text) ? this.questionMarks++ : number;
    if (typeof index === 'number') statement.count = Math.max(statement.count, index + 1);
    if (!rule) return;
    for (const key of [index, name, text])
      if (key !== undefined && key !== '') statement.parameters.set(key, rule);
  }
}

/** Reads a statement in one pass. Its positions are those of `sql`. */
export function readStatement(sql: string, names: SecretNames): Statement {
  return new StatementReader(sql, names).read();
}
