import { types } from 'node:util';

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** True for an object literal of any realm. Throws on a revoked proxy. */
export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    (Object.getPrototypeOf(prototype) === null &&
      Object.hasOwn(prototype as object, 'isPrototypeOf'))
  );
}

/** True for an error of any realm. Never throws. */
export function isError(value: unknown): value is Error {
  if (typeof value !== 'object' || value === null) return false;
  try {
    return value instanceof Error || types.isNativeError(value) || tagOf(value) === 'DOMException';
  } catch {
    return false;
  }
}

/** `Array.isArray`, but false for a revoked proxy. */
export function isList(value: unknown): value is unknown[] {
  try {
    return Array.isArray(value);
  } catch {
    return false;
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Returns what a user's function returned. If that is a promise, its rejection cannot end the process. */
export function ignoreRejection(result: unknown): unknown {
  if (typeof result === 'object' && types.isPromise(result)) result.catch(() => undefined);
  return result;
}

/** The name that web classes give themselves, the same in every realm and copy. */
export function tagOf(value: object): unknown {
  return (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
}

/** The object, or the first of its prototypes, that has `name` as its own. */
export function holderOf(object: object | null | undefined, name: PropertyKey): object | undefined {
  while (object && !Object.hasOwn(object, name))
    object = Object.getPrototypeOf(object) as object | null;
  return object ?? undefined;
}

export function classNameOf(value: object): string {
  const name = (value as { constructor?: { name?: unknown } }).constructor?.name;
  return typeof name === 'string' && name !== '' ? name : 'Object';
}
