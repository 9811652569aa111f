import { isThenable } from '../values/kinds';
import { processWide } from '../process-wide';
import { rememberOrigin } from './origins';
import type { Links } from './links';
import { scopeOf, storage, storedOf } from './other-releases';
import { Scope } from './scope';
import { NO_FIELDS, type Snapshot } from './snapshot';
import { activeSpan, runningTracer } from '../tracers/running';

/** What a function gives when it is run in a context: a thenable becomes a promise. */
export type Settled<T> = T extends PromiseLike<infer V> ? Promise<V> : T;

const IS_NEXT = Symbol.for('winston-scope.resumes');

export function backgroundScope(links: Links): Scope {
  return new Scope(NO_FIELDS, undefined, links, 'background');
}

const background = processWide('background', () => backgroundScope({}));

export function currentScope(): Scope {
  const stored = storage.getStore();
  return stored === undefined ? background : scopeOf(stored);
}

/** Calls `fn` with `scope` as the current context, and does nothing more. */
export function runInScope<A extends unknown[], R>(
  scope: Scope,
  fn: (...args: A) => R,
  ...args: A
): R {
  return storage.run(storedOf(scope), fn, ...args);
}

/** Calls `fn` in `scope`, and returns its result as it is. */
export function enter<T>(scope: Scope, fn: () => T): T {
  try {
    // A borrowed callback arrives with another request's span as well.
    const { activation } = scope.links;
    if (activation && !isInTraceOf(scope)) return activation(() => runInScope(scope, fn));
    return runInScope(scope, fn);
  } catch (error) {
    rememberOrigin(error, scope, currentScope());
    throw error;
  }
}

function isInTraceOf(scope: Scope): boolean {
  return runningTracer()?.activeTraceId() === scope.snapshot.fields.get('trace_id');
}

/** Calls `fn` in `scope`. A thenable is awaited there, because a lazy one works in its `then`. */
export function runIn<T>(scope: Scope, fn: (scope: Scope) => T): Settled<T> {
  const caller = currentScope();
  return enter(scope, () => {
    // A `next` would take the context for an error.
    const result = Object.hasOwn(fn, IS_NEXT) ? (fn as () => T)() : fn(scope);
    if (!isThenable(result)) return result;
    return Promise.resolve(result).then(undefined, (error: unknown) => {
      rememberOrigin(error, scope, caller);
      throw error;
    });
  }) as Settled<T>;
}

/** A function that always runs in the context that is current now. */
export function wrap<A extends unknown[], R, This>(
  fn: (this: This, ...args: A) => R,
): (this: This, ...args: A) => R {
  const scope = currentScope();
  const activation = runningTracer()?.capture();
  return function (...args) {
    const call = (): R => enter(scope, () => fn.apply(this, args));
    return activation ? activation(call) : call();
  };
}

/**
 * Calls `fn` in `given`. Code that has since opened a newer context of the same unit, as with
 * `context.run(fields, next)`, stays in that one.
 */
export function resumeIn<T>(given: Scope, fn: () => T): T {
  const now = currentScope();
  const isWithin = now === given || (now.family === given.family && now.serial > given.serial);
  return isWithin ? fn() : enter(given, fn);
}

/** Marks a `next` or `done`, so that `context.run(fields, next)` calls it with no argument. */
export function markAsNext<F extends object>(next: F): F {
  (next as Record<symbol, boolean>)[IS_NEXT] = true;
  return next;
}

/** A `next` or `done` that goes on in the context that is current now, whoever calls it. */
export function resumable<A extends unknown[], R>(next: (...args: A) => R): (...args: A) => R {
  const given = currentScope();
  return markAsNext((...args: A) => resumeIn(given, () => next(...args)));
}

const withSpanIds = new WeakMap<object, { from: Snapshot; snapshot: Snapshot }>();

/** A scope's fields at this moment, with the IDs of a tracer's active span if it has one. */
export function snapshotOf(scope: Scope): Snapshot {
  const from = scope.snapshot.taken();
  // Inside a transport, the active span is that of whoever drained the queue.
  const span = scope.links.depth ? undefined : activeSpan();
  if (!span || span === scope.links.outerSpan) return from;
  const { traceId, spanId } = span.spanContext();
  if (from.fields.get('span_id') === spanId) return from;
  const known = withSpanIds.get(span);
  if (known?.from === from) return known.snapshot;
  const snapshot = from.with({ trace_id: traceId, span_id: spanId });
  withSpanIds.set(span, { from, snapshot });
  return snapshot;
}
