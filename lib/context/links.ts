import type { Recipient } from '../line';
import type { Activation, ActiveSpan } from '../tracers/tracer';

/**
 * All that a context carries beside its fields and keys. Its children share it. The layers above
 * put these entries here, and each type says only what other layers may ask of the entry.
 */
export interface Links {
  /** The request or job that the context is in. work/unit.ts sets it. */
  readonly unit?: UnitLink;
  /** The innermost open span, or else the unit. */
  readonly step?: StepLink;
  /** The unit's own logger, level and debug buffer. Only logger/routing.ts reads it. */
  readonly routing?: object;
  /** Takes a test's lines in place of the destinations. `captureLogs` sets it. */
  readonly collector?: Collector;
  readonly traceHeaders?: TraceHeaders;
  /** Makes this context's span the tracer's active one. */
  readonly activation?: Activation;
  /** The tracer's span around a span of ours that the tracer does not know. */
  readonly outerSpan?: ActiveSpan;
  /** How many log calls this code is an effect of: 1 inside a transport. */
  readonly depth?: number;
  /** The signal of another release's unit around this context. */
  readonly outerSignal?: () => AbortSignal;
  /** The links of releases 0.1 and 0.2. We only hand them back: see other-releases.ts. */
  readonly ofOtherRelease?: object;
  /** The same for each later release, by its name. */
  readonly byRelease?: Readonly<Record<string, object>>;
}

export interface StepLink {
  readonly isOver: boolean;
  /** Notes the parent ID of an outgoing call, which links the callee's lines to this step. */
  noteCall(spanId: string): void;
}

export interface UnitLink extends StepLink {
  readonly signal: AbortSignal;
  /** The time since it ended, once that is so long that a line in it is likely another's. */
  readonly lateMs: number | undefined;
  readonly owner: Owner | undefined;
}

/** What a unit was opened for, such as a request. */
export interface Owner {
  /** Called each time that a child context is opened in the unit. */
  onChildContext(): void;
}

export interface Collector extends Recipient {
  readonly isOpen: boolean;
}

/** What travels with a trace without being logged. */
export interface TraceHeaders {
  readonly flags: number;
  readonly tracestate: string | undefined;
  readonly baggage: string | undefined;
  /** The ID headers of the request that is being served. */
  readonly received?: Received;
}

/** The headers with IDs in them that a request came with, as they came. */
export interface Received {
  readonly headers: Readonly<Record<string, string>>;
  readonly isTrusted: boolean;
}
