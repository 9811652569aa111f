import { isRecord, type Data } from '../../values/data';
import { entryIn } from './entry';
import { tryParse } from './json';
import { LONGEST_ROW } from './rows';

/** A tool may print a title or warnings before its export. */
const MOST_ROWS_BEFORE = 20;
/** Its first row tells a document from other text. No more of that than this is waited for. */
const LOOK_AHEAD = 1024 * 1024;
const OPENS_ON_ITS_OWN = /^(\[\s*("?\{|\]\s*$|$)|\{\s*$)/;
const LIST = /"(events|entries|logEvents)"\s*:\s*\[/;
const ENDS_IN_LIST = new RegExp(`${LIST.source}$`);
const LIST_LENGTH = 64;

const NEXT_IN_STRING = /["\\\n]/g;
/** A bracket, a quote, or a character that JSON has only in strings. */
const NEXT = /[^ \t\r\n\d,:.+\-Eaeflnrstu]/g;
const STRING_OR_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g;

/** All that CloudWatch has beside the text of a line. */
const EVENT_KEY =
  /^(@?(message|timestamp|ingestionTime|log|logStream|ptr)|log(Stream|Group)Name|eventId|id)$/;

const onOneRow = (json: string): string =>
  /[\r\n]/.test(json) ? json.replace(STRING_OR_SPACE, '$1') : json;

const opensDocument = (row: string): boolean =>
  OPENS_ON_ITS_OWN.test(row) || (row.startsWith('{') && LIST.test(row) && !entryIn(row));

/** The row that an item of a list stands for. */
function rowOf(item: string, data: Data): string {
  if (typeof data === 'string') return data;
  const row = onOneRow(item);
  const inner = isRecord(data) ? (data.message ?? data['@message']) : undefined;
  if (inner === undefined || 'level' in (data as object)) return row;
  const text = typeof inner === 'string' ? inner : JSON.stringify(inner);
  const isEvent = Object.keys(data as object).every((key) => EVENT_KEY.test(key));
  return isEvent || (entryIn(text) && !entryIn(row)) ? text : row;
}

/** Reads one document, and gives a row for each item of its list, or itself if it has none. */
class Document {
  /** What it has made of the text so far. */
  rows = '';
  /** Whether it ended as JSON does. */
  isWhole = false;
  hasItems = false;
  /** Text that is not passed on yet: the item in hand, or else the document without its items. */
  private held = '';
  /** The document without its items, while `held` is an item. */
  private envelope: string | undefined = undefined;
  /** A string counts as a level, like an object or an array. */
  private depth = 0;
  /** The depth of the list's items, while that is open. */
  private itemDepth: number | undefined = undefined;
  private hasList = false;
  private isInString = false;
  /** How much of the next text an escape has used up. */
  private skip = 0;

  /** Once the document has ended, or has turned out to be no JSON, gives the text that is left. */
  read(text: string): string | undefined {
    let from = 0;
    const hold = (end: number): void => {
      this.held += text.slice(from, end);
      from = end;
    };
    let at = this.skip;
    for (;;) {
      const pattern = this.isInString ? NEXT_IN_STRING : NEXT;
      pattern.lastIndex = at;
      if (!pattern.test(text)) break;
      at = pattern.lastIndex;
      const mark = text[at - 1] as string;
      if (mark === '\\' && this.isInString) at++;
      else if (mark === '{' || mark === '[' || (mark === '"' && !this.isInString)) {
        if (this.depth === this.itemDepth) {
          hold(at - 1);
          [this.envelope, this.held] = [this.held, ''];
        }
        this.depth++;
        this.isInString = mark === '"';
        if (mark !== '[' || this.depth > 2 || this.itemDepth !== undefined) continue;
        hold(at);
        if (this.depth === 1 || ENDS_IN_LIST.test(this.held.slice(-LIST_LENGTH)))
          [this.itemDepth, this.hasList] = [this.depth, true];
      } else if (mark === '}' || mark === ']' || mark === '"') {
        this.isInString = false;
        if (this.depth-- === this.itemDepth) this.itemDepth = undefined;
        if (this.depth !== this.itemDepth && this.depth !== 0) continue;
        hold(at);
        const data = tryParse(this.held);
        if (data === undefined) return this.giveUp() + text.slice(at);
        if (this.depth === 0) return (this.end(data), text.slice(at));
        this.endItem(data);
      } else return this.giveUp() + text.slice(from);
    }
    this.skip = Math.max(at - text.length, 0);
    hold(text.length);
    return this.held.length > LONGEST_ROW ? this.giveUp() : undefined;
  }

  /** The text that it holds, as it was. */
  giveUp(): string {
    if (!this.hasItems) return (this.envelope ?? '') + this.held;
    return this.envelope === undefined ? '' : this.held;
  }

  private endItem(data: Data): void {
    this.rows += `${rowOf(this.held, data)}\n`;
    this.held = (this.envelope as string).replace(/(?<![\s,])[\s,]+$/, '');
    this.envelope = undefined;
    this.hasItems = true;
  }

  private end(data: Data): void {
    const row = onOneRow(this.held);
    // What looked like an export may be a line that has a field of that name.
    const isKept = Array.isArray(data) ? data.length > 0 : !this.hasList || entryIn(row);
    if (isKept) this.rows += row;
    this.isWhole = true;
  }
}

/**
 * Turns JSON documents into rows, as a stream, and leaves other text as it is. It stops looking for
 * them at the first row that is a line, or after a few that are not.
 */
export class DocumentReader {
  private document: Document | undefined = undefined;
  /** The start of a row that may open a document. */
  private start = '';
  private rowsToLookAt = MOST_ROWS_BEFORE;

  constructor(private readonly onBroken: () => void) {}

  push(text: string, isLast = false): string {
    let out = '';
    let rest = this.start + text;
    this.start = '';
    while (this.rowsToLookAt > 0) {
      if (!this.document) {
        const from = rest.search(/\S|$/);
        out += rest.slice(0, from);
        rest = rest.slice(from);
        const end = rest.search(/[\r\n]|$/);
        if (rest === '' || (end === rest.length && !isLast && end < LOOK_AHEAD)) {
          this.start = rest;
          return out;
        }
        const row = rest.slice(0, end);
        if (!opensDocument(row)) {
          this.rowsToLookAt = end === rest.length || entryIn(row) ? 0 : this.rowsToLookAt - 1;
          out += row;
          rest = rest.slice(end);
          continue;
        }
      }
      const document = (this.document ??= new Document());
      const left = document.read(rest) ?? (isLast ? document.giveUp() : undefined);
      out += document.rows;
      document.rows = '';
      if (left === undefined) return out;
      [this.document, rest] = [undefined, left];
      if (document.isWhole) continue;
      if (document.hasItems) this.onBroken();
      break;
    }
    this.rowsToLookAt = 0;
    return out + rest;
  }
}
