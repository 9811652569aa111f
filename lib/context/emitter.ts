import type { EventEmitter } from 'node:events';
import { patch, type Around } from '../patch';
import { processWide } from '../process-wide';
import { wrap } from './store';

export type Listener = ((this: unknown, ...args: unknown[]) => unknown) & { listener?: unknown };

const purposesOf = processWide('wrapped emitters', () => new WeakMap<object, Set<string>>());

/**
 * Gives each listener that is added to `emitter` from now on to `wrapperFor`, and adds the result
 * in its place. A second call with the same `purpose` does nothing.
 *
 * `once` is left alone. Node builds it on `this.on`, so it comes here anyway, and it must also
 * reach whoever patches `on` after us, as `compression` does.
 */
export function wrapListeners(
  emitter: EventEmitter,
  purpose: string,
  wrapperFor: (listener: Listener) => Listener,
): void {
  const purposes = purposesOf.get(emitter) ?? new Set();
  if (purposes.has(purpose)) return;
  purposesOf.set(emitter, purposes.add(purpose));

  /** By listener and by event, the wrappers that stand for it, oldest first. */
  const wrappers = new WeakMap<Listener, Map<unknown, Listener[]>>();
  // A test's stand-in for an emitter may not count.
  const countOf = (event: unknown): number | undefined => emitter.listenerCount?.(event as string);

  const add: Around = (method, self, args) => {
    const [event, listener, ...rest] = args as [unknown, Listener, ...unknown[]];
    const wrapper = typeof listener === 'function' ? wrapperFor(listener) : listener;
    if (wrapper === listener) return method.apply(self, args);
    // Node's `off` and `listeners` know a wrapper by this property.
    wrapper.listener = listener.listener ?? listener;
    const byEvent = wrappers.get(listener) ?? new Map<unknown, Listener[]>();
    // `removeAllListeners` may have taken the earlier ones.
    const earlier = countOf(event) === 0 ? undefined : byEvent.get(event);
    wrappers.set(listener, byEvent.set(event, [...(earlier ?? []), wrapper]));
    return method.call(self, event, wrapper, ...rest);
  };

  // Node does not find the wrapper when a tracer has wrapped it again, or when a listener from
  // `once` removes itself. Then we name the wrapper itself.
  const remove: Around = (method, self, args) => {
    const [event, listener] = args;
    const byEvent = wrappers.get(listener as Listener);
    const wrapper = byEvent?.get(event)?.pop();
    if (!wrapper) return method.apply(self, args);
    if (byEvent?.get(event)?.length === 0) byEvent.delete(event);
    const before = countOf(event);
    const result = method.apply(self, args);
    return countOf(event) === before ? method.call(self, event, wrapper) : result;
  };

  for (const name of ['on', 'addListener', 'prependListener']) patch(emitter, name, add);
  for (const name of ['off', 'removeListener']) patch(emitter, name, remove);
}

/** Makes each listener that is added from now on run in the context in which it was added. */
export function wrapEmitter<E extends EventEmitter>(emitter: E): E {
  wrapListeners(emitter, 'context', wrap);
  return emitter;
}
