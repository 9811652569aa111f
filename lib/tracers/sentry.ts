import { randomBytes } from 'node:crypto';
import {
  reserveGlobal,
  type TracerSpan,
  type RemoteParent,
  type ActiveSpan,
  type Tracer,
} from './tracer';

// Sentry's own tracing, without OpenTelemetry. A trace belongs to a scope, and has spans only when
// tracing is on. Nothing in its global can start a span, so a job gets a trace and no more.

interface Span extends ActiveSpan {
  readonly _parentSpanId?: string;
}

interface Propagation {
  traceId: string;
  parentSpanId?: string;
  propagationSpanId?: string;
  sampleRand: number;
}

interface Scope {
  readonly refs?: { span?: Span | WeakRef<Span> };
  getPropagationContext(): Propagation;
  setPropagationContext(context: Propagation): void;
}

interface Scopes {
  getCurrentScope(): Scope;
  getIsolationScope(): Scope;
  withScope<T>(fn: (scope: Scope) => T): T;
  withSetScope<T>(scope: Scope, fn: () => T): T;
  withSetIsolationScope<T>(scope: Scope, fn: () => T): T;
}

interface State {
  /** Set by `init`. */
  readonly acs?: Scopes;
  readonly defaultIsolationScope?: Scope;
}

reserveGlobal('__SENTRY__');

function state(): State | undefined {
  const all = (globalThis as { __SENTRY__?: Record<string, State> & { version: string } })
    .__SENTRY__;
  return all?.[all.version];
}

const scopes = (): Scopes => state()?.acs as Scopes;
const randomHex = (bytes: number): string => randomBytes(bytes).toString('hex');

function activeSpan(): Span | undefined {
  const held = scopes().getCurrentScope().refs?.span;
  return held && 'deref' in held ? held.deref() : held;
}

/** Where Sentry is running, calls `fn` in a scope that continues `parent` or starts a trace. */
export function inNewSentryTrace<T>(parent: RemoteParent | undefined, fn: () => T): T {
  if (!state()?.acs) return fn();
  return tracer.withoutSpan(() => {
    scopes()
      .getCurrentScope()
      .setPropagationContext({
        traceId: parent?.traceId ?? randomHex(16),
        parentSpanId: parent?.spanId,
        propagationSpanId: randomHex(8),
        sampleRand: Math.random(),
      });
    return fn();
  });
}

function current(): TracerSpan {
  const span = activeSpan();
  const { traceId, parentSpanId, propagationSpanId } = scopes()
    .getCurrentScope()
    .getPropagationContext();
  return {
    ids: span?.spanContext() ?? {
      traceId,
      spanId: propagationSpanId ?? randomHex(8),
      traceFlags: 1,
    },
    parentId: span ? span._parentSpanId : parentSpanId,
    activate: tracer.capture(),
  };
}

const tracer: Tracer = {
  activeSpan,
  activeTraceId: () =>
    (activeSpan()?.spanContext() ?? scopes().getCurrentScope().getPropagationContext()).traceId,
  capture() {
    const [isolation, scope] = [scopes().getIsolationScope(), scopes().getCurrentScope()];
    return (fn) =>
      scopes().withSetIsolationScope(isolation, () => scopes().withSetScope(scope, fn));
  },
  withoutSpan: (fn) =>
    scopes().withScope((scope) => {
      delete scope.refs?.span;
      return fn();
    }),
  // Its instrumentation gives each request an isolation scope.
  adopt: () =>
    scopes().getIsolationScope() === state()?.defaultIsolationScope ? undefined : current(),
  open: (_name, _kind, parent) =>
    parent === 'active' ? undefined : inNewSentryTrace(parent, current),
};

/** Sentry, if it is running and keeps its spans where version 11 does. */
export function sentry(): Tracer | undefined {
  return state()?.acs?.getCurrentScope().refs ? tracer : undefined;
}
