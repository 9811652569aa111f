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
export const SPAN_KEY = Symbol.for('OpenTelemetry Context Key SPAN');

// The engine makes a present property much faster to read than a missing one, and each line does.
(globalThis as { [REGISTRY]?: Registry })[REGISTRY] ??= undefined;

/** The running SDK's tracer provider and context manager, if there is one. */
export function telemetry(): Required<Registry> | undefined {
  const registry = (globalThis as { [REGISTRY]?: Registry })[REGISTRY];
  return registry?.context && registry.trace ? (registry as Required<Registry>) : undefined;
}

export function hasValidIds(span: TelemetrySpan | undefined): span is TelemetrySpan {
  return span !== undefined && span.spanContext().spanId !== '0000000000000000';
}

export function activeSpan(): TelemetrySpan | undefined {
  const span = telemetry()?.context.active().getValue(SPAN_KEY) as TelemetrySpan | undefined;
  return hasValidIds(span) ? span : undefined;
}

/** Runs `fn` in an OpenTelemetry context, or with no active span when given none. */
export function withTelemetry<T>(context: unknown, fn: () => T): T {
  const manager = telemetry()?.context;
  if (!manager) return fn();
  const next = (context as TelemetryContext | undefined) ?? manager.active().deleteValue(SPAN_KEY);
  return manager.with(next, fn);
}
