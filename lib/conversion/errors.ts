/** Every error starts with these. */
const FIRST_KEYS = ['name', 'message', 'stack'];

/** What errors inherit or do not list, such as `SuppressedError`'s two errors and zod's `issues`. */
const UNLISTED = [
  'code',
  'status',
  'statusCode',
  'issues',
  'error',
  'suppressed',
  'cause',
  'errors',
];

/** The properties of an error that are logged, in order. `own` are those that it lists. */
export function errorKeys(error: Error, own: readonly string[]): string[] {
  const listed = own.filter((key) => key !== 'cause' && key !== 'errors');
  const unlisted = UNLISTED.filter(
    (key) =>
      key in error &&
      !listed.includes(key) &&
      typeof Reflect.getOwnPropertyDescriptor(Object.getPrototypeOf(error) ?? {}, key)?.value !==
        'function',
  );
  return [...new Set([...FIRST_KEYS, ...listed, ...unlisted])];
}

/** Cuts an error's keys to `most`. Well-known keys such as `code` and `cause` are the last to go. */
export function withinEntries(keys: string[], most: number): string[] {
  if (keys.length <= most) return keys;
  const isWellKnown = (key: string): boolean => FIRST_KEYS.includes(key) || UNLISTED.includes(key);
  let room = most - keys.filter(isWellKnown).length;
  return keys.filter((key) => isWellKnown(key) || --room >= 0);
}

/** Whether these are the keys of data that an error was converted to. */
export function areErrorKeys(keys: readonly string[]): boolean {
  return FIRST_KEYS.every((key, at) => keys[at] === key);
}
