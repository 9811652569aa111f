import type { IncomingMessage, ServerResponse } from 'node:http';
import { openRequest } from '../http/node-request';
import { RequestSettings, type RequestOptions } from '../http/options';
import type { RequestUnit, Route } from '../http/request-unit';
import { middlewareFrom } from '../http/uncalled';
import { patch } from '../patch';

export type { RequestOptions };

interface KoaContext {
  /** Node's request. */
  req: IncomingMessage;
  /** Node's response. */
  res: ServerResponse;
  /** Koa's handler for an error that no middleware caught. */
  onerror(error: Error): void;
}

type Pattern = string | RegExp;

/** One of `@koa/router`'s routes. With no methods, it is a middleware from `router.use`. */
interface Layer {
  readonly path: Pattern;
  readonly methods?: readonly string[];
}

const MATCH = Symbol('match');

/** Koa's context, with what `@koa/router` and `koa-mount` leave on it. */
interface Routed extends KoaContext {
  readonly method: string;
  readonly path: string;
  mountPath?: string;
  readonly matched?: readonly Layer[];
  readonly params?: unknown;
  _matchedRoute?: Pattern;
  /** One object, so that a context which inherits from this one shares it. */
  [MATCH]: {
    assigned: Pattern | undefined;
    route: Route | undefined;
    /** Each mount that the request has entered, with the path that it had before. */
    readonly mounts: { prefix: string; pathBefore: string }[];
    readonly request: RequestUnit;
  };
}

/** The prefixes of all the mounts that `ctx` is in. Those that it has left no longer fit its path. */
function mountOf(ctx: Routed): string {
  let { path } = ctx;
  let mounted = '';
  for (const { prefix, pathBefore } of ctx[MATCH].mounts.toReversed()) {
    if (!pathBefore.startsWith(prefix) || (pathBefore.slice(prefix.length) || '/') !== path)
      continue;
    mounted = prefix.replace(/\/$/, '') + mounted;
    path = pathBefore;
  }
  return mounted;
}

/** The router also assigns the path of each `router.use`. For that, this gives the route behind it. */
function routePatternOf({ matched, method }: Routed, assigned: Pattern): Pattern | undefined {
  const layers: readonly Layer[] = Array.isArray(matched) ? matched : [];
  const isRoute = ({ methods }: Layer): boolean => methods?.includes(method) ?? false;
  const at = layers.findLastIndex(({ path }) => path === assigned);
  if (at === -1 || layers.some((layer) => layer.path === assigned && isRoute(layer)))
    return assigned;
  return (layers.slice(at).find(isRoute) ?? layers.findLast(isRoute))?.path;
}

function routeOf(ctx: Routed, pattern: Pattern | undefined): Route {
  const params = (): unknown => ctx.params;
  if (typeof pattern !== 'string') return { pattern: undefined, params };
  const mount = mountOf(ctx);
  return { pattern: mount && pattern === '/' ? mount : mount + pattern, params };
}

/** Notes the route as the router assigns it, before the handler logs. */
const MATCHED_ROUTE: PropertyDescriptor & ThisType<Routed> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[MATCH].assigned;
  },
  set(assigned: Pattern | undefined) {
    const match = this[MATCH];
    match.assigned = assigned;
    if (assigned === undefined) return;
    const pattern = routePatternOf(this, assigned);
    // The path of a `router.use` may have secret parameters of its own.
    if (pattern !== assigned) match.request.noteRoute(routeOf(this, assigned));
    match.route = routeOf(this, pattern);
    match.request.noteRoute(match.route);
  },
};

/** `koa-mount` assigns its prefix just before it takes that off the path. */
const MOUNT_PATH: PropertyDescriptor & ThisType<Routed> = {
  configurable: true,
  get(): unknown {
    return this[MATCH].mounts.at(-1)?.prefix;
  },
  set(prefix: string) {
    this[MATCH].mounts.push({ prefix, pathBefore: this.path });
  },
};

function trackRoute(ctx: Routed, request: RequestUnit): void {
  const { _matchedRoute: assigned, mountPath, path } = ctx;
  const mounts = mountPath ? [{ prefix: mountPath, pathBefore: mountPath + path }] : [];
  ctx[MATCH] = { assigned: undefined, route: undefined, mounts, request };
  Object.defineProperty(ctx, 'mountPath', MOUNT_PATH);
  Object.defineProperty(ctx, '_matchedRoute', MATCHED_ROUTE);
  ctx._matchedRoute = assigned;
  const findRoute = (): Route | undefined => ctx[MATCH].route;
  request.findRoute = findRoute;
}

function middleware(
  options: RequestOptions = {},
): (ctx: KoaContext, next: () => Promise<unknown>) => Promise<void> {
  const settings = new RequestSettings(options);
  return async (ctx, next) => {
    const request = openRequest(ctx.req, ctx.res, settings);
    if (!(MATCH in ctx)) {
      trackRoute(ctx as Routed, request);
      // Koa handles errors after all middleware, so outside our context.
      patch(ctx, 'onerror', (onError, self, args) => {
        if (args[0] && !request.isOver) request.recordError(args[0]);
        return request.enter(() => onError.apply(self, args));
      });
    }
    try {
      // Koa ignores the result, but an earlier middleware may not.
      return (await request.enter(next)) as void;
    } catch (error) {
      request.recordError(error);
      throw error;
    }
  };
}

/**
 * Koa middleware that makes each request a unit of work. Mount it first.
 *
 * @example
 * app.use(requestContext());
 */
export function requestContext(
  options?: RequestOptions,
): (ctx: KoaContext, next: () => Promise<unknown>) => Promise<void>;
export function requestContext(...args: unknown[]): unknown {
  return middlewareFrom(middleware, args, 'app.use(requestContext())');
}
