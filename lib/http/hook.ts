import { wrapFunction, type Method } from '../patch';
import { RELEASE } from '../process-wide';

/** Where each of Node's objects that is watched has its exchange. */
export const EXCHANGE = Symbol.for(`${RELEASE}.exchange`);

export type Watched<E> = { [EXCHANGE]?: E };

type Methods = Record<string, Method | undefined>;

interface Access {
  get(from: Methods): Method | undefined;
  set(on: Methods, method: Method): unknown;
}

/** The methods that can be hooked. Code that names one is several times quicker than `from[name]`. */
const ACCESS = {
  emit: { get: (from) => from.emit, set: (on, method) => (on.emit = method) },
  write: { get: (from) => from.write, set: (on, method) => (on.write = method) },
  end: { get: (from) => from.end, set: (on, method) => (on.end = method) },
  destroy: { get: (from) => from.destroy, set: (on, method) => (on.destroy = method) },
  writeHead: { get: (from) => from.writeHead, set: (on, method) => (on.writeHead = method) },
  flushHeaders: {
    get: (from) => from.flushHeaders,
    set: (on, method) => (on.flushHeaders = method),
  },
  respond: { get: (from) => from.respond, set: (on, method) => (on.respond = method) },
  respondWithFile: {
    get: (from) => from.respondWithFile,
    set: (on, method) => (on.respondWithFile = method),
  },
  respondWithFD: {
    get: (from) => from.respondWithFD,
    set: (on, method) => (on.respondWithFD = method),
  },
} satisfies Record<string, Access>;

/** Runs in place of a method of a watched object. It passes on `self`, `args` and the result. */
type Around<E> = (exchange: E, method: Method, self: never, args: unknown[]) => unknown;

/** What a watched object inherits from. `self` is that object, or one that inherits from it. */
function prototypeOfWatched(self: object): Methods {
  let prototype = Object.getPrototypeOf(self) as Methods & Watched<unknown>;
  while (prototype[EXCHANGE]) prototype = Object.getPrototypeOf(prototype) as Methods;
  return prototype;
}

/** A hook for one method of Node's objects. All requests share its function. */
export class Hook<E> {
  private readonly access: Access;
  private readonly shared: Method;

  constructor(
    private readonly name: keyof typeof ACCESS,
    private readonly around: Around<E>,
  ) {
    const { get } = (this.access = ACCESS[name]);
    function hook(this: unknown, ...args: unknown[]): unknown {
      // It is looked up for each call, because Express gives a request other prototypes.
      const method = get(prototypeOfWatched(this as object)) as Method;
      const exchange = (this as Watched<E>)[EXCHANGE];
      return exchange ? around(exchange, method, this as never, args) : method.apply(this, args);
    }
    this.shared = hook;
  }

  addTo(target: object, exchange: E): void {
    const { get, set } = this.access;
    const method = get(target as Methods);
    // A test's stand-in may lack the method.
    if (typeof method !== 'function') return;
    const isOwn = Object.hasOwn(target, this.name);
    set(target as Methods, isOwn ? this.wrapOwn(method, exchange) : this.shared);
  }

  /** Someone else's patch, or a mock, may have properties of its own, and need no `this`. */
  private wrapOwn(own: Method, exchange: E): Method {
    return wrapFunction<Method, never>(own, (method, self, args) =>
      this.around(exchange, method, self, args),
    );
  }
}
