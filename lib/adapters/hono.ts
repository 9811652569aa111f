import type { Context, MiddlewareHandler } from 'hono';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Access, type Route } from '../http/access';
import { Exchange } from '../http/exchange';
import { RequestSettings, type RequestHead, type RequestOptions } from '../http/options';
import { watchWebBody } from '../http/streamed-body';

export type { RequestOptions };

interface NodeBindings {
  incoming?: IncomingMessage;
  outgoing?: ServerResponse;
}

const socketless = new WeakMap<Request, Access>();

function routeOf({ req }: Context): Route | undefined {
  // Hono lists middleware among the matches. The handler is at or after the last one that ran.
  const route = req.matchedRoutes
    .slice(req.routeIndex)
    .find(
      ({ method, path, handler }) => method !== 'ALL' || !path.endsWith('*') || handler.length < 2,
    );
  return route && { pattern: route.path, params: () => req.param() };
}

/** Hono's Node server keeps a body as it was given, until `body` is read and makes it slower. */
function bodyOf(response: Response): unknown {
  const cache = Object.getOwnPropertySymbols(response).find(
    ({ description }) => description === 'cache',
  );
  const given: unknown = cache && Reflect.get(response, cache);
  return Array.isArray(given) ? given[1] : response.body;
}

/** For `app.request()`, as in tests, where there is no socket and the answer is the end. */
function accessFor({ req }: Context, settings: RequestSettings): Access {
  const access = new Access(
    { method: req.method, url: req.path, headers: req.header() },
    undefined,
    settings,
  );
  socketless.set(req.raw, access);
  return access;
}

/**
 * Hono middleware that makes each request a unit of work. Mount it first.
 *
 * @example
 * app.use(requestContext());
 */
export function requestContext(options: RequestOptions<RequestHead> = {}): MiddlewareHandler {
  const settings = new RequestSettings(options);
  return async (c, next) => {
    if (socketless.has(c.req.raw)) return next();
    const { incoming, outgoing } = (c.env ?? {}) as NodeBindings;
    const exchange = incoming && outgoing && Exchange.of(incoming, outgoing, settings);
    const access = exchange?.access ?? accessFor(c, settings);
    access.findRoute = () => routeOf(c);
    access.noteRoute();
    let status = 500;
    try {
      await access.enter(next);
      if (c.error) (exchange ?? access).recordError(c.error);
      const reading = exchange ?? { access, recordBodyError: (error) => access.recordError(error) };
      watchWebBody(bodyOf(c.res), reading);
      if (exchange) return;
      c.header(settings.idHeader, access.requestId);
      status = c.res.status;
    } catch (error) {
      // Hono handles an `Error` itself, and lets anything else through.
      (exchange ?? access).recordError(error);
      throw error;
    } finally {
      if (!exchange) access.end({ status, isCut: false });
    }
  };
}
