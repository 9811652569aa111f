// Tracers are found through the globals that they leave, so that none is ever loaded here.

export interface SpanIds {
  traceId: string;
  spanId: string;
  traceFlags: number;
  traceState?: { serialize(): string };
}

/** A tracer's span. It is the same object each time that the span is asked for. */
export interface ActiveSpan {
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

/** A span's name and attributes in OpenTelemetry. With an `error.type`, the span has failed. */
export interface Description {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number | undefined>>;
}

/** The place of a unit or span of ours in a tracer's trace. */
export interface TracerSpan {
  readonly ids: SpanIds;
  readonly parentId: string | undefined;
  readonly activate: Activation;
  /** Missing where instrumentation ends it. The error's text stays out, as only lines are masked. */
  readonly end?: (hasFailed: boolean) => void;
  /** Adds what is known by now. Only a span that we opened in OpenTelemetry has it. */
  readonly describe?: (description: Description) => void;
}

/** OpenTelemetry's numbers for the kinds of span. */
export const SpanKind = { Internal: 0, Server: 1, Client: 2, Consumer: 4 } as const;

export interface Tracer {
  activeSpan(): ActiveSpan | undefined;
  activeTraceId(): string | undefined;
  /** What makes active again whatever is so now. */
  capture(): Activation;
  readonly withoutSpan: Activation;
  /** Calls `fn` with a stand-in for someone else's span as the active one, if the tracer can. */
  withRemoteSpan?<T>(span: RemoteParent, fn: () => T): T;
  /** The span that instrumentation has opened for the request at hand. */
  adopt(): TracerSpan | undefined;
  /** Opens a span under `parent`, under the active span, or as a root. */
  open(
    name: string,
    kind: number,
    parent: RemoteParent | 'active' | undefined,
    tracestate?: string,
    description?: Description,
  ): TracerSpan | undefined;
}

/** The engine reads a present global much faster than a missing one, and each line reads these. */
export function reserveGlobal(name: string | symbol): void {
  if (!(name in globalThis))
    Object.defineProperty(globalThis, name, { writable: true, configurable: true });
}
