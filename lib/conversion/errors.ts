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
  const keys = [...FIRST_KEYS];
  for (const key of own)
    if (key !== 'cause' && key !== 'errors' && !FIRST_KEYS.includes(key)) keys.push(key);
  for (const key of UNLISTED)
    if (key in error && !keys.includes(key) && !isMethod(error, key)) keys.push(key);
  return keys;
}

function isMethod(error: Error, key: string): boolean {
  const prototype = (Object.getPrototypeOf(error) ?? {}) as object;
  return typeof Reflect.getOwnPropertyDescriptor(prototype, key)?.value === 'function';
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
