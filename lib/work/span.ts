import { keys } from '../context/key';
import type { Context, Scope } from '../context/scope';
import { currentScope, snapshotOf, type Settled } from '../context/store';
import { activeSpan, openTracerSpan, runningTracer, withRemoteSpan } from '../tracers/running';
import { rootChild } from '../logger/log';
import { write } from '../logger/write';
import { isSpanId, isTraceId, mintSpanId, mintTraceId } from '../propagation/ids';
import { SpanKind, type Activation, type Description, type TracerSpan } from '../tracers/tracer';
import { SAMPLED, type Parent } from '../propagation/trace-context';
import { STANDARD, type Level } from '../levels';
import { check, FUNCTION, STRING } from '../checks';
import { warnIgnored } from '../faults';
import { closingMessage, errorField, Step, type Outcome, type Thrown } from './step';

function parentIn(scope: Scope): Parent | undefined {
  const { fields } = snapshotOf(scope);
  const traceId = fields.get('trace_id');
  const spanId = fields.get('span_id');
  const flags = scope.links.traceHeaders?.flags ?? SAMPLED;
  return isTraceId(traceId) && isSpanId(spanId) ? { traceId, spanId, flags } : undefined;
}

/** The parent of the span that a call from `scope` has named in its `traceparent`, if it is known. */
function parentIdOf(sent: Parent, scope: Scope): string | undefined {
  const current = parentIn(scope);
  if (sent.traceId !== current?.traceId) return undefined;
  if (sent.spanId !== current.spanId) return current.spanId;
  const scopeId = scope.get(keys.spanId);
  if (sent.spanId === scopeId) return scope.get(keys.parentSpanId);
  // Instrumentation has opened a span for the call, and made that the active one.
  return runningTracer()?.adopt()?.parentId ?? scopeId;
}

/** A timed step within the current context. */
export class Span extends Step {
  scope: Scope;
  readonly id: string;
  protected readonly tracerSpan: TracerSpan | undefined;
  /** Set by `takeIds`, because a line has the IDs of the tracer's active span. */
  private activateSent: Activation | undefined = undefined;

  /** With no `kind`, it opens no span in the tracer. */
  constructor(
    private readonly name: string,
    kind: number | undefined,
    description?: Description,
  ) {
    super();
    const outer = currentScope();
    const parent = parentIn(outer);
    const tracestate = outer.links.traceHeaders?.tracestate;
    const tracerSpan =
      kind === undefined
        ? undefined
        : openTracerSpan(name, kind, activeSpan() ? 'active' : parent, tracestate, description);
    this.tracerSpan = tracerSpan;
    this.id = tracerSpan?.ids.spanId ?? mintSpanId();
    const traceId =
      tracerSpan?.ids.traceId ?? parent?.traceId ?? outer.get(keys.traceId) ?? mintTraceId();
    this.scope = outer.child(
      { trace_id: traceId, span_id: this.id },
      {
        ...outer.links,
        step: this,
        activation: tracerSpan?.activate ?? outer.links.activation,
        outerSpan: tracerSpan ? undefined : activeSpan(),
      },
    );
    this.scope.set(keys.parentSpanId, parent?.spanId);
  }

  /**
   * Gives the closing line the IDs that someone else has put on a call, or none if they are not
   * valid. It must be called in the context that the call was made in.
   */
  takeIds(sent: Parent | undefined): void {
    const activation: Activation = (fn) => withRemoteSpan(sent, fn);
    this.activateSent = activation;
    const links = { ...this.scope.links, activation };
    this.scope = this.scope.child({ trace_id: sent?.traceId, span_id: sent?.spanId }, links);
    this.scope.set(keys.parentSpanId, sent && parentIdOf(sent, currentScope()));
  }

  override activate<T>(fn: () => T): T {
    return this.activateSent ? this.activateSent(fn) : super.activate(fn);
  }

  end(outcome: Outcome, level: Level, facts?: object, thrown?: Thrown): void {
    if (this.isOver) return;
    this.close(outcome, { log_type: 'span', name: this.name, ...facts }, (own) => {
      if (thrown) own.error = errorField(thrown);
      const args = [closingMessage('span', outcome)];
      write(rootChild, STANDARD[level], args, undefined, { lineFields: own, kind: 'closing' });
    });
  }
}

const USAGE = 'span(name, fn), and call bind(fields) within fn';

/**
 * Runs `fn` as a timed step with its own `span_id`, and writes one line at its end.
 * Returns or rethrows what `fn` does.
 *
 * @example
 * const order = await span('load order', () => db.orders.find(id));
 */
export function span<T>(name: string, fn: (ctx: Context) => T): Settled<T>;
export function span<T>(name: string, fn: (ctx: Context) => T, extra?: unknown): Settled<T> {
  check("a span's name", name, STRING);
  check('the second argument of span', fn, [FUNCTION[0], `a function, as in ${USAGE}`]);
  if (extra !== undefined) warnIgnored('span', 'the argument after its function', USAGE);
  const step = new Span(name, SpanKind.Internal);
  return step.run(fn, (thrown) => {
    if (thrown) step.end('error', 'error', undefined, thrown);
    else step.end('ok', 'info');
  });
}
