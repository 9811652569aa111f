import { warnOnce } from '../faults';
import { isObject, isPlainObject } from '../values/kinds';

/**
 * Whether a function that makes middleware was mounted itself, as in `app.use(requestContext)`, and
 * so has a request among its `args` in place of options. If so, it reports `usage` as the fix.
 * Where a framework's first argument is a plain object, `member` names something that it has.
 */
export function isUncalled(args: readonly unknown[], usage: string, member?: string): boolean {
  const [first] = args;
  if (args.length < 2 || !isObject(first)) return false;
  if (member === undefined ? isPlainObject(first) : !(member in first)) return false;
  warnOnce(usage, `a function was mounted without being called. Write ${usage}.`);
  return true;
}

/**
 * What `make` gives for the options in `args`. Where the function was mounted uncalled, this serves
 * the request in `args` with the default options.
 */
export function middlewareFrom(
  make: (options?: never) => (...args: never[]) => unknown,
  args: readonly unknown[],
  usage: string,
  member?: string,
): unknown {
  return isUncalled(args, usage, member) ? make()(...(args as never[])) : make(args[0] as never);
}
