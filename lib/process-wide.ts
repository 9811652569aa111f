/**
 * One value per process, even when two copies of the package are installed.
 * Copies may differ in version, so the shape stored under a name may only grow.
 */
export function processWide<T>(name: string, create: () => T): T {
  const key = Symbol.for(`winston-scope.${name}`);
  const known = (globalThis as Record<symbol, T | undefined>)[key];
  if (known !== undefined) return known;
  const value = create();
  // Jest takes apart the value of a plain global when a test file ends, and a timer may yet log.
  Object.defineProperty(globalThis, key, { configurable: true, get: () => value });
  return value;
}
