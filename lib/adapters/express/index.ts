import type { IncomingMessage, ServerResponse } from 'node:http';
import { Exchange } from '../../http/exchange';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { prepareForHooks } from './layout';
import { trackRoute } from './route';

export type { RequestOptions };

type Next = (error?: unknown) => void;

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
    const { access } = Exchange.of(req, res, settings);
    access.findRoute ??= trackRoute(req);
    access.enter(next);
  };
}

/**
 * Express error middleware that puts a thrown error on the summary, and passes it on.
 * Mount it after the routes, and before your own error handler.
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
    const exchange = Exchange.find(req);
    if (!exchange) return next(error);
    exchange.recordError(error);
    exchange.access.enter(() => next(error));
  };
}
