// OpenTelemetry's API registers a running SDK under a global symbol, so that every copy of the
// API finds it. Reading that registry means that nothing of OpenTelemetry is ever loaded here.

export interface SpanIds {
  traceId: string;
  spanId: string;
  traceFlags: number;
  traceState?: { serialize(): string };
  isRemote?: boolean;
}

export interface TelemetrySpan {
  /** On the SDK's recording spans only. */
  readonly ended?: boolean;
  readonly parentSpanContext?: SpanIds;
  spanContext(): SpanIds;
  setStatus(status: { code: number }): void;
  end(): void;
}

export interface TelemetryContext {
  getValue(key: symbol): unknown;
  setValue(key: symbol, value: unknown): TelemetryContext;
  deleteValue(key: symbol): TelemetryContext;
}

interface Registry {
  context?: {
    active(): TelemetryContext;
    with<T>(context: TelemetryContext, fn: () => T): T;
  };
  trace?: {
    getTracer(name: string): {
      startSpan(name: string, options: { kind: number }, parent: TelemetryContext): TelemetrySpan;
    };
  };
}

const REGISTRY = Symbol.for('opentelemetry.js.api.1');
const SPAN_KEY = Symbol.for('OpenTelemetry Context Key SPAN');

// The engine makes a present property much faster to read than a missing one, and each line does.
(globalThis as { [REGISTRY]?: Registry })[REGISTRY] ??= undefined;

/** The running SDK's tracer provider and context manager, if there is one. */
export function telemetry(): Required<Registry> | undefined {
  const registry = (globalThis as { [REGISTRY]?: Registry })[REGISTRY];
  return registry?.context && registry.trace ? (registry as Required<Registry>) : undefined;
}

function hasValidIds(span: TelemetrySpan | undefined): span is TelemetrySpan {
  return span !== undefined && span.spanContext().spanId !== '0000000000000000';
}

export function activeSpan(): TelemetrySpan | undefined {
  const span = telemetry()?.context.active().getValue(SPAN_KEY) as TelemetrySpan | undefined;
  return hasValidIds(span) ? span : undefined;
}

/** Runs `fn` in an OpenTelemetry context, or with no active span when given none. */
export function withTelemetry<T>(context: TelemetryContext | undefined, fn: () => T): T {
  const manager = telemetry()?.context;
  if (!manager) return fn();
  const next = context ?? manager.active().deleteValue(SPAN_KEY);
  return manager.with(next, fn);
}

/** A caller's place in a trace. */
interface RemoteParent {
  readonly traceId: string;
  readonly spanId: string;
  readonly flags: number;
}

/** OpenTelemetry's numbers for the kinds of span. */
export const SpanKind = { Internal: 0, Server: 1, Client: 2, Consumer: 4 } as const;

const STATUS_ERROR = 2;

/** A span of a running OpenTelemetry SDK. */
export class RealSpan {
  readonly ids: SpanIds;

  constructor(
    private readonly span: TelemetrySpan,
    /** The OpenTelemetry context in which it is active. */
    readonly context: TelemetryContext,
    /** False for a span that instrumentation opened, and will end. */
    private readonly isOurs: boolean,
  ) {
    this.ids = span.spanContext();
  }

  get parentId(): string | undefined {
    return this.span.parentSpanContext?.spanId;
  }

  /** The error's text stays out of the span, because only lines are masked. */
  end(hasFailed: boolean): void {
    if (!this.isOurs) return;
    if (hasFailed) this.span.setStatus({ code: STATUS_ERROR });
    this.span.end();
  }
}

/** The span that instrumentation has opened for the request at hand. */
export function adoptActiveSpan(): RealSpan | undefined {
  const span = activeSpan();
  const context = telemetry()?.context.active();
  return span && context && !span.ended ? new RealSpan(span, context, false) : undefined;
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

/** Opens a span if an SDK is running: under `parent`, under the active span, or as a root. */
export function openRealSpan(
  name: string,
  kind: number,
  parent: RemoteParent | 'active' | undefined,
  tracestate?: string,
): RealSpan | undefined {
  const sdk = telemetry();
  if (!sdk) return undefined;
  let context = sdk.context.active();
  if (parent === undefined) context = context.deleteValue(SPAN_KEY);
  else if (parent !== 'active') {
    const { traceId, spanId, flags: traceFlags } = parent;
    const traceState = tracestate === undefined ? undefined : stateOf(tracestate);
    const ids = { traceId, spanId, traceFlags, traceState, isRemote: true };
    context = context.setValue(SPAN_KEY, { spanContext: () => ids });
  }
  const span = sdk.trace.getTracer('winston-scope').startSpan(name, { kind }, context);
  // Where tracing is suppressed, the SDK gives a span with no IDs.
  return hasValidIds(span) ? new RealSpan(span, context.setValue(SPAN_KEY, span), true) : undefined;
}
