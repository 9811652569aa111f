import { isSpanId, isTraceId } from './ids';

export const SAMPLED = 1;
const RANDOM_TRACE_ID = 2;

/** The caller's place in a trace. */
export interface Parent {
  readonly traceId: string;
  readonly spanId: string;
  readonly flags: number;
}

const TRACEPARENT = /^([0-9a-f]{2})-([0-9a-f]{32})-([0-9a-f]{16})-([0-9a-f]{2})(-[^,]*)?$/;
const STATE_MEMBER = /^([a-z0-9][a-z0-9_*/@-]{0,255})=[\x20-\x2b\x2d-\x3c\x3e-\x7e]{1,256}$/;
const MOST_STATE_MEMBERS = 32;

/** Removes spaces and tabs, which are all that HTTP counts as optional white space. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && ' \t'.includes(text.charAt(start))) start++;
  while (end > start && ' \t'.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** A repeated header arrives joined by a comma, and is as invalid as any other bad one. */
export function parseTraceparent(header: string): Parent | undefined {
  const [, version, traceId, spanId, flags = '', more] = TRACEPARENT.exec(trimSpace(header)) ?? [];
  if (version === 'ff' || (version === '00' && more !== undefined)) return undefined;
  if (!isTraceId(traceId) || !isSpanId(spanId)) return undefined;
  return { traceId, spanId, flags: parseInt(flags, 16) & (SAMPLED | RANDOM_TRACE_ID) };
}

export function formatTraceparent({ traceId, spanId, flags }: Parent): string {
  return `00-${traceId}-${spanId}-0${flags & (SAMPLED | RANDOM_TRACE_ID)}`;
}

/** The header to send on. One bad member, or too many, drops it whole. */
export function parseTracestate(header: string): string | undefined {
  const members = header.split(',').map(trimSpace).filter(Boolean);
  if (members.length > MOST_STATE_MEMBERS) return undefined;
  const byKey = new Map<string, string>();
  for (const member of members) {
    const key = STATE_MEMBER.exec(member)?.[1];
    if (key === undefined) return undefined;
    // A key may be sent once only, and the leftmost is the most recent.
    if (!byKey.has(key)) byKey.set(key, member);
  }
  return [...byKey.values()].join(',') || undefined;
}
