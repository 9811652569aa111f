/** Gives a function that makes a value when it is first asked, so that the import does not pay for it. */
export function onFirstUse<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
