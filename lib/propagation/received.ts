import type { Received } from '../context/links';
import { REQUEST_ID_HEADER } from './ids';

/** The other headers of B3's long form, beside `x-b3-spanid`. */
export const B3_COMPANIONS = ['x-b3-traceid', 'x-b3-parentspanid', 'x-b3-sampled', 'x-b3-flags'];

/** The headers by which tracers continue a trace, including some that we do not read. */
export const TRACE_HEADERS: ReadonlySet<string> = new Set([
  'traceparent',
  'tracestate',
  'b3',
  'x-b3-spanid',
  ...B3_COMPANIONS,
  'x-datadog-trace-id',
  'x-datadog-parent-id',
  'x-datadog-sampling-priority',
  'x-datadog-origin',
  'x-datadog-tags',
  'x-cloud-trace-context',
  'x-amzn-trace-id',
  'sentry-trace',
  'uber-trace-id',
  'elastic-apm-traceparent',
  'newrelic',
]);

/** They include all that `extract` reads, which is not asked about a request that has none of them. */
const notedNames = new Set([REQUEST_ID_HEADER, 'baggage', '_x_amzn_trace_id', ...TRACE_HEADERS]);

/** Has requests note one more header from now on, because calls send the request ID under it. */
export function noteIdHeader(name: string | undefined): void {
  if (name) notedNames.add(name.toLowerCase());
}

/**
 * Notes a request's ID headers, if it has any, so that a call that passes them on can be told from
 * a call with IDs of its own. They are copied, because the application may change or outlive them.
 */
export function receivedIn(
  all: Readonly<Record<string, string | string[] | undefined>>,
  idHeader: string,
  isTrusted: boolean,
): Received | undefined {
  let headers: Record<string, string> | undefined;
  for (const name in all) {
    if (name !== idHeader && !notedNames.has(name)) continue;
    const value = all[name];
    if (value !== undefined)
      (headers ??= {})[name] = Array.isArray(value) ? value.join(', ') : value;
  }
  return headers && { headers, isTrusted };
}
