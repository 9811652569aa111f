import { isRecord, type Data } from '../../values/data';
import { entryIn } from './entry';
import { tryParse, tryStringify } from './json';
import { LONGEST_ROW } from './rows';

/** A tool may print a title or warnings before its export. */
const MOST_ROWS_BEFORE = 20;
/** Its first row tells a document from other text. No more of that than this is waited for. */
const LOOK_AHEAD = 4096;
const OPENS_ON_ITS_OWN = /^(\[\s*("?\{|\]\s*$|$)|\{\s*$)/;
const LIST = /"(events|entries|logEvents|results)"\s*:\s*\[/;
const ENDS_IN_LIST = new RegExp(`${LIST.source}$`);
const LIST_LENGTH = 64;
const OF_A_LINE = /"(level|log\.level|severity|message|msg)"\s*:/;
const OF_AN_EXPORT = /"(@?message|msg|jsonPayload|textPayload|insertId|field)"\s*:/;

const NEXT_IN_STRING = /["\\\n]/g;
/** A bracket, a quote, or a character that JSON has only in strings. */
const NEXT = /[^ \t\r\n\d,:.+\-Eaeflnrstu]/g;

/** All that CloudWatch has beside the text of a line. */
const EVENT_KEY =
  /^(@?(message|timestamp|ingestionTime)|@(log|logStream|ptr)|log(Stream|Group)Name|eventId|id)$/;

/** JSON has no line break within a string, so none of these spaces is data. */
const onOneRow = (json: string): string =>
  json
    .split(/[\r\n]/)
    .map((row) => row.trim().replace(/^("(?:[^"\\]|\\.){0,1000}":) +/, '$1'))
    .join('');

const opensDocument = (row: string): boolean =>
  OPENS_ON_ITS_OWN.test(row) || (row.startsWith('{') && LIST.test(row) && !entryIn(row));

/** The row that an item of a list stands for. */
function rowOf(item: string, data: Data): string {
  if (typeof data === 'string') return data;
  const row = onOneRow(item);
  // A result of CloudWatch's Logs Insights is a list of its fields.
  const field = [data].flat().find((each) => isRecord(each) && each.field === '@message');
  if (isRecord(field) && typeof field.value === 'string') return field.value;
  if (!isRecord(data) || 'level' in data) return row;
  const inner = data.message ?? data['@message'];
  const text = isRecord(inner) ? tryStringify(inner) : inner;
  if (typeof text !== 'string') return row;
  const isEvent = Object.keys(data).every((key) => EVENT_KEY.test(key));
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
  private lastMark = '';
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
      const lacksKey = this.lastMark === '{' && (mark === '{' || mark === '[');
      this.lastMark = mark;
      if (lacksKey) return this.giveUp() + text.slice(from);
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
        if (this.depth === 1 || this.opensList()) this.itemDepth = this.depth;
      } else if (mark === '}' || mark === ']' || mark === '"') {
        this.isInString = false;
        if (this.depth-- === this.itemDepth) this.itemDepth = undefined;
        if (this.depth !== this.itemDepth && this.depth !== 0) continue;
        hold(at);
        const data = tryParse(this.held);
        if (data === undefined) return this.giveUp() + text.slice(at);
        if (this.depth === 0) {
          this.end();
          return text.slice(at);
        }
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

  /** A line may have a field with the name of an export's list. */
  private opensList(): boolean {
    const { held } = this;
    return (
      held.length < LOOK_AHEAD * 16 &&
      ENDS_IN_LIST.test(held.slice(-LIST_LENGTH)) &&
      !OF_A_LINE.test(held)
    );
  }

  private endItem(data: Data): void {
    const { held, envelope = '' } = this;
    this.envelope = undefined;
    if (this.depth > 1 && !this.hasItems && !OF_AN_EXPORT.test(held)) {
      // It is a list of something else, and stays in its object.
      this.held = envelope + held;
      this.itemDepth = undefined;
      return;
    }
    this.rows += `${rowOf(held, data)}\n`;
    this.held = envelope.replace(/(?<![\s,])[\s,]+$/, '');
    this.hasItems = true;
  }

  private end(): void {
    const row = onOneRow(this.held);
    if (!this.hasItems || entryIn(row)) this.rows += row;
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
        const end = rest.slice(0, LOOK_AHEAD).search(/[\r\n]|$/);
        if (rest === '' || (end === rest.length && !isLast && end < LOOK_AHEAD)) {
          this.start = rest;
          return out;
        }
        const row = rest.slice(0, end);
        if (!opensDocument(row)) {
          this.rowsToLookAt = end === LOOK_AHEAD || entryIn(row) ? 0 : this.rowsToLookAt - 1;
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
