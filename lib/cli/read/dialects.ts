import { vendorSchema } from '../../format/vendor-schemas';
import { LEVELS, thresholdOf } from '../../levels';
import { isRecord, put, type Data, type DataRecord } from '../../values/data';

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
  timestamp: ['time', 'ts', '@timestamp'],
  request_id: ['reqId', 'req_id', 'requestId'],
  trace_id: ['traceId'],
  span_id: ['spanId'],
  stack: ['stacktrace'],
});

function levelOf(given: Data | undefined): string | undefined {
  if (typeof given === 'number')
    return given >= 10 ? NUMBERED[Math.min(Math.floor(given / 10), 6)] : undefined;
  if (typeof given !== 'string') return undefined;
  // slog writes a level between two others as in `INFO+2`.
  const name = given.toLowerCase().replace(/(?<=[a-z])[+-]\d+$/, '');
  return OTHER_NAMES.get(name) ?? name;
}

/** A count since 1970 is in the unit that puts it nearest our own time. */
function timestampOf(count: number): Data {
  const ms = count * (count < 1e11 ? 1e3 : count < 1e14 ? 1 : count < 1e17 ? 1e-3 : 1e-6);
  // Seconds with a fraction are not exact, and may fall just short of their millisecond.
  return new Date(Math.floor(ms + 0.001)).toJSON() ?? count;
}

/** pino, bunyan, slog and zap, and what the vendors' schemas leave to mend. */
function fromOthers(data: DataRecord): DataRecord | undefined {
  const level = levelOf(data.level);
  const renamed = new Map<string, string>();
  for (const [own, others] of SYNONYMS) {
    const other = own in data ? undefined : others.find((name) => name in data);
    if (other) renamed.set(other, own);
  }
  if ('msg' in data) renamed.set('msg', 'message').set('message', 'field_message');
  const record: DataRecord = {};
  for (const [name, value] of Object.entries(data)) put(record, renamed.get(name) ?? name, value);
  if (level === undefined || !('message' in record || 'timestamp' in record)) return undefined;

  record.level = LEVELS[thresholdOf(level) ?? -1] ?? level;
  if (level === 'fatal') record.fatal ??= true;
  if (typeof record.timestamp === 'number') record.timestamp = timestampOf(record.timestamp);
  const id = record.request_id ?? (isRecord(record.req) ? record.req.id : undefined);
  if (typeof id === 'string' || typeof id === 'number') record.request_id = String(id);
  const { err } = record;
  if (isRecord(err) && 'type' in err && !('name' in err)) {
    const { type, ...rest } = err;
    record.err = { name: type, ...rest };
  }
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

const isOwn = ({ timestamp, level, message }: DataRecord): boolean =>
  typeof timestamp === 'string' && message !== undefined && LEVELS.includes(level as 'info');

/** A line under our own field names, unless `data` is no line. It may take `data` apart. */
export function inOwnNames(data: DataRecord): DataRecord | undefined {
  const reverted = fromVendor(data);
  const { error, err } = reverted ?? {};
  // A schema fills its `error` from `err`, and keeps both.
  if (isRecord(error) && isRecord(err) && err.stack && error.stack === err.stack)
    delete reverted?.error;
  const record = reverted ?? data;
  return isOwn(record) ? record : fromOthers(record);
}
