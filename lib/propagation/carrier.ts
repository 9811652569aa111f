import type { Scope } from '../context/scope';
import { snapshotOf } from '../context/store';
import { activeSpan } from '../tracers/running';
import { either, oneOf, BOOLEAN, type Rule } from '../checks';
import { formatB3 } from './b3';
import { isRequestId, isTraceId, REQUEST_ID_HEADER } from './ids';
import { formatTraceparent, SAMPLED } from './trace-context';

/** Takes a context to another process: a plain object of lower-case headers. */
export type Carrier = Record<string, string>;

export interface CarrierOptions {
  /** The request ID's header. Default `x-request-id`. */
  idHeader?: string | undefined;
  /** Also sends B3: `true` or `single` for the `b3` header, `multi` for `X-B3-*`. */
  b3?: boolean | 'single' | 'multi' | undefined;
}

export const HEADER_NAME: Rule = [
  (value) => typeof value === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(value),
  'a header name, such as "x-correlation-id"',
];

export const CARRIER_RULES: Record<keyof CarrierOptions, Rule> = {
  idHeader: HEADER_NAME,
  b3: either(BOOLEAN, oneOf(['single', 'multi'])),
};

/** The headers for one call from `scope`, whose callee will have `spanId` as its parent. */
export function carrierOf(scope: Scope, spanId: string, options: CarrierOptions): Carrier {
  const { fields } = snapshotOf(scope);
  const { traceHeaders } = scope.links;
  const carrier: Carrier = {};
  // Users can bind anything under these names, and a bad header would fail their call.
  const requestId = fields.get('request_id');
  const traceId = fields.get('trace_id');
  if (isRequestId(requestId))
    carrier[(options.idHeader ?? REQUEST_ID_HEADER).toLowerCase()] = requestId;
  if (isTraceId(traceId)) {
    const active = activeSpan()?.spanContext();
    const parent = { traceId, spanId, flags: active?.traceFlags ?? traceHeaders?.flags ?? SAMPLED };
    carrier.traceparent = formatTraceparent(parent);
    const tracestate = active?.traceState?.serialize() || traceHeaders?.tracestate;
    if (tracestate) carrier.tracestate = tracestate;
    if (options.b3)
      Object.assign(carrier, formatB3(parent, options.b3 === 'multi' ? 'multi' : 'single'));
  }
  if (traceHeaders?.baggage) carrier.baggage = traceHeaders.baggage;
  return carrier;
}
