/** winston's own symbols: the level that routes a record, its text, and the call's arguments. */
export const LEVEL: unique symbol = Symbol.for('level');
export const MESSAGE: unique symbol = Symbol.for('message');
export const SPLAT: unique symbol = Symbol.for('splat');

/** A winston record. */
export interface Info {
  level: string;
  message: unknown;
  [name: string | symbol]: unknown;
}

/** A winston format. */
export interface Format {
  transform(info: Info, options?: unknown): Info | boolean | null | undefined;
  options?: unknown;
}

/** The names that every line starts with, and that no field can replace. */
export function isHeadName(name: string): boolean {
  return name === 'timestamp' || name === 'level' || name === 'message';
}

/** The context's fields that no other field can replace on a line. */
export function isIdName(name: string): boolean {
  return name === 'request_id' || name === 'trace_id' || name === 'span_id';
}
