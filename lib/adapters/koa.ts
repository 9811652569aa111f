import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Route } from '../http/access';
import { Exchange } from '../http/exchange';
import { RequestSettings, type RequestOptions } from '../http/options';

export type { RequestOptions };

interface KoaContext {
  req: IncomingMessage;
  res: ServerResponse;
  onerror(error: Error): void;
}

const MATCHED = Symbol('matched route');

/** What `@koa/router` leaves on the context. */
interface Routed extends KoaContext {
  _matchedRoute?: string | RegExp;
  [MATCHED]?: string | RegExp;
  params?: unknown;
}

function routeOf({ _matchedRoute: route, params }: Routed): Route | undefined {
  return route ? { pattern: String(route), params: () => params } : undefined;
}

/** Notes the route as the router assigns it, before the handler logs. */
const MATCHED_ROUTE: PropertyDescriptor & ThisType<Routed> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[MATCHED];
  },
  set(route: Routed['_matchedRoute']) {
    this[MATCHED] = route;
    Exchange.find(this.req)?.access.noteRoute();
  },
};

/**
 * Koa middleware that makes each request a unit of work. Mount it first.
 *
 * @example
 * app.use(requestContext());
 */
export function requestContext(
  options: RequestOptions = {},
): (ctx: KoaContext, next: () => Promise<unknown>) => Promise<void> {
  const settings = new RequestSettings(options);
  return async (ctx, next) => {
    const exchange = Exchange.of(ctx.req, ctx.res, settings);
    const { access } = exchange;
    const routed = ctx as Routed;
    access.findRoute = routeOf.bind(undefined, routed);
    routed[MATCHED] = routed._matchedRoute;
    Object.defineProperty(ctx, '_matchedRoute', MATCHED_ROUTE);
    // Koa handles errors after all middleware, so outside our context.
    const onError = ctx.onerror.bind(ctx);
    const onErrorWithin = (error: Error): void => {
      if (error && !access.isOver) exchange.recordError(error);
      access.enter(() => onError(error));
    };
    ctx.onerror = onErrorWithin;
    try {
      await access.enter(next);
    } catch (error) {
      exchange.recordError(error);
      throw error;
    }
  };
}
