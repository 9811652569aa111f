/**
 * One value per process, even when two copies of the package are installed.
 * Copies may differ in version, so the shape stored under a name may only grow.
 */
export function processWide<T>(name: string, create: () => T): T {
  const holder = globalThis as Record<symbol, T | undefined>;
  return (holder[Symbol.for(`winston-scope.${name}`)] ??= create());
}
