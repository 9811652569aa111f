import { BOOLEAN, check, checkOptions, STRING } from '../checks';

declare const VALUE: unique symbol;

/** A typed name for a value in a context. Made by `context.key`. */
export interface Key<T> {
  /** The name of the key's field. A private key's name is used only in errors. */
  readonly name: string;
  /** What a private key's value is found by. A logged key's is found by its name. */
  readonly identity?: symbol;
  /** Carries the type, in both directions. It does not exist at run time. */
  readonly [VALUE]?: (value: T) => T;
}

export interface KeyOptions {
  /** `false` makes the key private: its value is never written to a line. */
  log?: boolean | undefined;
}

interface BuiltInKeys {
  /** The ID of the request or job. */
  readonly requestId: Key<string>;
  /** The ID of the trace, which all the services of one request share. */
  readonly traceId: Key<string>;
  /** The ID of the current request, job or span within the trace. */
  readonly spanId: Key<string>;
  /** The ID of the span that the current span is part of. */
  readonly parentSpanId: Key<string>;
}

export function createKey<T>(name: string, options: KeyOptions = {}): Key<T> {
  check("a key's name", name, STRING);
  checkOptions('context.key', options, { log: BOOLEAN });
  return Object.freeze(options.log === false ? { name, identity: Symbol(name) } : { name });
}

/**
 * The built-in keys.
 *
 * @example
 * const requestId = context.current().get(keys.requestId);
 */
export const keys: BuiltInKeys = Object.freeze({
  requestId: Object.freeze({ name: 'request_id' }),
  traceId: Object.freeze({ name: 'trace_id' }),
  spanId: Object.freeze({ name: 'span_id' }),
  // Stored like a private key, because only closing lines show it.
  parentSpanId: Object.freeze({
    name: 'parent_span_id',
    identity: Symbol.for('winston-scope.parent_span_id'),
  }),
});
