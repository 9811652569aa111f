import { types } from 'node:util';
import type { TraceHeaders } from '../context/links';
import { parseB3 } from './b3';
import { parseBaggage } from './baggage';
import { isRequestId } from './ids';
import { messageHeaders } from './message-headers';
import {
  parseTraceparent,
  parseTracestate,
  SAMPLED,
  trimSpace,
  type Parent,
} from './trace-context';
import { parseVendorTrace } from './vendor-headers';

/** What a caller sent, checked. Whatever was malformed is missing. */
export interface Inbound extends Partial<Omit<TraceHeaders, 'received'>> {
  readonly requestId?: string;
  readonly parent?: Parent;
  /** A load balancer sends one with no parent. */
  readonly traceId?: string;
}

export type GetHeader = (name: string) => string | undefined;

/** Above the longest valid `tracestate`, and a bound on the work that a header can cause. */
const LONGEST_HEADER = 32 * 1024;

function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value.length <= LONGEST_HEADER ? value : undefined;
  if (value === undefined) return undefined;
  if (Array.isArray(value)) return textOf(value.map(textOf).join(','));
  if (types.isUint8Array(value)) return textOf(Buffer.from(value).toString());
  // A Buffer after a trip through JSON.
  const { type, data } = (value ?? {}) as { type?: unknown; data?: number[] };
  return type === 'Buffer' && Array.isArray(data) ? textOf(Buffer.from(data)) : undefined;
}

/** Reads headers whose names are in lower case already, as Node's are. */
export function headerReader(headers: Readonly<Record<string, unknown>>): GetHeader {
  return (name) => textOf(headers[name]);
}

/** Reads any carrier: message headers in any letter case, or environment variables. */
export function carrierReader(carrier: unknown): GetHeader {
  const normalize = (name: string): string => name.toLowerCase().replaceAll('_', '-');
  const found = new Map<string, string | undefined>();
  try {
    for (const [name, value] of messageHeaders(carrier)) {
      found.set(normalize(name), textOf(value));
    }
  } catch {
    // A message with no carrier, or a damaged one, is still to be worked on, under new IDs.
  }
  return (name) => found.get(normalize(name));
}

function parsed<T>(header: string | undefined, parse: (header: string) => T): T | undefined {
  return header === undefined ? undefined : parse(header);
}

export function extract(get: GetHeader, idHeader: string): Inbound {
  const id = parsed(get(idHeader), trimSpace);
  const w3c = parsed(get('traceparent'), parseTraceparent);
  const caller = w3c ?? parseB3(get);
  const standard = caller?.traceId === undefined ? undefined : caller;
  const { traceId, spanId } = standard ?? parseVendorTrace(get) ?? {};
  return {
    requestId: isRequestId(id) ? id : undefined,
    parent: traceId && spanId ? { traceId, spanId, flags: caller?.flags ?? SAMPLED } : undefined,
    traceId,
    flags: caller?.flags,
    tracestate: w3c && parsed(get('tracestate'), parseTracestate),
    baggage: parsed(get('baggage'), parseBaggage),
  };
}
