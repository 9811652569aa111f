import type { EventEmitter } from 'node:events';
import { check, FUNCTION, type Rule } from '../checks';
import { wrapCallbacks } from './callbacks';
import { wrapEmitter } from './emitter';
import type { FieldValues } from './fields';
import { createKey, type Key, type KeyOptions } from './key';
import { asScope } from './other-releases';
import type { Context, Scope } from './scope';
import { backgroundScope, currentScope, runIn, wrap, type Settled } from './store';
import { withoutSpan } from '../tracers/running';
import { warnOnce } from '../faults';
import { isObject } from '../values/kinds';

const FIELDS: Rule = [isObject, 'an object of fields, as in context.run({ user_id }, fn)'];
const CONTEXT: Rule = [
  (value) => asScope(value) !== undefined,
  'a context from context.current() or ctx.child()',
];

/**
 * The context of the code that is running.
 *
 * @example
 * await context.run({ tenant: 'acme' }, async () => {
 *   log.info('importing'); // has tenant
 * });
 */
export const context = {
  /** The active context. Outside any scope it is an empty background context. */
  current(): Context {
    return currentScope();
  },

  /** Runs `fn` in a child of the current context, and returns its result. */
  run<T>(fields: FieldValues, fn: (ctx: Context) => T): Settled<T> {
    check('the first argument of context.run', fields, FIELDS);
    check('the second argument of context.run', fn, FUNCTION);
    return runIn(currentScope().child(fields), fn);
  },

  /** Runs `fn` in the given context, and returns its result. */
  enter<T>(ctx: Context, fn: (ctx: Context) => T): Settled<T> {
    check('the first argument of context.enter', ctx, CONTEXT);
    check('the second argument of context.enter', fn, FUNCTION);
    return runIn(asScope(ctx) as Scope, fn);
  },

  /** A typed key. It is the log field `name`, or with `log: false` private and never written. */
  key<T>(name: string, options?: KeyOptions): Key<T> {
    return createKey(name, options);
  },

  /** Keeps the current context in a callback that a pool or queue will call. */
  wrap<A extends unknown[], R, This = unknown>(
    fn: (this: This, ...args: A) => R,
  ): (this: This, ...args: A) => R {
    check('the argument of context.wrap', fn, FUNCTION);
    // Some callers, such as Express, tell callbacks apart by their number of parameters.
    return Object.defineProperty(wrap(fn), 'length', { value: fn.length });
  },

  /**
   * Patches methods of an object or a prototype, so that every function passed to them runs in the
   * caller's context. So do the methods of a plain object passed to them. Returns `target`.
   *
   * @example
   * context.wrapCallbacks(Pool.prototype, 'query', 'connect');
   */
  wrapCallbacks<T extends object>(target: T, ...methods: (keyof T)[]): T {
    wrapCallbacks(target, methods);
    return target;
  },

  /** Makes each listener added to `emitter` from now on keep the context in which it was added. */
  wrapEmitter<E extends EventEmitter>(emitter: E): E {
    return wrapEmitter(emitter);
  },

  /** Runs `fn` outside the current context, for work that outlives it, such as an interval. */
  detach<T>(fn: () => T): Settled<T> {
    check('the argument of context.detach', fn, FUNCTION);
    const { collector, depth } = currentScope().links;
    const scope = backgroundScope({ collector, depth });
    return withoutSpan(() => runIn(scope, () => fn()));
  },
};

/**
 * Adds fields to a context, for every later line in it. A later value wins; `undefined` removes.
 *
 * @example
 * bind(context.current(), { order_id: req.params.id });
 * bind({ user_id: user.id }); // the current context
 */
export function bind(fields: FieldValues): void;
/** Adds fields to `ctx`, for every later line in it. A later value wins; `undefined` removes. */
export function bind(ctx: Context, fields: FieldValues): void;
export function bind(first: unknown, second?: unknown): void {
  const given = asScope(first);
  const hasContext = second !== undefined || given !== undefined;
  const scope = hasContext ? given : currentScope();
  const fields = hasContext ? second : first;
  if (scope && isObject(fields)) scope.bind(fields);
  else {
    // A missing field is no reason to fail the request that it describes.
    warnOnce('bind', 'bind() did nothing. Call it as bind(ctx, fields) or bind(fields).');
  }
}
