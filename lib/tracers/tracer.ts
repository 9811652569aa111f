// Tracers are found through the globals that they leave, so that none is ever loaded here.

export interface SpanIds {
  traceId: string;
  spanId: string;
  traceFlags: number;
  traceState?: { serialize(): string };
}

/** A tracer's span. It is the same object each time that the span is asked for. */
export interface TracedSpan {
  spanContext(): SpanIds;
}

/** Calls a function with some span active, or with none. */
export type Activation = <T>(fn: () => T) => T;

/** A caller's place in a trace. */
export interface RemoteParent {
  readonly traceId: string;
  readonly spanId: string;
  readonly flags: number;
}

/** The place of a unit or span of ours in a tracer's trace. */
export interface RealSpan {
  readonly ids: SpanIds;
  readonly parentId: string | undefined;
  readonly activate: Activation;
  /** Missing where instrumentation ends it. The error's text stays out, as only lines are masked. */
  readonly end?: (hasFailed: boolean) => void;
}

/** OpenTelemetry's numbers for the kinds of span. */
export const SpanKind = { Internal: 0, Server: 1, Client: 2, Consumer: 4 } as const;

export interface Tracer {
  activeSpan(): TracedSpan | undefined;
  activeTraceId(): string | undefined;
  /** What makes active again whatever is so now. */
  capture(): Activation;
  readonly withoutSpan: Activation;
  /** The span that instrumentation has opened for the request at hand. */
  adopt(): RealSpan | undefined;
  /** Opens a span under `parent`, under the active span, or as a root. */
  open(
    name: string,
    kind: number,
    parent: RemoteParent | 'active' | undefined,
    tracestate?: string,
  ): RealSpan | undefined;
}

/** The engine reads a present global much faster than a missing one, and each line reads these. */
export function reserveGlobal(name: string | symbol): void {
  if (!(name in globalThis))
    Object.defineProperty(globalThis, name, { writable: true, configurable: true });
}
