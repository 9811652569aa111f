import type { IncomingMessage, ServerResponse } from 'node:http';
import { Exchange } from '../../http/exchange';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { hookLayers } from './layers';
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
    hookLayers(req);
    // For an upgrade, Engine.IO gives a stand-in that only takes headers.
    const isUpgrade = typeof res.hasHeader !== 'function';
    const { access } = Exchange.of(req, isUpgrade ? undefined : res, settings);
    if (isUpgrade) res.setHeader(settings.idHeader, access.requestId);
    access.findRoute ??= trackRoute(req, (route) => access.noteRoute(route));
    access.enter(next);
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
    const exchange = Exchange.find(req);
    if (!exchange) return next(error);
    exchange.recordError(error);
    exchange.access.enter(() => next(error));
  };
}
