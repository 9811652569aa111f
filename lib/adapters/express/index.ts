import type { IncomingMessage, ServerResponse } from 'node:http';
import { openRequest, requestOf } from '../../http/node-request';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { followRequest, type Next } from './layers';
import { prepareForHooks } from './layout';

export type { RequestOptions };

/**
 * Express middleware that makes each request a unit of work. Mount it first.
 *
 * @example
 * app.use(requestContext());
 */
export function requestContext<Req extends IncomingMessage = IncomingMessage>(
  options: RequestOptions<Req> = {},
): (req: IncomingMessage, res: ServerResponse, next: Next) => void {
  const settings = new RequestSettings(options);
  return (req, res, next) => {
    prepareForHooks(req, res);
    // For an upgrade, Engine.IO gives a stand-in that only takes headers. A test's may take none.
    const isResponse = typeof res.hasHeader === 'function';
    const request = openRequest(req, isResponse ? res : undefined, settings);
    if (!isResponse) res.setHeader?.(settings.idHeader, request.requestId);
    request.enter(() => {
      followRequest(req, request, next);
      next();
    });
  };
}

/**
 * Express error middleware that puts the error that it gets on the summary, and passes it on.
 * Without it, the summary has the last error that was passed on, which later handlers may replace.
 *
 * @example
 * app.use(recordErrors());
 */
export function recordErrors(): (
  error: unknown,
  req: IncomingMessage,
  res: ServerResponse,
  next: Next,
) => void {
  return (error, req, _res, next) => {
    const request = requestOf(req);
    if (!request) return next(error);
    request.recordError(error);
    request.enter(() => next(error));
  };
}
