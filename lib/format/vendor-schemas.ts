import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { isRecord, type Data, type DataRecord } from '../values/data';
import { Schema, type Move } from './schema';

export const VENDORS = ['ecs', 'gcp', 'datadog'] as const;

export type Vendor = (typeof VENDORS)[number];

type Conversion = Pick<Move, 'convert' | 'revert'>;

const ECS_VERSION = '8.11.0';
/** The top-level field sets of ECS. Elasticsearch refuses a document that has anything else there. */
const ECS_OBJECTS = [
  'agent client cloud container data_stream destination device dll dns ecs email error event faas',
  'file gen_ai group host http labels log network observer orchestrator organization package',
  'process registry related rule server service source span threat tls trace transaction url user',
  'user_agent volume vulnerability',
].flatMap((row) => row.split(' '));
/** Elasticsearch's own fields. It refuses a document that has one, such as MongoDB's `_id`. */
const ELASTICSEARCH_NAMES =
  '_id _index _type _source _routing _version _seq_no _field_names _ignored _tier'.split(' ');
/**
 * What Datadog takes for a line's machine, source, time and status. `ddsource` and `ddtags` are not
 * here, because whoever logs those means Datadog's.
 */
const DATADOG_NAMES = [
  'host hostname source @timestamp _timestamp Timestamp eventTime date published_date severity',
  'syslog syslog.hostname syslog.timestamp syslog.severity syslog.appname',
].flatMap((row) => row.split(' '));
const GCP = 'logging.googleapis.com';

/** `to` is a dotted path, or an array of literal keys. */
function move(from: string, to: string | string[], conversion: Conversion = {}): Move {
  return { from, to: typeof to === 'string' ? to.split('.') : to, ...conversion };
}

const nanoseconds: Conversion = {
  convert: (ms) => (typeof ms === 'number' ? Math.round(ms * 1e6) : undefined),
  revert: (ns) => (typeof ns === 'number' ? ns / 1e6 : ns),
};

/** A text field. A user's object of the same name would break the store's mapping. */
const text: Conversion = { convert: (value) => (typeof value === 'string' ? value : undefined) };

const number: Conversion = { convert: (value) => (typeof value === 'number' ? value : undefined) };
const address: Conversion = {
  convert: (value) => (typeof value === 'string' && isIP(value) ? value : undefined),
};

/** As in `{ error: null }` from a callback, or `{ error: false }` in a result. */
const isNoError = (value: Data | undefined): boolean =>
  value === undefined || value === null || value === false;

/** The line's error, which pino's users log as `err`. */
function errorOf({ error, err }: DataRecord): Data | undefined {
  if (!isNoError(error)) return error;
  return isRecord(err) && typeof err.message === 'string' ? err : undefined;
}

/** Fills the vendor's `error` from `err`, which stays where it is. */
function fromErr(record: DataRecord, { convert }: Conversion): DataRecord {
  const err = isNoError(record.error) ? errorOf(record) : undefined;
  return err === undefined ? {} : { error: convert?.(err, record) ?? err };
}

function lookUp(table: Record<string, string>): (value: Data) => Data {
  return (value) =>
    (typeof value === 'string' && Object.hasOwn(table, value) && table[value]) || value;
}

function errorKeys(names: Record<string, string>): Conversion {
  const rename = (error: DataRecord, table: Record<string, string>): DataRecord => {
    const targets = Object.values(table);
    return Object.fromEntries(
      Object.entries(error).map(([key, value]) => {
        if (Object.hasOwn(table, key)) return [table[key], value];
        return [targets.includes(key) ? `field_${key}` : key, value];
      }),
    ) as DataRecord;
  };
  const back = Object.fromEntries(Object.entries(names).map(([from, to]) => [to, from]));
  return {
    convert(error) {
      if (isNoError(error)) return undefined;
      return isRecord(error) ? rename(error, names) : { message: error };
    },
    revert: (error) => (isRecord(error) ? rename(error, back) : error),
  };
}

function ecs(): Schema {
  const error = errorKeys({ name: 'type', stack: 'stack_trace' });
  return new Schema({
    moves: [
      move('timestamp', ['@timestamp']),
      move('level', ['log.level']),
      move('message', 'message'),
      move('logger', ['log.logger'], text),
      move('service', 'service.name', text),
      move('version', 'service.version', text),
      move('env', 'service.environment', text),
      move('trace_id', 'trace.id'),
      move('span_id', 'span.id'),
      move('request_id', 'http.request.id'),
      move('method', 'http.request.method', text),
      move('request_bytes', 'http.request.body.bytes', number),
      move('referer', 'http.request.referrer', text),
      move('status_code', 'http.response.status_code', number),
      move('response_bytes', 'http.response.body.bytes', number),
      move('path', 'url.path', text),
      move('url', 'url.full', text),
      move('client_ip', 'client.ip', address),
      move('user_agent', 'user_agent.original', text),
      move('event', 'event.action', text),
      move('duration_ms', 'event.duration', nanoseconds),
      move('error', 'error', error),
    ],
    add: (record) => ({ ...fromErr(record, error), 'ecs.version': ECS_VERSION }),
    objects: ECS_OBJECTS,
    reserved: [...ELASTICSEARCH_NAMES, 'tags'],
    fits: (name, value) => name === 'tags' && ![value].flat().some(isRecord),
  });
}

function gcp(): Schema {
  const project = process.env.GOOGLE_CLOUD_PROJECT ?? process.env.GCLOUD_PROJECT;
  const severity = lookUp({ error: 'ERROR', warn: 'WARNING', info: 'INFO', http: 'INFO' });
  // Logs Explorer shows `httpRequest` in place of the message, so only access lines get one.
  const request = (from: string, key: string, { convert, revert }: Conversion = {}): Move =>
    move(from, ['httpRequest', key], {
      convert: (value, record) => {
        if (record.log_type !== 'access') return undefined;
        return convert ? convert(value, record) : value;
      },
      revert,
    });
  return new Schema({
    moves: [
      move('timestamp', 'time'),
      move('level', 'severity', {
        convert: (level, { fatal }) => {
          if (level === 'error' && fatal === true) return 'CRITICAL';
          return severity(level) === level ? 'DEBUG' : severity(level);
        },
        revert: lookUp({
          CRITICAL: 'error',
          ERROR: 'error',
          WARNING: 'warn',
          INFO: 'info',
          DEBUG: 'debug',
        }),
      }),
      move('message', 'message'),
      move('trace_id', [`${GCP}/trace`], {
        convert: (id) =>
          project && typeof id === 'string' ? `projects/${project}/traces/${id}` : id,
        revert: (name) => (typeof name === 'string' ? name.replace(/^.*\//, '') : name),
      }),
      move('span_id', [`${GCP}/spanId`]),
      request('method', 'requestMethod'),
      request('path', 'requestUrl'),
      request('status_code', 'status'),
      request('client_ip', 'remoteIp'),
      request('user_agent', 'userAgent'),
      request('referer', 'referer'),
      request('duration_ms', 'latency', {
        convert: (ms) => `${Number((Number(ms) / 1000).toFixed(6))}s`,
        revert: (seconds) =>
          typeof seconds === 'string' ? Number((parseFloat(seconds) * 1000).toFixed(3)) : seconds,
      }),
    ],
    add(record): DataRecord {
      const error = errorOf(record);
      return isRecord(error) && typeof error.stack === 'string' ? { stack_trace: error.stack } : {};
    },
    // Google's agents take these for the line's time.
    reserved: ['timestampSeconds', 'timestampNanos'],
  });
}

function datadog(): Schema {
  const error = errorKeys({ name: 'kind' });
  return new Schema({
    moves: [
      move('timestamp', 'timestamp'),
      move('level', 'status', {
        convert: lookUp({ http: 'info', verbose: 'debug', silly: 'debug' }),
      }),
      move('message', 'message'),
      move('trace_id', 'dd.trace_id'),
      move('span_id', 'dd.span_id', {
        convert: (id) =>
          typeof id === 'string' && /^[\da-f]{16}$/.test(id)
            ? BigInt(`0x${id}`).toString()
            : undefined,
        revert: (id) =>
          typeof id === 'string' && /^\d{1,20}$/.test(id)
            ? BigInt(id).toString(16).padStart(16, '0')
            : id,
      }),
      move('request_id', 'http.request_id'),
      move('method', 'http.method', text),
      move('path', 'http.url', text),
      move('status_code', 'http.status_code'),
      move('user_agent', 'http.useragent', text),
      move('referer', 'http.referer', text),
      move('client_ip', 'network.client.ip', text),
      move('duration_ms', 'duration', nanoseconds),
      move('error', 'error', error),
    ],
    add: (record) => fromErr(record, error),
    reserved: DATADOG_NAMES,
    fits: (name, value) => (name === 'host' || name === 'hostname') && value === hostname(),
  });
}

export function vendorSchema(vendor: Vendor): Schema {
  return { ecs, gcp, datadog }[vendor]();
}
