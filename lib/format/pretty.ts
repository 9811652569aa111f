import { isRecord, type Data, type DataRecord } from '../values/data';
import { escapeControls, toJson } from '../values/text';
import { BOLD, CYAN, DIM, idColour, levelColour, painter, RED, type Paint } from './colour';
import { bareOrQuoted } from './logfmt';

const ID_WIDTH = 8;
const LEVEL_WIDTH = 7;
const MESSAGE_WIDTH = 24;
const INDENT = '    ';
const MOST_NESTED_ERRORS = 20;

/** IDs that begin with a time, so that only their ends differ: sortable, AWS, UUIDv7, ASP.NET. */
const BEGINS_WITH_TIME = /^(req_\w{26}$|[\da-f]{8}-[\da-f]{4}-7|\w{13}:\w{8}$)/;

/** The part of a request ID that the pretty style shows. */
export function shortId(id: string): string {
  const awsRoot = /(?:^|;)Root=([^;]+)/.exec(id)?.[1];
  if (awsRoot) return awsRoot.slice(-ID_WIDTH);
  return BEGINS_WITH_TIME.test(id) ? id.slice(-ID_WIDTH) : id.slice(0, ID_WIDTH);
}

export function textOf(value: Data | undefined): string {
  if (value === undefined) return '';
  return escapeControls(typeof value === 'string' ? value : toJson(value));
}

function clockTime(timestamp: Data | undefined): string {
  const time = new Date(typeof timestamp === 'object' ? NaN : ((timestamp ?? NaN) as string));
  if (Number.isNaN(time.getTime())) return textOf(timestamp).padEnd(12);
  const pad = (part: number, width = 2): string => String(part).padStart(width, '0');
  const seconds = `${pad(time.getSeconds())}.${pad(time.getMilliseconds(), 3)}`;
  return `${pad(time.getHours())}:${pad(time.getMinutes())}:${seconds}`;
}

function hasStack(value: Data | undefined): value is DataRecord & { stack: string } {
  return isRecord(value) && typeof value.stack === 'string';
}

function pair(name: string, value: Data, paint: Paint): string {
  const text = typeof value === 'string' ? bareOrQuoted(value) : toJson(value);
  return paint(DIM, `${bareOrQuoted(name)}=`) + text;
}

function stackRows(stack: string, paint: Paint): string[] {
  return stack.split(/\r?\n/).map((row) => {
    const text = escapeControls(row);
    if (!/^\s+at /.test(row)) return paint(RED, text);
    return /node_modules|node:/.test(row) ? paint(DIM, text) : text;
  });
}

function errorRows(label: string, error: DataRecord, paint: Paint, depth = 0): string[] {
  const { name, message, stack, ...rest } = error;
  const trace = typeof stack === 'string' ? stack : '';
  // A stack is fixed when the error is made, and its name or message may have changed since.
  const isTitled = [name, message].every(
    (part) => typeof part !== 'string' || trace.includes(part),
  );
  const rows = stackRows(trace, paint);
  if (!isTitled) rows.unshift(paint(RED, `${textOf(name)}: ${textOf(message)}`));
  rows[0] = paint(DIM, `${label}: `) + rows[0];
  const { pairs, blocks } = splitFields(Object.entries(rest), paint, depth + 1);
  if (pairs.length > 0) rows.push(INDENT + pairs.join(' '));
  return [...rows, ...blocks];
}

/** Fields as `name=value` pairs, but errors and stacks as rows of their own. */
function splitFields(
  fields: [string, Data][],
  paint: Paint,
  depth = 0,
): { pairs: string[]; blocks: string[] } {
  const pairs: string[] = [];
  let blocks: string[] = [];
  for (const [name, value] of fields) {
    const label = name === 'cause' ? 'caused by' : escapeControls(name);
    if (depth > MOST_NESTED_ERRORS) pairs.push(pair(name, value, paint));
    else if (hasStack(value)) blocks = blocks.concat(errorRows(label, value, paint, depth));
    else if (name === 'stack' && typeof value === 'string') {
      blocks = blocks.concat(stackRows(value, paint));
    } else if (Array.isArray(value) && value.length > 0 && value.every(hasStack)) {
      const each = value.flatMap((error, at) => errorRows(`${label}[${at}]`, error, paint, depth));
      blocks = blocks.concat(each);
    } else pairs.push(pair(name, value, paint));
  }
  return { pairs, blocks };
}

/** A line's message and fields: one row, then an indented row for each line of a stack. */
export function prettyBody(
  record: DataRecord,
  hidden: readonly string[],
  paint: Paint,
  width = MESSAGE_WIDTH,
): string {
  const name = record.logger === undefined ? '' : `[${textOf(record.logger)}] `;
  const message = textOf(record.message);
  const shown = Object.entries(record).filter(
    ([key]) => key !== 'message' && key !== 'logger' && !hidden.includes(key),
  );
  const { pairs, blocks } = splitFields(shown, paint);
  const gap = ' '.repeat(Math.max(width - name.length - message.length, 0) + 1);
  const first =
    (name && paint(CYAN, name)) +
    (record.level === 'error' ? paint(BOLD, message) : message) +
    (pairs.length > 0 ? gap + pairs.join(' ') : '');
  return [first, ...blocks].join(`\n${INDENT}`);
}

const IDS = ['request_id', 'trace_id', 'span_id'];
const IN_COLUMNS = ['timestamp', 'level'];
const IN_COLUMNS_OR_IDS = [...IN_COLUMNS, ...IDS];

/**
 * A line for people. Only an entry starts in the first column. A request's lines show a short
 * ID, and its summary ends with the IDs in full.
 */
export function pretty(record: DataRecord, hasColour: boolean): string {
  const paint = painter(hasColour);
  const level = record.fatal === true && record.level === 'error' ? 'fatal' : textOf(record.level);
  const id = textOf(record.request_id);
  const hidden = id === '' ? IN_COLUMNS : IN_COLUMNS_OR_IDS;
  const isSummary = id !== '' && (record.log_type === 'access' || record.log_type === 'job');
  const ids = isSummary ? IDS.filter((name) => name in record) : [];
  const [first, ...others] = prettyBody(record, hidden, paint).split('\n');
  return (
    [
      paint(DIM, clockTime(record.timestamp)),
      paint(levelColour(textOf(record.level)), level.toUpperCase().padEnd(LEVEL_WIDTH)),
      id === '' ? ' '.repeat(ID_WIDTH) : paint(idColour(shortId(id)), shortId(id).padEnd(ID_WIDTH)),
      first,
      ...ids.map((name) => paint(DIM, `${name}=${textOf(record[name])}`)),
    ].join(' ') + others.map((row) => `\n${row}`).join('')
  );
}
