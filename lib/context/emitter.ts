import type { EventEmitter } from 'node:events';
import type { Scope } from './scope';
import { currentScope, wrap } from './store';

type Listener = (this: unknown, ...args: unknown[]) => unknown;
type Add = (this: Wrapped, event: string | symbol, listener: Listener) => Wrapped;

const STATE = Symbol.for('winston-scope.listeners');

interface State {
  readonly on: Add;
  readonly prependListener: Add;
  wrapper: (listener: Listener) => Listener;
  purposes: readonly string[];
}

interface Wrapped extends EventEmitter {
  [STATE]: State;
}

// EventEmitter finds a wrapper by its `listener`, so `off` and `listeners` need no patching.
function adder(method: 'on' | 'prependListener', isOnce: boolean): Add {
  return function (event, listener) {
    const state = this[STATE];
    const run = typeof listener === 'function' ? state.wrapper(listener) : listener;
    if (typeof run !== 'function' || (run === listener && !isOnce)) {
      return state[method].call(this, event, listener);
    }
    let hasFired = false;
    const once: Listener = (...args) => {
      if (hasFired) return undefined;
      hasFired = true;
      this.removeListener(event, once);
      return run.apply(this, args);
    };
    return state[method].call(this, event, Object.assign(isOnce ? once : run, { listener }));
  };
}

const on = adder('on', false);
const once = adder('on', true);
const prependListener = adder('prependListener', false);
const prependOnceListener = adder('prependListener', true);

/**
 * Has `wrapper` stand between `emitter` and each listener that is added from now on, once for each
 * `purpose`. An earlier wrapper is called first.
 */
export function wrapListeners<E extends EventEmitter>(
  emitter: E,
  purpose: string,
  wrapper: State['wrapper'],
): E {
  const target = emitter as unknown as Record<string | symbol, unknown>;
  const state = target[STATE] as State | undefined;
  if (state) {
    const outer = state.wrapper;
    if (state.purposes.includes(purpose)) return emitter;
    state.wrapper = (listener) => outer(wrapper(listener));
    state.purposes = [...state.purposes, purpose];
    return emitter;
  }
  const purposes = [purpose];
  target[STATE] = { on: target.on, prependListener: target.prependListener, wrapper, purposes };
  target.on = target.addListener = on;
  target.once = once;
  target.prependListener = prependListener;
  target.prependOnceListener = prependOnceListener;
  return emitter;
}

/**
 * Makes each listener added from now on run in the context in which it was added. `ownerOf` gives the
 * unit that the emitter belongs to, and emits in: only its own children's listeners need wrapping.
 */
export function wrapEmitter<E extends EventEmitter>(emitter: E, ownerOf?: () => Scope): E {
  return wrapListeners(emitter, 'context', (listener) => {
    const scope = currentScope();
    const owner = ownerOf?.();
    return !owner || (scope !== owner && scope.family === owner.family) ? wrap(listener) : listener;
  });
}
