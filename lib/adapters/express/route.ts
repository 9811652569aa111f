import type { IncomingMessage } from 'node:http';
import type { RequestUnit, Route } from '../../http/request-unit';
import { RELEASE } from '../../process-wide';
import { put } from '../../values/data';
import {
  mountPatternOf,
  routePatternOf,
  type ExpressRoute,
  type Layer,
  type Params,
} from './patterns';

const TRACKER = Symbol.for(`${RELEASE}.route`);
const OWN_PARAMS = Symbol.for(`${RELEASE}.params`);

interface Request extends IncomingMessage {
  [TRACKER]?: RouteTracker;
  /** The value of `params`, once that is an accessor. */
  [OWN_PARAMS]?: Params;
  baseUrl?: string;
  params?: Params;
  route?: ExpressRoute;
}

/** A path that a request is inside, from `app.use(path, …)`. */
export interface Mount {
  readonly outer: Mount | undefined;
  readonly baseUrl: string;
  /** Missing where the hook on `Layer` did not see the mount. */
  readonly layer: Layer | undefined;
  /** As they were matched, before any `param` callback changed them. */
  readonly asMatched: Params;
  /** Those of the outer mounts too. */
  readonly params: Params;
}

const NONE: Params = {};
const TOP: Mount = {
  outer: undefined,
  baseUrl: '',
  layer: undefined,
  asMatched: NONE,
  params: NONE,
};

export function trackerOf(req: object): RouteTracker | undefined {
  return (req as Request)[TRACKER];
}

/** Express 5's parameters have no prototype, and a spread of such an object is slow. */
function copyOf(params: Params | undefined): Params {
  const names = params ? Object.keys(params) : [];
  if (!params || names.length === 0) return NONE;
  const copy: Params = {};
  for (const name of names) put(copy, name, params[name]);
  return copy;
}

function patternOf({ outer, baseUrl, layer, asMatched }: Mount): string | undefined {
  if (!outer) return '';
  const before = patternOf(outer);
  const own = mountPatternOf(baseUrl.slice(outer.baseUrl.length), layer, asMatched);
  return before === undefined || own === undefined ? undefined : before + own;
}

/**
 * A secret parameter must be masked before any code can log the path,
 * and that includes `param` callbacks and routers from a copy of Express that is not hooked yet.
 */
const PARAMS: PropertyDescriptor & ThisType<Request> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[OWN_PARAMS];
  },
  set(params: Params | undefined) {
    this[OWN_PARAMS] = params;
    this[TRACKER]?.setParams(params);
  },
};

/** Tells the request's tracker, once it has one, about each assignment to `req.params`. */
export function watchParams(req: Request): void {
  if (OWN_PARAMS in req) return;
  const own = Object.getOwnPropertyDescriptor(req, 'params');
  // What the application has defined in its own way stays. Each layer still looks at its value.
  if (own && !(own.writable && own.configurable)) return;
  req[OWN_PARAMS] = req.params;
  Object.defineProperty(req, 'params', PARAMS);
}

/**
 * `Object.defineProperty(req, 'params', { value })` leaves an ordinary property writable, but makes
 * an accessor read-only. Call this before a router goes on, as it would throw.
 */
export function keepParamsWritable(req: Request): void {
  if (OWN_PARAMS in req && Object.getOwnPropertyDescriptor(req, 'params')?.writable === false)
    Reflect.defineProperty(req, 'params', { writable: true });
}

/** A library that routes by itself may assign a route of its own, whose secrets count too. */
const ROUTE: PropertyDescriptor & ThisType<Request> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[TRACKER]?.expressRoute;
  },
  set(route: ExpressRoute | undefined) {
    this[TRACKER]?.setRoute(route);
  },
};

/**
 * Notes the mounts and the route of one request as it goes. They cannot be read at the end, because
 * Express forgets `baseUrl` and `params` as an error leaves a router.
 */
export class RouteTracker {
  mount = TOP;
  /** The value of `req.route`. */
  expressRoute: ExpressRoute | undefined;
  /** The value of `req.params` that was seen last. */
  private params: Params | undefined = undefined;
  private asMatched = NONE;
  /** Whether the layer that runs is inside a route. `req.route` stays set after a route has passed. */
  private isInRoute = false;
  private last:
    { expressRoute: ExpressRoute; mount: Mount; route?: Route; earlier?: Route } | undefined =
    undefined;

  /** `onMatch` is called each time that a router has chosen a layer, before the layer runs. */
  constructor(
    private readonly req: Request,
    private readonly request: RequestUnit,
    private readonly onMatch: (req: IncomingMessage) => void,
  ) {
    req[TRACKER] = this;
    request.findRoute = this.findRoute.bind(this);
    // The adapter may be inside a mount or a route.
    this.noteParams(req.params);
    this.followBaseUrl(undefined);
    this.noteRoute((this.expressRoute = req.route));
    watchParams(req);
    Object.defineProperty(req, 'route', ROUTE);
  }

  setRoute(route: ExpressRoute | undefined): void {
    this.expressRoute = route;
    // One of Express's own is noted in a moment, with its parameters.
    if (!route?.stack) this.noteRoute(route);
  }

  /** A router assigns `req.params` when it has chosen a layer, just after `req.route`. */
  setParams(params: Params | undefined): void {
    const { req } = this;
    this.followBaseUrl(undefined);
    this.noteParams(params);
    if (this.expressRoute !== this.last?.expressRoute) this.noteRoute(this.expressRoute);
    this.onMatch(req);
  }

  enterLayer(layer: Layer): void {
    const { params } = this.req;
    // Some validators define `params` anew, and then its assignments go unseen.
    if (params !== this.params) this.noteParams(params);
    this.followBaseUrl(layer);
    this.noteRoute(layer.route);
    this.isInRoute = 'method' in layer;
  }

  /** A middleware has called `next`, so the request is back in the router that ran it. */
  returnTo(mount: Mount): void {
    this.mount = mount;
  }

  /** For a route that is only how a framework on Express runs a middleware. */
  forgetRoute(): void {
    const { last } = this;
    if (last && this.isInRoute) last.route = last.earlier;
  }

  private findRoute(): Route | undefined {
    return this.last?.route;
  }

  private noteParams(params: Params | undefined): void {
    this.params = params;
    const asMatched = (this.asMatched = copyOf(params));
    if (asMatched !== NONE) this.request.noteRoute({ pattern: undefined, params: () => asMatched });
  }

  private followBaseUrl(layer: Layer | undefined): void {
    const { baseUrl = '' } = this.req;
    let outer = this.mount;
    while (outer.outer && outer.baseUrl.length > baseUrl.length) outer = outer.outer;
    this.mount = outer;
    if (outer.baseUrl.length === baseUrl.length) return;
    const params = { ...outer.params, ...this.params };
    this.mount = {
      outer,
      baseUrl,
      layer: layer?.route ? undefined : layer,
      asMatched: this.asMatched,
      params,
    };
    // A short value in a part of a segment, as in `/bot:token`, is found only by its place.
    if (this.asMatched !== NONE)
      this.request.noteRoute({ pattern: patternOf(this.mount), params: () => params });
  }

  private noteRoute(expressRoute: ExpressRoute | undefined): void {
    const { mount, last, params } = this;
    if (!expressRoute || (expressRoute === last?.expressRoute && mount === last.mount)) return;
    const before = patternOf(mount);
    const own = routePatternOf(expressRoute, this.req.url ?? '');
    const pattern =
      before === undefined || own === undefined
        ? undefined
        : before + (before && own === '/' ? '' : own);
    const route = { pattern, params: (): Params => ({ ...mount.params, ...params }) };
    this.last = { expressRoute, mount, route, earlier: last?.route };
    this.request.noteRoute(route);
  }
}
