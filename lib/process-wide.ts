/** This release. Copies of one release share all their state, and a test holds it to package.json. */
export const RELEASE = 'winston-scope@0.3.0';

/** The value of a global of ours, which the first copy that asks for it makes. */
export function globalValue<T>(name: string, create: () => T): T {
  const key = Symbol.for(name);
  const known = (globalThis as Record<symbol, T | undefined>)[key];
  if (known !== undefined) return known;
  const value = create();
  // Jest takes apart the value of a plain global when a test file ends, and a timer may yet log.
  Object.defineProperty(globalThis, key, { configurable: true, get: () => value });
  return value;
}

const values = globalValue(RELEASE, () => new Map<string, unknown>());

/**
 * One value for all the copies of this release in a process, such as a preload's and a bundle's.
 * Another release has its own, so the value's shape is free to change.
 */
export function processWide<T>(name: string, create: () => T): T {
  if (!values.has(name)) values.set(name, create());
  return values.get(name) as T;
}
