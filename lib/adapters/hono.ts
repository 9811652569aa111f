import type { Context, MiddlewareHandler } from 'hono';
import { warnOnce } from '../faults';
import { RequestSettings, type RequestHead, type RequestOptions } from '../http/options';
import type { Route } from '../http/request-unit';
import { WebExchange } from '../http/web-exchange';
import { middlewareFrom } from '../http/uncalled';

export type { RequestOptions };

type Match = Context['req']['matchedRoutes'][number];

/**
 * Hono 5 keeps them behind a symbol. Its `hono/route` reads that, but only from the same build of
 * Hono as the application's, which a `require` here would not be.
 */
function matchesOf(req: Context['req']): Match[] | undefined {
  if (req.matchedRoutes) return req.matchedRoutes;
  const holders = [req, Object.getPrototypeOf(req) as object];
  const result = holders
    .flatMap((holder) => Object.getOwnPropertySymbols(holder))
    .map((symbol): unknown => Reflect.get(req, symbol))
    .find((value) => Array.isArray(value) && Array.isArray(value[0]));
  return (result as [[[unknown, Match]][]] | undefined)?.[0].map(([[, match]]) => match);
}

const routed = new WeakSet<object>();

function routeOf({ req }: Context): Route | undefined {
  const matches = matchesOf(req);
  if (!matches)
    warnOnce('hono', 'This version of Hono shows no routes. winston-scope/hono needs Hono 4 or 5.');
  // Hono lists middleware among the matches. The handler is at or after the last one that ran.
  const route = matches
    ?.slice(req.routeIndex)
    .find(
      ({ method, path, handler }) => method !== 'ALL' || !path.endsWith('*') || handler.length < 2,
    );
  return route && { pattern: route.path, params: () => req.param() };
}

function middleware(options: RequestOptions<RequestHead> = {}): MiddlewareHandler {
  const settings = new RequestSettings(options);
  return async (c, next) => {
    const exchange = new WebExchange(c.req.raw, c.env, settings);
    const { request } = exchange;
    // A handler may pass `c.env` on to a request of its own, whose route is not the client's.
    if (!routed.has(request)) request.findRoute = routeOf.bind(undefined, c);
    routed.add(request);
    request.noteRoute(routeOf(c));
    try {
      await request.enter(next);
      if (c.error) request.recordError(c.error);
      // Hono fails a request that nobody has answered, unless `res` was read.
      if (!c.finalized) return void (await exchange.answer(undefined));
      const response = await exchange.answer(c.res);
      if (response === c.res) return;
      // Otherwise Hono copies the old response's headers onto the new one.
      c.res = undefined;
      c.res = response;
    } catch (error) {
      // Hono handles an `Error` itself, and lets anything else through.
      exchange.fail(error);
      throw error;
    }
  };
}

/**
 * Hono middleware that makes each request a unit of work, on Node, Bun or Deno. Mount it first.
 *
 * @example
 * app.use(requestContext());
 */
export function requestContext(options?: RequestOptions<RequestHead>): MiddlewareHandler;
export function requestContext(...args: unknown[]): unknown {
  return middlewareFrom(middleware, args, 'app.use(requestContext())');
}
