import {
  reserveGlobal,
  type Description,
  type TracerSpan,
  type RemoteParent,
  type SpanIds,
  type ActiveSpan,
  type Tracer,
} from './tracer';

interface Span extends ActiveSpan {
  /** On the SDK's recording spans only. */
  readonly ended?: boolean;
  readonly name?: string;
  readonly parentSpanContext?: SpanIds;
  updateName(name: string): void;
  setAttributes(attributes: Description['attributes']): void;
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
      startSpan(
        name: string,
        options: { kind: number; attributes?: object },
        parent: Context,
      ): Span;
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

function tracerSpanOf(span: Span, context: Context): TracerSpan {
  const parentId = span.parentSpanContext?.spanId;
  return { ids: span.spanContext(), parentId, activate: (fn) => within(context, fn) };
}

/** A span that we opened, and so describe and end. */
function ownOf(span: Span, context: Context, opened: Description): TracerSpan {
  let lacksErrorType = false;
  return {
    ...tracerSpanOf(span, context),
    describe(description) {
      // The application may have given the span a better name since.
      if ((span.name ?? opened.name) === opened.name) span.updateName(description.name);
      span.setAttributes(description.attributes);
      lacksErrorType = description.attributes['error.type'] === undefined;
      if (!lacksErrorType) span.setStatus({ code: STATUS_ERROR });
    },
    end(hasFailed) {
      if (hasFailed) span.setStatus({ code: STATUS_ERROR });
      if (hasFailed && lacksErrorType) span.setAttributes({ 'error.type': '_OTHER' });
      span.end();
    },
  };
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

/** The current context, with a span that has only its IDs as the active one. */
function contextWith({ traceId, spanId, flags }: RemoteParent, tracestate?: string): Context {
  const traceState = tracestate === undefined ? undefined : stateOf(tracestate);
  const ids = { traceId, spanId, traceFlags: flags, traceState, isRemote: true };
  return sdk()
    .context.active()
    .setValue(SPAN_KEY, { spanContext: () => ids });
}

const tracer: Tracer = {
  activeSpan,
  activeTraceId: () => activeSpan()?.spanContext().traceId,
  capture() {
    const context = sdk().context.active();
    return (fn) => within(context, fn);
  },
  withoutSpan: (fn) => within(sdk().context.active().deleteValue(SPAN_KEY), fn),
  withRemoteSpan: (span, fn) => within(contextWith(span), fn),
  adopt() {
    const span = activeSpan();
    return span && !span.ended ? tracerSpanOf(span, sdk().context.active()) : undefined;
  },
  open(name, kind, parent, tracestate, description = { name, attributes: {} }) {
    let context = sdk().context.active();
    if (parent === undefined) context = context.deleteValue(SPAN_KEY);
    else if (parent !== 'active') context = contextWith(parent, tracestate);
    const options = { kind, attributes: description.attributes };
    const span = sdk()
      .trace.getTracer('winston-scope')
      .startSpan(description.name, options, context);
    return hasValidIds(span)
      ? ownOf(span, context.setValue(SPAN_KEY, span), description)
      : undefined;
  },
};

/** OpenTelemetry, if an SDK is running. */
export function openTelemetry(): Tracer | undefined {
  const registry = sdk() as Partial<Registry> | undefined;
  return registry?.context && registry.trace ? tracer : undefined;
}
