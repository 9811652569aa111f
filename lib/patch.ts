import { holderOf } from './values/kinds';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Runs in place of a call. It passes `self` and `args` on to `method`, and returns the result. */
export type Around<Self = unknown> = (method: Method, self: Self, args: unknown[]) => unknown;

/**
 * A function whose calls go through `around`. In every other way it is `original`: it has the same
 * name, `length`, properties and symbols, such as the `mock` of a test's stand-in.
 */
export function wrapFunction<F extends object, Self = unknown>(
  original: F,
  around: Around<Self>,
): F {
  return new Proxy(original, { apply: around as ProxyHandler<F>['apply'] });
}

/**
 * Sends the calls of `target[name]` through `around`, and returns a function that undoes it. It
 * does nothing where there is no such method.
 */
export function patch<Self = unknown>(
  target: object,
  name: PropertyKey,
  around: Around<Self>,
): () => void {
  const methods = target as Record<PropertyKey, Method | undefined>;
  const original = methods[name];
  if (typeof original !== 'function') return () => undefined;
  const isOwn = Object.hasOwn(target, name);
  let isUndone = false;
  const value = wrapFunction<Method, Self>(original, (_original, self, args) => {
    // Someone else may patch the prototype after us.
    const method = isOwn ? original : inheritedMethod(target, name);
    return isUndone ? Reflect.apply(method, self, args) : around(method, self, args);
  });
  // On a frozen object these do nothing, where an assignment would throw.
  if (isOwn) Reflect.set(target, name, value);
  else Reflect.defineProperty(target, name, { value, writable: true, configurable: true });
  return () => {
    // If someone has wrapped our patch since, it must stay, and from now on passes every call on.
    isUndone = true;
    if (methods[name] !== value) return;
    if (isOwn) Reflect.set(target, name, original);
    else Reflect.deleteProperty(target, name);
  };
}

/** By object, the names of the methods that `patchOnce` has patched. */
const patched = new WeakMap<object, Set<string>>();

/** Patches a method where `object` inherits it from, for good. A second call does nothing. */
export function patchOnce<Self>(
  object: object | undefined,
  name: string,
  around: Around<Self>,
): void {
  const holder = holderOf(object, name);
  if (!holder || patched.get(holder)?.has(name)) return;
  patched.set(holder, (patched.get(holder) ?? new Set<string>()).add(name));
  patch(holder, name, around);
}

/** The method that `target` would have now, without a property of its own. */
export function inheritedMethod(target: object, name: PropertyKey): Method {
  return (Object.getPrototypeOf(target) as Record<PropertyKey, Method>)[name] as Method;
}
