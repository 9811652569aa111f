import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { resumable } from '../context/store';
import { wrapFunction, type Around } from '../patch';
import { exchangeOf, type Exchange } from './exchange';
import { Http1Exchange } from './http1';
import { Http2Exchange } from './http2';
import type { RequestSettings } from './options';
import type { RequestSources, RequestUnit } from './request-unit';

// The way in for adapters that have one of Node's requests.

/** Starts to watch a request, unless it is watched already. `res` is missing for an upgrade. */
export function watchRequest(
  req: IncomingMessage,
  res: ServerResponse | undefined,
  settings: RequestSettings,
): Exchange {
  const known = exchangeOf(req);
  if (known) return known;
  const http2 = req as unknown as Http2ServerRequest;
  if (req.httpVersionMajor !== 2 || !http2.stream) return new Http1Exchange(req, res, settings);
  const { stream } = http2;
  const exchange =
    (exchangeOf(stream) as Http2Exchange | undefined) ?? new Http2Exchange(stream, req, settings);
  return exchange.watchPair(http2, res as Http2ServerResponse | undefined);
}

/** Makes a request a unit of work. However often an adapter is mounted, there is one. */
export function openRequest(
  req: IncomingMessage,
  res: ServerResponse | undefined,
  settings: RequestSettings,
  sources?: RequestSources,
): RequestUnit {
  return watchRequest(req, res, settings).open(settings, sources);
}

/** The unit of work of Node's request, or of a framework's request that has Node's as `raw`. */
export function requestOf(given: unknown): RequestUnit | undefined {
  const req = given as { raw?: object } | undefined;
  return req && (exchangeOf(req) ?? (req.raw && exchangeOf(req.raw)))?.unit;
}

const wrappedSteps = new WeakSet<object>();

const resumed = (argument: unknown): unknown =>
  typeof argument === 'function' ? resumable(argument as () => unknown) : argument;

const runInOwnRequest: Around = (step, self, args) => {
  const request = requestOf(args[0]);
  if (!request) return step.apply(self, args);
  return request.proceed(() => step.apply(self, args.map(resumed)));
};

/**
 * Makes a middleware, hook or handler run in the context of the request that it is given. Its `next`
 * or `done` goes on there too, even when a pool calls that from another request's context.
 */
export function inOwnRequest<F>(step: F): F {
  if (typeof step !== 'function' || wrappedSteps.has(step)) return step;
  const wrapped = wrapFunction(step, runInOwnRequest);
  wrappedSteps.add(wrapped);
  return wrapped;
}
