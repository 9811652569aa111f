import { displacedName, isRecord, put, type Data, type DataRecord } from '../../values/data';
import { tryParse } from './json';

/** After a prefix, only a time shows where the line starts. */
const START = /(?:^|\s)(?=(?:@?timestamp|time|ts)=)/;
const PAIR = /([^\s="]+)=(?:("[^"\\]*(?:\\.[^"\\]*)*")|([^\s"]*))(?:\s+|$)/y;
const JSON_INSIDE = /^(true$|false$|null$|\{\}$|\[[-\d"[{\]tfn])/;
/** These are text, whatever they look like. */
const TEXT_KEY =
  /(^|\.)((request|req|trace|(parent_)?span)[._]?id|message|msg|name|path|version)$/i;
const MOST_LEVELS = 32;
/** Each repeat of a key takes longer to place than the last. */
const MOST_PAIRS = 2000;

function valueOf(key: string, text: string): Data {
  if (TEXT_KEY.test(key)) return text;
  if (JSON_INSIDE.test(text)) {
    const data = tryParse(text);
    return data === undefined ? text : data;
  }
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : text;
}

/** Puts a value at a dotted key, in nested objects as far as no other value is in the way. */
function place(record: DataRecord, key: string, value: Data): void {
  let holder = record;
  let rest = key;
  for (let level = 0, dot = rest.indexOf('.'); dot > 0 && level < MOST_LEVELS; level++) {
    const name = rest.slice(0, dot);
    if (!Object.hasOwn(holder, name)) put(holder, name, {});
    const inner = holder[name];
    if (!isRecord(inner)) break;
    holder = inner;
    rest = rest.slice(dot + 1);
    dot = rest.indexOf('.');
  }
  const isUsed = (name: string): boolean => Object.hasOwn(holder, name);
  put(holder, isUsed(rest) ? displacedName(rest, isUsed) : rest, value);
}

function pairsFrom(row: string, start: number): DataRecord | undefined {
  const record: DataRecord = {};
  let room = MOST_PAIRS;
  for (PAIR.lastIndex = start; PAIR.lastIndex < row.length;) {
    const [, key, quoted, bare = ''] = PAIR.exec(row) ?? [];
    if (key === undefined || --room < 0) return undefined;
    // Go has escapes that JSON lacks. Those stay as they are written.
    const text = quoted ? ((tryParse(quoted) as string | undefined) ?? quoted.slice(1, -1)) : bare;
    place(record, key, valueOf(key, text));
  }
  return record;
}

/** The fields of a row that is nothing but `key=value` pairs, after any prefix. */
export function parseLogfmt(row: string): DataRecord | undefined {
  if (!row.includes('=')) return undefined;
  const whole = pairsFrom(row, row.length - row.trimStart().length);
  const prefix = whole ? null : START.exec(row);
  return prefix ? pairsFrom(row, prefix.index + prefix[0].length) : whole;
}
