import type { IncomingMessage } from 'node:http';
import { types } from 'node:util';
import type { Scope } from '../../context/scope';
import { currentScope, markAsNext, resumeIn } from '../../context/store';
import { requestOf } from '../../http/node-request';
import { pathOf } from '../../http/paths';
import { currentRequest, type RequestUnit } from '../../http/request-unit';
import { patchOnce, wrapFunction, type Around } from '../../patch';
import { RELEASE } from '../../process-wide';
import { decode, type ExpressRoute, type Layer } from './patterns';
import { keepParamsWritable, RouteTracker, trackerOf, watchParams, type Mount } from './route';

// Express runs each middleware and handler through a `Layer`. Our hook there keeps a request in its
// own context whoever calls `next`, and shows each error and mount. A request with no unit of work
// passes untouched.

export type Next = (error?: unknown) => void;

interface Router {
  stack?: Layer[];
  params?: Record<string, unknown[]>;
}

interface Request extends IncomingMessage {
  next?: Next;
  app?: { _router?: Router; router?: Router };
  route?: ExpressRoute;
}

const STAND_IN = Symbol.for(`${RELEASE}.next`);

/** A router's `next`, or our function for it. */
type KnownNext = Next & { [STAND_IN]?: StandIn };

/** Our one function for a router's `next`, so that all of its middleware still get the same one. */
interface StandIn {
  readonly next: Next;
  readonly request: RequestUnit;
  /** The context of the middleware that was given it last. */
  scope: Scope;
  /** Whether that middleware was given an error. If it passes none on, it has recovered. */
  hasError: boolean;
}

const isError = (given: unknown): boolean =>
  Boolean(given) && given !== 'route' && given !== 'router';

function makeStandIn(original: KnownNext, req: Request, request: RequestUnit): StandIn {
  const tracker = trackerOf(req);
  const mount: Mount | undefined = tracker?.mount;
  function next(this: unknown, ...args: [error?: unknown]): void {
    const [error] = args;
    if (isError(error)) request.passError(error);
    else if (standIn.hasError) request.passError(undefined);
    if (mount) tracker?.returnTo(mount);
    keepParamsWritable(req);
    return resumeIn(standIn.scope, () => original.apply(this, args));
  }
  const standIn: StandIn = {
    next: markAsNext(next),
    request,
    scope: currentScope(),
    hasError: false,
  };
  original[STAND_IN] = (next as KnownNext)[STAND_IN] = standIn;
  return standIn;
}

/** The `next` to give to a middleware that runs now. */
function nextFor(original: KnownNext, req: Request, request: RequestUnit, hasError: boolean): Next {
  if (typeof original !== 'function') return original;
  const known = original[STAND_IN];
  const standIn = known?.request === request ? known : makeStandIn(original, req, request);
  standIn.scope = currentScope();
  standIn.hasError = hasError;
  // `res.render` and `res.sendFile` give their errors to `req.next`.
  if (req.next === original) req.next = standIn.next;
  return standIn.next;
}

/** `reqAt` is 0 for `handleRequest(req, res, next)`, and 1 for `handleError(error, req, res, next)`. */
const runLayer =
  (reqAt: 0 | 1): Around<Layer> =>
  (handle, layer, args) => {
    const req = args[reqAt] as Request;
    const request = requestOf(req);
    if (!request) return handle.apply(layer, args);
    if (reqAt === 1) request.passError(args[0]);
    // A router from another copy of Express has layers of its own.
    hookRouter(layer.handle as Router);
    return request.proceed(() => {
      args[reqAt + 2] = nextFor(args[reqAt + 2] as Next, req, request, reqAt === 1);
      trackerOf(req)?.enterLayer(layer);
      return handle.apply(layer, args);
    });
  };

/** A `param` callback runs between layers, and its error may go straight to the router's end. */
const runParamCallback: Around = (callback, self, args) => {
  const req = args[0] as Request;
  const request = requestOf(req);
  if (!request) return callback.apply(self, args);
  const fail = (error: unknown): never => {
    request.passError(error);
    throw error;
  };
  return request.proceed(() => {
    args[2] = nextFor(args[2] as Next, req, request, false);
    try {
      const result = callback.apply(self, args);
      // Any other thenable, such as a query builder, would be started by `then`.
      return types.isPromise(result) ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  });
};

/** So may the error of a parameter that cannot be decoded, as in `/orders/%E0`. */
const runMatch: Around = (match, layer, args) => {
  try {
    return match.apply(layer, args);
  } catch (error) {
    currentRequest()?.passError(error);
    throw error;
  }
};

/** By list of `param` callbacks, how many of them are wrapped. More may be added at any time. */
const wrappedCounts = new WeakMap<unknown[], number>();

function wrapParamCallbacks({ params }: Router): void {
  for (const name in params) {
    const all = params[name] as object[];
    for (let at = wrappedCounts.get(all) ?? 0; at < all.length; at++) {
      all[at] = wrapFunction(all[at] as object, runParamCallback);
      wrappedCounts.set(all, at + 1);
    }
  }
}

const knownRouters = new WeakSet<Router>();

/**
 * The routers that start with the adapter. Their requests get the accessor for `params`
 * before a router assigns that: turning a property into an accessor later makes V8 keep the whole
 * request as a dictionary, which costs a tenth of its time.
 */
const startWithAdapter = new WeakSet<Router>();

/** Whether each request meets `adapter` before any code of the application's. */
function startsWith({ app }: Request, router: Router, adapter: unknown): boolean {
  // Express 4 has two layers of its own first.
  const first = router.stack?.[app?._router ? 2 : 0];
  return first?.handle === adapter && (first?.slash ?? first?.regexp?.fast_slash) === true;
}

/** Hooks the copy of Express that a router or a route is from. Anything else is left alone. */
function hookRouter(router: Router | undefined): void {
  const layer = router?.stack?.[0];
  if (!layer || knownRouters.has(router)) return;
  knownRouters.add(router);
  for (const name of ['handleRequest', 'handle_request']) patchOnce(layer, name, runLayer(0));
  for (const name of ['handleError', 'handle_error']) patchOnce(layer, name, runLayer(1));
  patchOnce<Router>(router, 'handle', (handle, self, args) => {
    wrapParamCallbacks(self);
    const req = args[0] as Request;
    if (startWithAdapter.has(self)) watchParams(req);
    keepParamsWritable(req);
    return handle.apply(self, args);
  });
  wrapParamCallbacks(router);
}

/** Express 4 throws when `router` is read. */
const routerOf = ({ app }: Request): Router | undefined => app?._router ?? app?.router;

/** Hooks the Express that serves `req` now. A sub-application may be from another copy. */
function hookExpressOf(req: Request): void {
  hookRouter(routerOf(req));
  hookRouter(req.route);
}

/** Follows a request through Express, from the adapter on. `next` is the adapter's own. */
export function followRequest(
  req: Request,
  request: RequestUnit,
  next: Next,
  adapter: unknown,
): void {
  if (trackerOf(req)) return;
  hookExpressOf(req);
  // `match` runs for every route of every request, so it is hooked only once a path can fail there.
  const router = routerOf(req);
  const path = pathOf(req.url ?? '');
  if (path.includes('%') && decode(path) === path) patchOnce(router?.stack?.[0], 'match', runMatch);
  if (router && startsWith(req, router, adapter)) startWithAdapter.add(router);
  new RouteTracker(req, request, hookExpressOf);
  // The adapter is inside a route, whose layer has run already.
  if (req.next && req.next !== next) nextFor(req.next, req, request, false);
}
