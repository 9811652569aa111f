import { vendorSchema } from '../../format/vendor-schemas';
import { LEVELS, standardOf } from '../../levels';
import { isRecord, put, type Data, type DataRecord } from '../../values/data';
import { withoutColours } from '../../values/text';

const ecs = vendorSchema('ecs');
const gcp = vendorSchema('gcp');
const datadog = vendorSchema('datadog');

/** pino's and bunyan's levels, by their tens. */
const NUMBERED = ['trace', 'trace', 'debug', 'info', 'warn', 'error', 'fatal'];
/** zap's and Google's names that mean nothing to winston. */
const OTHER_NAMES = new Map([
  ['dpanic', 'error'],
  ['panic', 'fatal'],
  ['default', 'info'],
]);

/** For each of our names, where others have that field, the likeliest first. */
const SYNONYMS = Object.entries({
  request_id: ['reqId', 'req_id', 'requestId'],
  trace_id: ['traceId'],
  span_id: ['spanId'],
  stack: ['stacktrace'],
});
const TIME_NAMES = ['timestamp', '@timestamp', 'ts', 'time'];
/** No log is from before 1973, so a smaller number is something else, such as a duration. */
const EARLIEST_SECOND = 1e8;

function levelOf(given: Data | undefined): string | undefined {
  if (typeof given === 'number')
    return given >= 10 ? NUMBERED[Math.min(Math.floor(given / 10), 6)] : undefined;
  if (typeof given !== 'string') return undefined;
  // Some log stores export every value as text.
  if (/^[1-6]0$/.test(given)) return levelOf(Number(given));
  // winston's `colorize` adds colours, and slog writes a level between two others as in `INFO+2`.
  const name = withoutColours(given)
    .toLowerCase()
    .replace(/(?<=[a-z])[+-]\d+$/, '');
  return OTHER_NAMES.get(name) ?? name;
}

/** A count since 1970 is in the unit that puts it nearest our own time. */
function timestampOf(given: Data | undefined): string | undefined {
  const count =
    typeof given === 'string' && /^(\d{13}|\d{16,})$/.test(given) ? Number(given) : given;
  if (typeof count === 'string') return /\d:\d/.test(count) ? count : undefined;
  if (typeof count !== 'number' || count < EARLIEST_SECOND) return undefined;
  const ms = count * (count < 1e11 ? 1e3 : count < 1e14 ? 1 : count < 1e17 ? 1e-3 : 1e-6);
  // Seconds with a fraction are not exact, and may fall just short of their millisecond.
  return new Date(Math.floor(ms + 0.001)).toJSON() ?? undefined;
}

/** pino's errors have a `type`, and their causes are part of both message and stack. */
function fromPino({ type, message, ...rest }: DataRecord): DataRecord {
  const isInStack = typeof rest.stack === 'string' && rest.stack.includes('\ncaused by: ');
  return { name: type ?? null, ...(message !== undefined && !isInStack && { message }), ...rest };
}

/** pino, bunyan, slog and zap, and what the vendors' schemas leave to mend. */
function fromOthers(data: DataRecord, isAlone: boolean): DataRecord | undefined {
  const level = levelOf(data.level);
  const known = standardOf(level);
  // Beside pino's or bunyan's level, any other time is the user's.
  const timeNames = typeof data.level === 'number' ? ['time', ...TIME_NAMES] : TIME_NAMES;
  const timeName = timeNames.find((name) => timestampOf(data[name]));
  const hasMessage = 'msg' in data || 'message' in data;
  // winston's `json()` writes an error as `{"level":"error"}`. After other text, that may be settings.
  const isBare = isAlone && typeof data.level === 'string';
  if (level === undefined || !(hasMessage || (known && (timeName || isBare)))) return undefined;

  const renamed = new Map<string, string>();
  const rename = (from: string, to: string): unknown =>
    renamed.set(to, `field_${to}`).set(from, to);
  const idOfRequest = isRecord(data.req) ? data.req.id : undefined;
  for (const [own, others] of SYNONYMS) {
    const other = own in data ? undefined : others.find((name) => name in data);
    // Beside `req.id`, a `requestId` is likely a vendor's.
    if (other && !(other === 'requestId' && idOfRequest !== undefined)) rename(other, own);
  }
  if (timeName) rename(timeName, 'timestamp');
  if ('msg' in data) rename('msg', 'message');
  const record: DataRecord = {};
  for (const [name, value] of Object.entries(data)) put(record, renamed.get(name) ?? name, value);

  record.level = known ?? level;
  if (level === 'fatal') record.fatal ??= true;
  if (timeName) record.timestamp = timestampOf(data[timeName]) as string;
  const id = record.request_id ?? idOfRequest;
  if (typeof id === 'string' || typeof id === 'number') record.request_id = String(id);
  const { err } = record;
  if (isRecord(err) && 'type' in err && !('name' in err)) record.err = fromPino(err);
  return record;
}

function fromVendor(data: DataRecord): DataRecord | undefined {
  if (
    typeof data['log.level'] === 'string' ||
    (isRecord(data.log) && 'level' in data.log && !('level' in data))
  ) {
    delete data['ecs.version'];
    if (isRecord(data.ecs) && Object.keys(data.ecs).join() === 'version') delete data.ecs;
    return ecs.revert(data);
  }
  if ('level' in data) return undefined;
  if (typeof data.severity === 'string') {
    const error = data.error ?? data.err;
    if (isRecord(error) && error.stack === data.stack_trace) delete data.stack_trace;
    return gcp.revert(data);
  }
  const isDatadog = typeof data.status === 'string' && 'timestamp' in data && 'message' in data;
  return isDatadog ? datadog.revert(data) : undefined;
}

const isOwn = (data: DataRecord): boolean =>
  typeof data.timestamp === 'string' &&
  data.message !== undefined &&
  // A level of the user's own could be any name, but our lines all start alike.
  (LEVELS.includes(data.level as 'info') ||
    Object.keys(data).slice(0, 3).join() === 'timestamp,level,message');

/**
 * A line under our own field names, unless `data` is no line. It may take `data` apart. `isAlone`
 * is whether `data` was JSON with no other text in its row.
 */
export function inOwnNames(data: DataRecord, isAlone: boolean): DataRecord | undefined {
  const reverted = fromVendor(data);
  const { error, err } = reverted ?? {};
  // A schema fills its `error` from `err`, and keeps both.
  if (isRecord(error) && isRecord(err) && err.stack && error.stack === err.stack)
    delete reverted?.error;
  const record = reverted ?? data;
  return isOwn(record) ? record : fromOthers(record, isAlone);
}
