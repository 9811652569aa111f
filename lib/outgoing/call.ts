import { currentScope } from '../context/store';
import { rootChild } from '../logger/log';
import { carrierOf, type CarrierOptions } from '../propagation/carrier';
import { SpanKind } from '../tracers/tracer';
import { parseTraceparent } from '../propagation/trace-context';
import { carrierForCall } from '../work/calls';
import { Span } from '../work/span';
import type { Thrown } from '../work/step';

export interface Rule extends CarrierOptions {
  readonly matches: (url: URL) => boolean;
  readonly spans?: boolean;
}

interface Headers {
  getHeader(name: string): string | undefined;
  setHeader(name: string, value: string): void;
}

/** What a client's hook knows of a request that is about to be sent. */
export interface Outgoing extends Headers {
  readonly method: string;
  readonly url: URL | undefined;
}

/** Ends a call's span, with the status if an answer began. */
export type EndCall = (status: number | undefined, thrown?: Thrown) => void;

/** One for each `propagate()` that has not been undone. */
export const rules = new Set<Rule>();

const TRACE_HEADER = /^(traceparent|tracestate|b3|x-b3-.*)$/;

/** Adds the current context's headers, or those of the call's span, where the caller set none. */
export function addHeaders(headers: Headers, options: CarrierOptions, span?: Span): void {
  const scope = span?.scope ?? currentScope();
  // The caller's own trace, or instrumentation's, must not be mixed with parts of ours.
  const isTraced = headers.getHeader('traceparent') !== undefined;
  const carrier =
    span || isTraced ? carrierOf(scope, span?.id ?? '', options) : carrierForCall(scope, options);
  for (const [name, value] of Object.entries(carrier)) {
    if (isTraced && TRACE_HEADER.test(name)) continue;
    if (headers.getHeader(name) === undefined) headers.setHeader(name, value);
  }
}

function stamp(request: Outgoing, url: URL, rule: Rule): EndCall | undefined {
  const { fields } = currentScope().snapshot;
  // Outside any unit, a call may well be a transport's, whose span would be logged for ever.
  if (!rule.spans || !fields.has('trace_id')) return void addHeaders(request, rule);
  const givenId = parseTraceparent(request.getHeader('traceparent') ?? '')?.spanId;
  const span = new Span(`${request.method} ${url.host}`, SpanKind.Client, givenId);
  span.activate(() => addHeaders(request, rule, span));
  return (status, thrown) => {
    const facts = { method: request.method, url: url.href, status_code: status };
    if (thrown || (status ?? 0) >= 500) span.end('error', 'error', facts, thrown);
    else if (status === undefined) span.end('aborted', 'warn', facts);
    else span.end('ok', status >= 400 ? 'warn' : 'info', facts);
  };
}

/** Adds the current context's headers to a request for a listed host. It never throws. */
export function beginCall(describe: () => Outgoing): EndCall | undefined {
  try {
    const request = describe();
    const { url } = request;
    if (!url || request.method === 'CONNECT') return undefined;
    for (const rule of rules) if (rule.matches(url)) return stamp(request, url, rule);
  } catch (error) {
    rootChild.core.faults.report('hook', 'an outgoing call went without its IDs', error);
  }
  return undefined;
}
