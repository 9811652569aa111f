import { standardOf } from '../../levels';
import type { Data, DataRecord } from '../../values/data';
import { BOLD, CYAN, DIM, idColour, levelColour } from './colour';
import { FieldWriter, textOf, type Field } from './fields';
import { durationText, Headline, isClosing } from './headline';
import { ORIGIN } from './origins';
import { Page, widthOf } from './page';
import type { View } from './view';

/** The method and path of the request that a line is in, which its summary will say. */
export interface Request {
  readonly method: unknown;
  readonly path: unknown;
}

const ID_WIDTH = 8;
const LEVEL_WIDTH = 5;
const CLOCK_WIDTH = 12;
const UNDER_MESSAGE = ' '.repeat(CLOCK_WIDTH + LEVEL_WIDTH + ID_WIDTH + 3);
const INDENT = '    ';
/** In a narrower terminal, rows cannot spare the columns to go on under the message. */
const ROOMY = 80;

/** IDs that begin with a time, so that only their ends differ: sortable, AWS, UUIDv7, ASP.NET. */
const BEGINS_WITH_TIME = /^(req_\w{26}$|[\da-f]{8}-[\da-f]{4}-7|\w{13}:\w{8}$)/;

/** The part of a request ID that the pretty style shows. */
export function shortId(id: string): string {
  const awsRoot = /(?:^|;)Root=([^;]+)/.exec(id)?.[1];
  if (awsRoot) return awsRoot.slice(-ID_WIDTH);
  return BEGINS_WITH_TIME.test(id) ? id.slice(-ID_WIDTH) : id.slice(0, ID_WIDTH);
}

/** The local time of day. */
export function clockTime(timestamp: Data | undefined): string {
  const time = new Date(typeof timestamp === 'object' ? NaN : ((timestamp ?? NaN) as string));
  if (Number.isNaN(time.getTime())) return textOf(timestamp).padEnd(CLOCK_WIDTH);
  const pad = (part: number, width = 2): string => String(part).padStart(width, '0');
  const seconds = `${pad(time.getSeconds())}.${pad(time.getMilliseconds(), 3)}`;
  return `${pad(time.getHours())}:${pad(time.getMinutes())}:${seconds}`;
}

/** Facts of a request that matter only when it went wrong. */
const CALLER = ['request_bytes', 'response_bytes', 'client_ip', 'user_agent', 'referer'];
const LINKS = ['span_id', 'parent_span_id', 'call_ids'];

const isEmpty = (value: Data | undefined): boolean => value === 0 || value === '' || value === null;

/** What a line shows last and dimmed, and what it leaves out, beside its headline and columns. */
function select(record: DataRecord, request: Request | undefined): [string[], string[]] {
  const hasId = record.request_id !== undefined;
  const repeats = (['method', 'path'] as const).filter((name) => record[name] === request?.[name]);
  if (record.log_type === 'span' || !isClosing(record))
    return [[], hasId ? ['request_id', 'trace_id', ...LINKS, ...repeats] : LINKS.slice(1)];
  const isAccess = record.log_type === 'access';
  const facts = [...(isAccess ? CALLER : []), 'request_id', 'trace_id'];
  const isFine =
    record.outcome === 'ok' && !['warn', 'error'].includes(standardOf(record.level) ?? '');
  const shown = isFine ? ['request_id'] : facts.filter((name) => !isEmpty(record[name]));
  return [shown, [...facts, ...LINKS, ...(isAccess ? ['route'] : [])]];
}

/** Adds a line's logger and message to the page's row. */
export function addMessage(page: Page, record: DataRecord, gap = 1): void {
  const logger = record.logger === undefined ? '' : `[${textOf(record.logger)}]`;
  page.words([[logger, CYAN]], gap);
  page.words(
    [[textOf(record.message), standardOf(record.level) === 'error' ? BOLD : undefined]],
    logger ? 1 : gap,
  );
}

/** The level as it is shown. */
export function levelOf({ level, fatal }: DataRecord): string {
  return fatal === true && level === 'error' ? 'FATAL' : textOf(level).toUpperCase();
}

/** A line for people. Only its first row starts in the first column. */
export function pretty(
  record: DataRecord,
  view: View,
  request?: Request,
  standard = standardOf(record.level),
): string {
  const page = new Page(view.width, view.hasColour);
  const level = levelOf(record);
  const id = shortId(textOf(record.request_id));
  const margin = view.width >= ROOMY && view.width !== Infinity ? UNDER_MESSAGE : INDENT;
  page.row('', margin).words([[clockTime(record.timestamp), DIM]]);
  page.word([[level, levelColour(standard ?? '')]]);
  let gap = Math.max(LEVEL_WIDTH - level.length, 0) + 1;
  if (id !== '') page.word([[id, idColour(id)]], gap);
  gap = Math.max(ID_WIDTH - widthOf(id), 0) + 1 + (id === '' ? gap : 0);

  const said = ['timestamp', 'level', 'logger'];
  if (level === 'FATAL') said.push('fatal');
  if (isClosing(record)) {
    const headline = new Headline(record);
    addMessage(page, { ...record, message: '' }, gap);
    headline.addTo(page, record.logger === undefined ? gap : 1);
    page.word([[durationText(record.duration_ms as number)]]);
    if (!view.showsAll) said.push(...headline.names);
    gap = 2;
  } else {
    addMessage(page, record, gap);
    said.push('message');
    if (record.logger !== undefined || textOf(record.message) !== '') gap = 2;
  }

  const [last, hidden] = view.showsAll ? [[], []] : select(record, request);
  if (view.origins) said.push(...view.origins.repeatedIn(record));
  const fields: Field[] = [];
  const dimmed: Field[] = [];
  for (const [name, value] of Object.entries(record)) {
    if (said.includes(name) || hidden.includes(name)) continue;
    if (ORIGIN.has(name)) dimmed.push([name, value, DIM]);
    else fields.push([name, value]);
  }
  for (const name of last) if (name in record) dimmed.push([name, record[name] as Data, DIM]);
  new FieldWriter(page, view.showsAll).add(fields.concat(dimmed), INDENT, gap);
  return page.text;
}
