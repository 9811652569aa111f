import type { IncomingMessage } from 'node:http';
import { resumable } from '../context/store';
import { Exchange } from './exchange';

type Step = (
  this: unknown,
  request: IncomingMessage & { raw?: IncomingMessage },
  ...rest: unknown[]
) => unknown;

const wrapped = new WeakSet<object>();

const resumed = (argument: unknown): unknown =>
  typeof argument === 'function' ? resumable(argument as () => unknown) : argument;

/**
 * Makes a middleware, hook or handler run in the context of the request that it is given, and its
 * `next` or `done` go on there, even when a pool calls that from another request's.
 */
export function inOwnRequest<F>(given: F): F {
  if (typeof given !== 'function' || wrapped.has(given)) return given;
  const step = given as Step;
  const run: Step = function (request, ...rest) {
    const access = Exchange.find(request.raw ?? request)?.access;
    if (!access) return step.call(this, request, ...rest);
    return access.proceed(() => step.call(this, request, ...rest.map(resumed)));
  };
  wrapped.add(run);
  return Object.defineProperty(run, 'length', { value: step.length }) as F;
}
