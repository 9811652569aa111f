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
  params: Params | undefined;
  /** A copy of `params`, as a `param` callback may change them before their mount is entered. */
  asMatched: Params | undefined;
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

/** Turns `/users/42` back into `/users/:id`, given the parameters that it and its outer mounts matched. */
function patternOf(matched: string, params: Params, outer: Params): string {
  const segments = matched.split('/');
  let end = segments.length;
  for (const [name, given] of Object.entries(params).reverse()) {
    if (!given) continue;
    const value = ([given].flat() as string[]).join('/');
    const texts = segments.slice(0, end).map(decode);
    let at = texts.lastIndexOf(value);
    // It may be a part of a segment, as in `/bot:token`.
    if (at === -1 && outer[name] !== given)
      at = texts.findLastIndex((text) => text.includes(value));
    const text = texts[at];
    if (text === undefined) continue;
    const start = text.lastIndexOf(value);
    segments[at] = `${text.slice(0, start)}:${name}${text.slice(start + value.length)}`;
    end = start === 0 ? at : at + 1;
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
    // Some validators define `params` anew, and then its assignments go unseen.
    const asMatched = (params === this[TRACK].params && this[TRACK].asMatched) || params;
    const pattern =
      outer.pattern + patternOf(baseUrl.slice(outer.baseUrl.length), asMatched, outer.params);
    const mount = { baseUrl, pattern, params: { ...outer.params, ...params } };
    mounts.push(mount);
    this[TRACK].onMatch({ pattern, params: () => mount.params });
  },
};

const PARAMS: PropertyDescriptor & ThisType<Tracked> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[TRACK].params;
  },
  set(params: Params | undefined) {
    const track = this[TRACK];
    track.params = params;
    track.asMatched = params && Object.keys(params).length > 0 ? { ...params } : undefined;
    if (track.asMatched) track.onMatch({ pattern: undefined, params: () => params });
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
  const { baseUrl, params, route } = req;
  const track: Track = {
    onMatch,
    route: undefined,
    mounts: [],
    baseUrl: undefined,
    params: undefined,
    asMatched: undefined,
    matched: undefined,
  };
  req[TRACK] = track;
  Object.defineProperty(req, 'baseUrl', BASE_URL);
  Object.defineProperty(req, 'params', PARAMS);
  Object.defineProperty(req, 'route', ROUTE);
  req.params = params;
  req.baseUrl = baseUrl;
  req.route = route;
  return () => track.matched && routeOf(track.matched);
}
