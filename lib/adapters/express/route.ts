import type { IncomingMessage } from 'node:http';
import type { Route } from '../../http/access';

// Express keeps no mount patterns, and forgets `baseUrl` and `params` as an error leaves a router.
// So the route is noted as Express assigns it, through accessors on this one request.

const TRACK = Symbol('route');

type Params = Record<string, unknown>;

interface Track {
  readonly onMatch: (route: Route) => void;
  route: { path: unknown } | undefined;
  /** The mounts that the request is inside, outermost first. */
  readonly mounts: {
    readonly baseUrl: string;
    readonly pattern: string;
    readonly params: Params;
  }[];
  baseUrl: string | undefined;
  matched: { readonly pattern: string; readonly mountParams: Params; params: Params } | undefined;
}

interface Tracked extends IncomingMessage {
  [TRACK]: Track;
  params?: Params;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** Turns `/users/42` back into `/users/:id`, given the parameters that it matched. */
function patternOf(matched: string, params: Params): string {
  const segments = matched.split('/');
  let end = segments.length;
  for (const [name, value] of Object.entries(params).reverse()) {
    const at = segments
      .slice(0, end)
      .map(decode)
      .lastIndexOf(value as string);
    if (at !== -1) segments[(end = at)] = `:${name}`;
  }
  return segments.join('/');
}

function routeOf({ pattern, mountParams, params }: NonNullable<Track['matched']>): Route {
  return { pattern, params: () => ({ ...mountParams, ...params }) };
}

const BASE_URL: PropertyDescriptor & ThisType<Tracked> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[TRACK].baseUrl;
  },
  set(baseUrl: string | undefined) {
    const { mounts } = this[TRACK];
    const length = baseUrl?.length ?? 0;
    this[TRACK].baseUrl = baseUrl;
    while ((mounts.at(-1)?.baseUrl.length ?? 0) > length) mounts.pop();
    const outer = mounts.at(-1) ?? { baseUrl: '', pattern: '', params: {} };
    if (!baseUrl || length === outer.baseUrl.length) return;
    const params = this.params ?? {};
    const pattern = outer.pattern + patternOf(baseUrl.slice(outer.baseUrl.length), params);
    const mount = { baseUrl, pattern, params: { ...outer.params, ...params } };
    mounts.push(mount);
    this[TRACK].onMatch({ pattern, params: () => mount.params });
  },
};

const ROUTE: PropertyDescriptor & ThisType<Tracked> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[TRACK].route;
  },
  set(route: Track['route']) {
    const track = this[TRACK];
    track.route = route;
    if (!route) return;
    const mount = track.mounts.at(-1);
    const path = mount && route.path === '/' ? '' : String(route.path);
    // Express assigns it twice, the second time with the route's parameters in place.
    track.matched = {
      pattern: (mount?.pattern ?? '') + path,
      mountParams: mount?.params ?? {},
      params: this.params ?? {},
    };
    track.onMatch(routeOf(track.matched));
  },
};

/** Starts noting a request's route, and returns the function that tells it. */
export function trackRoute(
  request: IncomingMessage,
  onMatch: Track['onMatch'],
): () => Route | undefined {
  const req = request as Tracked & Pick<Track, 'route' | 'baseUrl'>;
  const { baseUrl, route } = req;
  const track: Track = {
    onMatch,
    route: undefined,
    mounts: [],
    baseUrl: undefined,
    matched: undefined,
  };
  req[TRACK] = track;
  Object.defineProperty(req, 'baseUrl', BASE_URL);
  Object.defineProperty(req, 'route', ROUTE);
  req.baseUrl = baseUrl;
  req.route = route;
  return () => track.matched && routeOf(track.matched);
}
