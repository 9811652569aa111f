import { reserveGlobal, type RealSpan, type SpanIds, type TracedSpan, type Tracer } from './tracer';

interface Span extends TracedSpan {
  /** On the SDK's recording spans only. */
  readonly ended?: boolean;
  readonly parentSpanContext?: SpanIds;
  setStatus(status: { code: number }): void;
  end(): void;
}

interface Context {
  getValue(key: symbol): unknown;
  setValue(key: symbol, value: unknown): Context;
  deleteValue(key: symbol): Context;
}

/** Where OpenTelemetry's API registers a running SDK, so that every copy of the API finds it. */
interface Registry {
  context: {
    active(): Context;
    with<T>(context: Context, fn: () => T): T;
  };
  trace: {
    getTracer(name: string): {
      startSpan(name: string, options: { kind: number }, parent: Context): Span;
    };
  };
}

const REGISTRY = Symbol.for('opentelemetry.js.api.1');
const SPAN_KEY = Symbol.for('OpenTelemetry Context Key SPAN');
const STATUS_ERROR = 2;

reserveGlobal(REGISTRY);
const sdk = (): Registry => (globalThis as { [REGISTRY]?: Registry })[REGISTRY] as Registry;

/** The SDK may have been shut down since the context was taken. */
function within<T>(context: Context, fn: () => T): T {
  return openTelemetry() ? sdk().context.with(context, fn) : fn();
}

/** Where tracing is suppressed, the SDK gives a span with no IDs. */
function hasValidIds(span: Span | undefined): span is Span {
  return span !== undefined && span.spanContext().spanId !== '0000000000000000';
}

function activeSpan(): Span | undefined {
  const span = sdk().context.active().getValue(SPAN_KEY) as Span | undefined;
  return hasValidIds(span) ? span : undefined;
}

function realOf(span: Span, context: Context, end?: RealSpan['end']): RealSpan {
  const parentId = span.parentSpanContext?.spanId;
  return { ids: span.spanContext(), parentId, activate: (fn) => within(context, fn), end };
}

/** As much of a `TraceState` as the SDK asks of a parent's. */
function stateOf(header: string): object {
  const members = header.split(',').filter(Boolean);
  const without = (key: string): string[] =>
    members.filter((member) => !member.startsWith(`${key}=`));
  return {
    serialize: () => header,
    get: (key: string) =>
      members.find((member) => member.startsWith(`${key}=`))?.slice(key.length + 1),
    set: (key: string, value: string) => stateOf([`${key}=${value}`, ...without(key)].join(',')),
    unset: (key: string) => stateOf(without(key).join(',')),
  };
}

const tracer: Tracer = {
  activeSpan,
  activeTraceId: () => activeSpan()?.spanContext().traceId,
  capture() {
    const context = sdk().context.active();
    return (fn) => within(context, fn);
  },
  withoutSpan: (fn) => within(sdk().context.active().deleteValue(SPAN_KEY), fn),
  adopt() {
    const span = activeSpan();
    return span && !span.ended ? realOf(span, sdk().context.active()) : undefined;
  },
  open(name, kind, parent, tracestate) {
    let context = sdk().context.active();
    if (parent === undefined) context = context.deleteValue(SPAN_KEY);
    else if (parent !== 'active') {
      const { traceId, spanId, flags: traceFlags } = parent;
      const traceState = tracestate === undefined ? undefined : stateOf(tracestate);
      const ids = { traceId, spanId, traceFlags, traceState, isRemote: true };
      context = context.setValue(SPAN_KEY, { spanContext: () => ids });
    }
    const span = sdk().trace.getTracer('winston-scope').startSpan(name, { kind }, context);
    if (!hasValidIds(span)) return undefined;
    return realOf(span, context.setValue(SPAN_KEY, span), (hasFailed) => {
      if (hasFailed) span.setStatus({ code: STATUS_ERROR });
      span.end();
    });
  },
};

/** OpenTelemetry, if an SDK is running. */
export function openTelemetry(): Tracer | undefined {
  const registry = sdk() as Partial<Registry> | undefined;
  return registry?.context && registry.trace ? tracer : undefined;
}
