import { datadog } from './datadog';
import { openTelemetry } from './opentelemetry';
import { inNewSentryTrace, sentry } from './sentry';
import type { TracerSpan, RemoteParent, ActiveSpan, Tracer } from './tracer';

/** The others can each run behind OpenTelemetry's API, so that comes first. */
export function runningTracer(): Tracer | undefined {
  return openTelemetry() ?? datadog() ?? sentry();
}

export function activeSpan(): ActiveSpan | undefined {
  return runningTracer()?.activeSpan();
}

export function withoutSpan<T>(fn: () => T): T {
  const tracer = runningTracer();
  return tracer ? tracer.withoutSpan(fn) : fn();
}

/** Calls `fn` with someone else's span active, or with none where that cannot be done. */
export function withRemoteSpan<T>(span: RemoteParent | undefined, fn: () => T): T {
  const tracer = runningTracer();
  return span && tracer?.withRemoteSpan ? tracer.withRemoteSpan(span, fn) : withoutSpan(fn);
}

export function openTracerSpan(...args: Parameters<Tracer['open']>): TracerSpan | undefined {
  const tracer = runningTracer();
  if (!tracer) return undefined;
  // Behind OpenTelemetry, Sentry gives a root span the trace of its current scope.
  const [, , parent] = args;
  if (parent === 'active' || tracer !== openTelemetry()) return tracer.open(...args);
  return inNewSentryTrace(parent, () => tracer.open(...args));
}
