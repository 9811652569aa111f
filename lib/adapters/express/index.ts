import type { IncomingMessage, ServerResponse } from 'node:http';
import { openRequest, requestOf } from '../../http/node-request';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { isUncalled, middlewareFrom } from '../../http/uncalled';
import { followRequest, type Next } from './layers';

export type { RequestOptions };

// Only a comment of this form reaches the declarations, where it is needed.
/* eslint-disable @typescript-eslint/ban-ts-comment */
/** @ts-ignore The middleware also serves applications that do not have Express's types. */
type ExpressRequest = import('express').Request;
/* eslint-enable @typescript-eslint/ban-ts-comment */

type Middleware = (req: IncomingMessage, res: ServerResponse, next: Next) => void;
type ErrorMiddleware = (error: unknown, ...rest: Parameters<Middleware>) => void;

function middleware(options: RequestOptions<never> = {}): Middleware {
  const settings = new RequestSettings(options);
  const adapter: Middleware = (req, res, next) => {
    // For an upgrade, Engine.IO gives a stand-in that only takes headers. A test's may take none.
    const isResponse = typeof res.hasHeader === 'function';
    const request = openRequest(req, isResponse ? res : undefined, settings);
    if (!isResponse) res.setHeader?.(settings.idHeader, request.requestId);
    request.enter(() => {
      followRequest(req, request, next, adapter);
      next();
    });
  };
  return adapter;
}

/**
 * Express middleware that makes each request a unit of work. Mount it first.
 *
 * @example
 * app.use(requestContext());
 */
export function requestContext<Req extends IncomingMessage = ExpressRequest>(
  options?: RequestOptions<Req>,
): Middleware;
export function requestContext(...args: unknown[]): unknown {
  return middlewareFrom(middleware, args, 'app.use(requestContext())');
}

/**
 * Express error middleware that puts the error that it gets on the summary, and passes it on.
 * Without it, the summary has the last error that was passed on, which later handlers may replace.
 *
 * @example
 * app.use(recordErrors());
 */
export function recordErrors(): ErrorMiddleware;
export function recordErrors(...args: unknown[]): ErrorMiddleware | void {
  // Express takes the function itself for ordinary middleware, and would wait for it for ever.
  if (isUncalled(args, 'app.use(recordErrors())')) return (args[2] as Next | undefined)?.();
  return (error, req, _res, next) => {
    const request = requestOf(req);
    if (!request) return next(error);
    request.recordError(error);
    request.enter(() => next(error));
  };
}
