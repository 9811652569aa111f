import type { EventEmitter } from 'node:events';
import { wrap } from '../context/store';
import { patch, wrapFunction } from '../patch';
import { isObject } from '../values/kinds';

// undici announces a request when a connection takes it, which for a queued one is in some other
// request's context. So the caller's context is put on the options at the first `dispatch`, and
// entered again at each later one.

type Resume = <T>(fn: () => T) => T;

const CALLER = Symbol('caller');
const BEFORE_INTERCEPTORS = Symbol('caller before interceptors');
const GLOBAL_DISPATCHERS = [1, 2].map((version) =>
  Symbol.for(`undici.globalDispatcher.${version}`),
);

export interface DispatchOptions {
  readonly servername?: unknown;
  /** `null` where the caller is not known. */
  readonly [CALLER]?: Resume | null;
  readonly [BEFORE_INTERCEPTORS]?: Resume;
}

type Dispatch = (options: DispatchOptions, handler: unknown) => unknown;

let running: DispatchOptions | undefined;
let isDraining = false;

/** The options of the running `dispatch`, if that is known to be in its caller's context. */
export function runningDispatch(): DispatchOptions | undefined {
  return running;
}

const globalDispatchers = (): unknown[] =>
  GLOBAL_DISPATCHERS.map((symbol) => (globalThis as Record<symbol, unknown>)[symbol]);

/** Whether any copy of undici has loaded. */
export function hasGlobalDispatcher(): boolean {
  return globalDispatchers().some(Boolean);
}

const resumeHere = (): Resume => wrap((fn: () => unknown) => fn()) as Resume;

/** A copy of the caller's options with a mark of ours. It inherits what they do. */
function marked(options: object, mark: DispatchOptions): DispatchOptions {
  const copy = { ...options, ...mark };
  const prototype = Object.getPrototypeOf(options) as object | null;
  if (!prototype || prototype === Object.prototype) return copy;
  // An inherited getter may need the original's private members.
  const get = (_target: object, name: PropertyKey): unknown => Reflect.get(options, name);
  return Object.setPrototypeOf(copy, new Proxy(prototype, { get })) as DispatchOptions;
}

/** Redirects and retries start from a handler's callbacks, so those run in the context too. */
function resuming(handler: object, resume: Resume): object {
  // A proxy of a frozen object would have to give out that object's very functions.
  const target = Object.isFrozen(handler) ? (Object.create(handler) as object) : handler;
  // The handler itself is always `this`, because it may have private members.
  return new Proxy(target, {
    get(_target, name) {
      const value: unknown = Reflect.get(handler, name);
      if (typeof value !== 'function' || name === 'constructor') return value;
      return wrapFunction(value, (method, _self, args) =>
        resume(() => Reflect.apply(method, handler, args)),
      );
    },
    set: (_target, name, value) => Reflect.set(handler, name, value),
  });
}

/** An interceptor may go on from another call's callback, as `dns` does when two share a lookup. */
function noteCaller(dispatch: Dispatch): Dispatch {
  return (options, handler) => {
    if (!isObject(options) || options[BEFORE_INTERCEPTORS]) return dispatch(options, handler);
    return dispatch(marked(options, { [BEFORE_INTERCEPTORS]: resumeHere() }), handler);
  };
}

/** A request that reaches us from a pool's queue unmarked went in by a door that we do not see. */
function isFromUnseenQueue(dispatcher: EventEmitter): boolean {
  return isDraining || ('pipelining' in dispatcher && dispatcher.listenerCount('drain') > 0);
}

function hookPrototype(prototype: object, onCall: () => void): (() => void)[] {
  const dispatching = patch<EventEmitter>(prototype, 'dispatch', (dispatch, self, given) => {
    const [options, handler, ...rest] = given;
    if (!isObject(options) || !isObject(handler)) return dispatch.apply(self, given);
    let { [CALLER]: resume } = options as DispatchOptions;
    let args = given;
    if (resume === undefined) {
      onCall();
      const { [BEFORE_INTERCEPTORS]: noted } = options as DispatchOptions;
      resume = noted ?? (isFromUnseenQueue(self) ? null : resumeHere());
      args = [
        marked(options, { [CALLER]: resume }),
        resume ? resuming(handler, resume) : handler,
        ...rest,
      ];
    }
    const before = running;
    running = resume ? options : undefined;
    try {
      return resume ? resume(() => dispatch.apply(self, args)) : dispatch.apply(self, args);
    } finally {
      running = before;
    }
  });
  const draining = patch(prototype, 'emit', (emit, self, args) => {
    const before = isDraining;
    isDraining ||= args[0] === 'drain';
    try {
      return emit.apply(self, args);
    } finally {
      isDraining = before;
    }
  });
  // The last interceptor is the first to see a call.
  const composing = patch(prototype, 'compose', (compose, self, args) => {
    const interceptors: unknown[] = Array.isArray(args[0]) ? args[0] : args;
    return compose.call(self, [...interceptors, noteCaller]);
  });
  return [dispatching, draining, composing];
}

/** The prototype that a copy of undici's agents, pools and clients get `dispatch` from. */
function basePrototypeOf(dispatcher: unknown): object | undefined {
  let holder = dispatcher as object | null | undefined;
  while (holder && !(Object.hasOwn(holder, 'dispatch') && Object.hasOwn(holder, 'destroyed'))) {
    holder = Object.getPrototypeOf(holder) as object | null;
  }
  return holder ?? undefined;
}

/** Only this file is loaded, because undici's index would make itself the global dispatcher. */
function installedPrototype(): unknown {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
    return (require('undici/lib/dispatcher/dispatcher-base.js') as { prototype: object }).prototype;
  } catch {
    return undefined;
  }
}

/** The hooks on the undici inside Node, and on the installed one if there is one. */
export class DispatcherHooks {
  private readonly hooked = new Set<object>();
  private readonly undos: (() => void)[] = [];

  /** `onCall` precedes each call. */
  constructor(private readonly onCall: () => void) {
    this.hook(installedPrototype());
    this.hookGlobal();
    // Whichever undici loads first makes the global dispatcher. That order is the application's.
    const undo = patch(globalThis, 'fetch', (fetch, self, args) => {
      void globalThis.Response;
      this.hookGlobal();
      return Reflect.apply(fetch, self, args);
    });
    this.undos.push(undo);
  }

  hookGlobal(): void {
    for (const dispatcher of globalDispatchers()) this.hook(dispatcher);
  }

  undo(): void {
    for (const undo of this.undos) undo();
  }

  private hook(dispatcher: unknown): void {
    const prototype = basePrototypeOf(dispatcher);
    if (!prototype || this.hooked.has(prototype)) return;
    this.hooked.add(prototype);
    this.undos.push(...hookPrototype(prototype, this.onCall));
  }
}
