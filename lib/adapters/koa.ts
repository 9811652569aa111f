import type { IncomingMessage, ServerResponse } from 'node:http';
import { Exchange } from '../http/exchange';
import { RequestSettings, type RequestOptions } from '../http/options';

export type { RequestOptions };

interface KoaContext {
  req: IncomingMessage;
  res: ServerResponse;
  onerror(error: Error): void;
}

/** What `@koa/router` leaves on the context. */
interface Routed {
  _matchedRoute?: string | RegExp;
  params?: unknown;
}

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
    access.findRoute = () => {
      const { _matchedRoute: route, params } = ctx as Routed;
      return route ? { pattern: String(route), params: () => params } : undefined;
    };
    let matched = (ctx as Routed)._matchedRoute;
    Object.defineProperty(ctx, '_matchedRoute', {
      get: () => matched,
      set: (route: typeof matched) => ((matched = route), access.noteRoute()),
      enumerable: true,
      configurable: true,
    });
    // Koa handles errors after all middleware, so outside our context.
    const onError = ctx.onerror.bind(ctx);
    ctx.onerror = (error) => {
      if (error && !access.isOver) exchange.recordError(error);
      access.enter(() => onError(error));
    };
    try {
      await access.enter(next);
    } catch (error) {
      exchange.recordError(error);
      throw error;
    }
  };
}
