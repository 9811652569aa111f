import { textOf } from '../../format/pretty/fields';
import { isRecord, type DataRecord } from '../../values/data';
import type { Entry } from './entry';

const MOST_OPEN = 10_000;

/** express-winston has under `meta` what pino-http and Fastify have at the top. */
const factsOf = (record: DataRecord): DataRecord =>
  isRecord(record.meta) && 'responseTime' in record.meta ? record.meta : record;

/** The request that another logger's line describes, if it does. */
export function requestIn(record: DataRecord): DataRecord | undefined {
  const { req } = factsOf(record);
  return isRecord(req) ? req : undefined;
}

/**
 * The last line that pino-http, Fastify or express-winston writes for a request, as a summary.
 * Fastify describes the request only on its first line, so `earlier` is that description.
 */
export function asSummary(record: DataRecord, earlier: DataRecord = {}): DataRecord | undefined {
  const { responseTime, res } = factsOf(record);
  if (typeof responseTime !== 'number' || !isRecord(res)) return undefined;
  const req = requestIn(record) ?? earlier;
  const { statusCode = null } = res;
  const hasFailed = typeof statusCode === 'number' && statusCode >= 500;
  const url = req.originalUrl ?? req.url;
  const summary: DataRecord = {
    ...record,
    ...(record.err !== undefined && { error: record.err }),
    req,
    log_type: 'access',
    method: req.method ?? '',
    path: typeof url === 'string' ? url.replace(/\?.*/s, '') : '',
    status_code: statusCode,
    outcome: statusCode === null ? 'aborted' : hasFailed ? 'error' : 'ok',
    duration_ms: responseTime,
  };
  for (const name of ['responseTime', 'res', 'err']) delete summary[name];
  return summary;
}

/** Finds such summaries in a stream of lines, and holds a bounded number of requests meanwhile. */
export class StandIns {
  private readonly open = new Map<string, DataRecord>();

  summaryOf({ record, source }: Entry): DataRecord | undefined {
    const request = requestIn(record);
    if (!request && !('responseTime' in record)) return undefined;
    // Each of Fastify's processes counts its requests from `req-1`.
    const key = [source, record.hostname, record.pid, record.request_id].map(textOf).join(' ');
    const summary = asSummary(record, this.open.get(key));
    if (summary) this.open.delete(key);
    else if (request) {
      if (this.open.size >= MOST_OPEN) this.open.delete(this.open.keys().next().value as string);
      this.open.set(key, { method: request.method ?? '', url: request.url ?? '' });
    }
    return summary;
  }
}
