import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Access, Route } from '../http/access';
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
  /** One object, so that a context which inherits from this one shares it. */
  [MATCHED]: { route: string | RegExp | undefined; readonly access: Access };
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
    return this[MATCHED].route;
  },
  set(route: Routed['_matchedRoute']) {
    this[MATCHED].route = route;
    this[MATCHED].access.noteRoute();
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
    routed[MATCHED] = { route: routed._matchedRoute, access };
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
