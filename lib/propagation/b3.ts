import { isSpanId, isTraceId } from './ids';
import { SAMPLED, trimSpace, type Parent } from './trace-context';

const SINGLE = /^([0-9a-f]+)-([0-9a-f]+)(?:-([01d])(?:-[0-9a-f]{16})?)?$/;

/** B3 may carry a sampling decision and no IDs. */
export type B3 = Parent | { readonly flags: number; readonly traceId?: undefined };

function parentOf(trace = '', spanId = '', isSampled: boolean): Parent | undefined {
  const traceId = trace.length === 16 ? trace.padStart(32, '0') : trace;
  if (!isTraceId(traceId) || !isSpanId(spanId)) return undefined;
  return { traceId, spanId, flags: isSampled ? SAMPLED : 0 };
}

/** Reads the `b3` header, or else the `X-B3-*` ones. A decision that was put off counts as yes. */
export function parseB3(get: (name: string) => string | undefined): B3 | undefined {
  if ((get('b3') ?? get('x-b3-traceid') ?? get('x-b3-sampled')) === undefined) return undefined;
  const value = (name: string): string => trimSpace(get(name) ?? '');
  const single = value('b3');
  if (/^[01d]$/.test(single)) return { flags: single === '0' ? 0 : SAMPLED };
  const [, trace, span, state] = SINGLE.exec(single) ?? [];
  const fromSingle = parentOf(trace, span, state !== '0');
  if (fromSingle) return fromSingle;
  const isDenied = /^(0|false)$/.test(value('x-b3-sampled')) && value('x-b3-flags') !== '1';
  const fromMulti = parentOf(value('x-b3-traceid'), value('x-b3-spanid'), !isDenied);
  return fromMulti ?? (isDenied ? { flags: 0 } : undefined);
}

export function formatB3(parent: Parent, form: 'single' | 'multi'): Record<string, string> {
  const { traceId, spanId } = parent;
  const sampled = String(parent.flags & SAMPLED);
  return form === 'single'
    ? { b3: `${traceId}-${spanId}-${sampled}` }
    : { 'x-b3-traceid': traceId, 'x-b3-spanid': spanId, 'x-b3-sampled': sampled };
}
