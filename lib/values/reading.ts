/** The message of whatever was thrown. Never throws. */
export function messageOf(thrown: unknown): string {
  try {
    const message = (thrown as { message?: unknown } | null | undefined)?.message;
    return typeof message === 'string' ? message : String(thrown);
  } catch {
    return 'unknown error';
  }
}

/** The marker that stands in for a value whose reading threw. */
export function unreadable(thrown: unknown): string {
  return `[Unreadable: ${messageOf(thrown).slice(0, 1024)}]`;
}

/** An own property's value, if no getter has to run for it. It is for a look ahead of the one `read`. */
export function peek(holder: object, key: PropertyKey): unknown {
  try {
    return Object.getOwnPropertyDescriptor(holder, key)?.value as unknown;
  } catch {
    return undefined;
  }
}

/** Reads a property. A getter or proxy that throws gives a marker. */
export function read(holder: object, key: PropertyKey): unknown {
  try {
    return (holder as Record<PropertyKey, unknown>)[key];
  } catch (thrown) {
    return unreadable(thrown);
  }
}
