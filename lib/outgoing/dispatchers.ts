import type { EventEmitter } from 'node:events';
import { wrap } from '../context/store';
import { patch } from '../patch';
import { isObject } from '../values/kinds';

// undici announces a request when a connection takes it, which for a queued one is in some other
// request's context. So the caller's context is put on the options at the first `dispatch`, and
// entered again at each later one.

type Resume = <T>(fn: () => T) => T;

const CALLER = Symbol('caller');
const GLOBAL_DISPATCHERS = [1, 2].map((version) =>
  Symbol.for(`undici.globalDispatcher.${version}`),
);

/** Whether the running `dispatch` is known to be in its caller's context. */
let isVouchedFor = false;
let isDraining = false;

export function isInCallersContext(): boolean {
  return isVouchedFor;
}

/** Redirects and retries start from a handler's callbacks, so those run in the context too. */
function resuming(handler: object, resume: Resume): object {
  return new Proxy(handler, {
    get(target, name) {
      const value: unknown = Reflect.get(target, name);
      if (typeof value !== 'function' || name === 'constructor') return value;
      return (...args: unknown[]): unknown => resume((): unknown => value.apply(target, args));
    },
  });
}

/** A request that reaches us from a pool's queue unmarked went in by a door that we do not see. */
function isFromUnseenQueue(dispatcher: EventEmitter): boolean {
  return isDraining || ('pipelining' in dispatcher && dispatcher.listenerCount('drain') > 0);
}

function hookPrototype(prototype: object, onCall: () => void): (() => void)[] {
  const dispatching = patch<EventEmitter>(prototype, 'dispatch', (dispatch, self, given) => {
    const [options, handler, ...rest] = given;
    if (!isObject(options) || !isObject(handler)) return dispatch.apply(self, given);
    let resume = (options as { [CALLER]?: Resume | null })[CALLER];
    let args = given;
    if (resume === undefined) {
      onCall();
      resume = isFromUnseenQueue(self) ? null : (wrap((fn: () => unknown) => fn()) as Resume);
      args = [
        { ...options, [CALLER]: resume },
        resume ? resuming(handler, resume) : handler,
        ...rest,
      ];
    }
    const before = isVouchedFor;
    isVouchedFor = resume !== null;
    try {
      return resume ? resume(() => dispatch.apply(self, args)) : dispatch.apply(self, args);
    } finally {
      isVouchedFor = before;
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
  return [dispatching, draining];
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
    for (const symbol of GLOBAL_DISPATCHERS)
      this.hook((globalThis as Record<symbol, unknown>)[symbol]);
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
