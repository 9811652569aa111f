import type { SecretNames } from './names';

const TOKEN = /'(?:[^'\\]+|\\[^]|'')*'?|"[^"]*"?|`[^`]*`?|[\w$.:@]+|\S/g;
const PLACEHOLDER = /^(\?|\$\d+)$/;

const anyCase = (word: string): string =>
  word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/** It has no `i` flag, because it is also a part of a pattern in which case matters. */
export const INSERT_VERB = `(?:${anyCase('insert|replace')})\\s`;

const INSERT = new RegExp(
  `\\b${INSERT_VERB}\\s{0,40}(?:(?:ignore|or \\w{1,10})\\s{1,40})?into\\s`,
  'i',
);

/** A value that a statement gives to a secret column, or compares it with. */
interface SecretValue {
  readonly text: string;
  readonly at: number;
  /** For a placeholder, the index of its parameter. */
  readonly parameter: number | undefined;
}

/** Reads `INSERT INTO t (a, b) VALUES (…), (…)` and `a = …` in one pass over a statement's tokens. */
export function secretValuesIn(sql: string, names: SecretNames): SecretValue[] {
  const found: SecretValue[] = [];
  let part: 'other' | 'table' | 'columns' | 'rows' = 'other';
  let columns: string[] = [];
  let [depth, column, questions] = [0, 0, 0];
  let [previous, compared] = ['', ''];
  for (const { 0: text, index: at } of sql.matchAll(TOKEN)) {
    const word = text.length <= 6 ? text.toLowerCase() : '';
    const parameter =
      text === '?' ? questions++ : PLACEHOLDER.test(text) ? Number(text.slice(1)) - 1 : undefined;
    const name = part === 'rows' && depth > 0 ? columns[column] : compared;
    const isValue = parameter !== undefined || /^['"\d]/.test(text);
    const value = parameter === undefined ? text.replace(/^['"]|['"]$/g, '') : 'a parameter';
    if (isValue && name && names.isSecret(name, value)) found.push({ text, at, parameter });
    compared = text === '=' ? previous : '';
    previous = text;

    if (word === 'into') [part, columns, depth] = ['table', [], 0];
    else if (part === 'table' && text === '(') part = 'columns';
    else if (part === 'columns' && text === ')') part = 'rows';
    else if (part === 'columns' && text !== ',' && !'[]'.includes(text)) columns.push(text);
    else if (part !== 'rows') continue;
    else if (text === '(') column = depth++ === 0 ? 0 : column;
    else if (text === ')') depth--;
    else if (text === ',' && depth === 1) column++;
    else if (depth === 0 && !/^(,|values?)$/.test(word)) part = 'other';
  }
  return found;
}

/** Masks the literals that an INSERT gives to secret columns. */
export function maskInsert(
  text: string,
  names: SecretNames,
  mask: (secret: string) => string,
): string {
  // Text before the statement may have an apostrophe, which would open a string.
  let copied = text.search(INSERT);
  if (copied === -1) return text;
  const start = copied;
  let masked = text.slice(0, start);
  for (const { text: value, at, parameter } of secretValuesIn(text.slice(start), names)) {
    if (parameter !== undefined) continue;
    const quote = /^['"]/.exec(value)?.[0] ?? '';
    masked +=
      text.slice(copied, start + at) + quote + mask(quote ? value.slice(1, -1) : value) + quote;
    copied = start + at + value.length;
  }
  return masked + text.slice(copied);
}
