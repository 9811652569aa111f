import type { Scope } from '../context/scope';
import { currentScope, wrap } from '../context/store';
import { rootChild } from '../logger/log';
import { carrierOf, type Carrier, type CarrierOptions } from '../propagation/carrier';
import { parseTraceparent } from '../propagation/trace-context';
import { httpClientSpan } from '../tracers/conventions';
import { SpanKind } from '../tracers/tracer';
import { carrierForCall } from '../work/calls';
import { Span } from '../work/span';
import type { Thrown } from '../work/step';
import { removeForwarded } from './forwarded';
import type { CallHeaders } from './headers';

export interface Rule extends CarrierOptions {
  readonly matches: (url: URL) => boolean;
  readonly spans?: boolean;
}

/** What a client's hook knows of a request that is about to be sent. */
export interface Outgoing {
  readonly method: string;
  /** Where it is bound. It has two URLs if a host's name has been replaced by its address. */
  readonly urls: readonly (URL | undefined)[];
  readonly headers: CallHeaders;
}

/** One for each `propagate()` that has not been undone. */
export const rules = new Set<Rule>();

const B3_HEADER = /^(b3|x-b3-.*)$/;
const TRACE_HEADER = /^(traceparent|tracestate|b3|x-b3-.*)$/;

/** Adds the headers of `scope`, or of `span`, that the caller has not set, and returns them. */
function addMissing(
  headers: CallHeaders,
  scope: Scope,
  options: CarrierOptions,
  span?: Span,
): Carrier {
  // The caller's own trace, or instrumentation's, must not be mixed with parts of ours.
  const isTraced = headers.getHeader('traceparent') !== undefined;
  const hasB3 = options.b3 && (headers.getHeader('b3') ?? headers.getHeader('x-b3-traceid'));
  const carrier =
    span || isTraced ? carrierOf(scope, span?.id ?? '', options) : carrierForCall(scope, options);
  const added: Carrier = {};
  for (const [name, value] of Object.entries(carrier)) {
    if ((isTraced && TRACE_HEADER.test(name)) || (hasB3 && B3_HEADER.test(name))) continue;
    if (headers.getHeader(name) !== undefined) continue;
    headers.setHeader(name, value);
    added[name] = value;
  }
  return added;
}

/** Adds the current context's headers, where the caller has chosen none of its own. */
export function addHeaders(headers: CallHeaders, options: CarrierOptions): void {
  const scope = currentScope();
  removeForwarded(headers, scope, options);
  addMissing(headers, scope, options);
}

export const isRedirect = (status = 0): boolean => status >= 300 && status < 400;

function reportFault(error: unknown): void {
  rootChild.core.faults.report('hook', 'an outgoing call went without its IDs', error);
}

/** A call to a listed host, from when it gets its headers to its span's line. */
export class Call {
  private readonly scope = currentScope();
  private readonly inCallersContext = wrap((fn: () => void) => fn());
  private readonly span: Span | undefined;
  private readonly added: Carrier;
  /** The header whose IDs the span's line has. */
  private readonly traceparent: string | undefined;

  constructor(
    private readonly request: Outgoing,
    private readonly url: URL,
    private readonly rule: Rule,
  ) {
    const { headers } = request;
    removeForwarded(headers, this.scope, rule);
    // Outside any unit, a call may well be a transport's, whose span would be logged for ever.
    const span =
      rule.spans && this.scope.snapshot.fields.has('trace_id') ? this.openSpan() : undefined;
    this.span = span;
    this.added = span
      ? span.activate(() => addMissing(headers, span.scope, rule, span))
      : addMissing(headers, this.scope, rule);
    this.traceparent = headers.getHeader('traceparent');
    if (this.traceparent !== this.added.traceparent) this.showSentIds();
  }

  /** Looks at the headers again, for a client that lets them change until they are written. */
  review(): void {
    const { headers } = this.request;
    try {
      for (const name of removeForwarded(headers, this.scope, this.rule)) {
        const ours = this.added[name];
        if (ours && headers.getHeader(name) === undefined) headers.setHeader(name, ours);
      }
      if (headers.getHeader('traceparent') === this.traceparent) return;
      for (const [name, ours] of Object.entries(this.added)) {
        if (TRACE_HEADER.test(name) && headers.getHeader(name) === ours) headers.removeHeader(name);
      }
      this.inCallersContext(() => this.showSentIds());
    } catch (error) {
      reportFault(error);
    }
  }

  /** Ends the call's span, with the status if an answer began. */
  end(status: number | undefined, thrown?: Thrown): void {
    this.close(status, thrown, status === undefined);
  }

  /** Ends the span of a call whose caller gave up in the middle of the answer. */
  abort(status: number | undefined): void {
    this.close(status, undefined, true);
  }

  private close(status: number | undefined, thrown: Thrown | undefined, isAborted: boolean): void {
    const { span, url } = this;
    if (!span || span.isOver) return;
    const { method } = this.request;
    const facts = { method, url: url.href, status_code: status };
    span.describe?.(httpClientSpan(method, url, { status, thrown }));
    // A shared socket may end it under another request's active span.
    this.inCallersContext(() => {
      if (thrown || (status ?? 0) >= 500) span.end('error', 'error', facts, thrown);
      else if (isAborted) span.end('aborted', 'warn', facts);
      else span.end('ok', (status ?? 0) >= 400 ? 'warn' : 'info', facts);
    });
  }

  private openSpan(): Span {
    const { method, headers } = this.request;
    const name = `${method} ${this.url.host}`;
    // Whoever has set a `traceparent` has the tracer's span, if there is one.
    if (headers.getHeader('traceparent') !== undefined) return new Span(name, undefined);
    return new Span(name, SpanKind.Client, httpClientSpan(method, this.url));
  }

  private showSentIds(): void {
    this.span?.takeIds(parseTraceparent(this.request.headers.getHeader('traceparent') ?? ''));
  }
}

/** Adds the current context's headers to a request for a listed host. It never throws. */
export function beginCall(describe: () => Outgoing | undefined): Call | undefined {
  try {
    const request = describe();
    if (!request || request.method === 'CONNECT') return undefined;
    for (const rule of rules) {
      const url = request.urls.find((each) => each && rule.matches(each));
      if (url) return new Call(request, url, rule);
    }
  } catch (error) {
    reportFault(error);
  }
  return undefined;
}
