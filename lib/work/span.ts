import { keys } from '../context/key';
import type { Context, Scope } from '../context/scope';
import { currentScope, snapshotOf, type Settled } from '../context/store';
import { activeSpan, openRealSpan } from '../tracers/running';
import { rootChild } from '../logger/log';
import { write } from '../logger/write';
import { isSpanId, isTraceId, mintSpanId, mintTraceId } from '../propagation/ids';
import { SpanKind, type RealSpan } from '../tracers/tracer';
import { SAMPLED, type Parent } from '../propagation/trace-context';
import { STANDARD, type Level } from '../levels';
import { check, FUNCTION, STRING } from '../checks';
import { closingMessage, errorField, Step, type Outcome, type Thrown } from './step';

function parentIn(scope: Scope): Parent | undefined {
  const { fields } = snapshotOf(scope);
  const traceId = fields.get('trace_id');
  const spanId = fields.get('span_id');
  const flags = scope.links.traceHeaders?.flags ?? SAMPLED;
  return isTraceId(traceId) && isSpanId(spanId) ? { traceId, spanId, flags } : undefined;
}

/** A timed step within the current context. */
export class Span extends Step {
  readonly scope: Scope;
  readonly id: string;
  protected readonly real: RealSpan | undefined;

  /** `givenId` is for a call whose parent ID someone else has chosen. */
  constructor(
    private readonly name: string,
    kind: number,
    givenId?: string,
  ) {
    super();
    const outer = currentScope();
    const parent = parentIn(outer);
    const tracestate = outer.links.traceHeaders?.tracestate;
    const real = givenId
      ? undefined
      : openRealSpan(name, kind, activeSpan() ? 'active' : parent, tracestate);
    this.real = real;
    this.id = givenId ?? real?.ids.spanId ?? mintSpanId();
    const traceId =
      real?.ids.traceId ?? parent?.traceId ?? outer.get(keys.traceId) ?? mintTraceId();
    this.scope = outer.child(
      { trace_id: traceId, span_id: this.id },
      {
        ...outer.links,
        step: this,
        activation: real?.activate ?? outer.links.activation,
        outerSpan: real || givenId ? undefined : activeSpan(),
      },
    );
    this.scope.set(keys.parentSpanId, parent?.spanId);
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

/**
 * Runs `fn` as a timed step with its own `span_id`, and writes one line at its end.
 * Returns or rethrows what `fn` does.
 *
 * @example
 * const order = await span('load order', () => db.orders.find(id));
 */
export function span<T>(name: string, fn: (ctx: Context) => T): Settled<T> {
  check("a span's name", name, STRING);
  check('the second argument of span', fn, FUNCTION);
  const step = new Span(name, SpanKind.Internal);
  return step.run(fn, (thrown) => {
    if (thrown) step.end('error', 'error', undefined, thrown);
    else step.end('ok', 'info');
  });
}
