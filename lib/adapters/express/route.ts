import type { IncomingMessage } from 'node:http';
import type { Route } from '../../http/access';

// Express keeps no mount patterns, and forgets `baseUrl` and `params` as an error leaves a router.
// So the route is noted as Express assigns it, and each mount as the request enters it.

const TRACKER = Symbol('route');

type Params = Record<string, unknown>;

interface Mount {
  readonly baseUrl: string;
  readonly pattern: string;
  readonly params: Params;
}

interface Tracked extends IncomingMessage {
  [TRACKER]: RouteTracker;
  params?: Params;
  baseUrl?: string;
  route?: { path: unknown };
}

const ROOT: Mount = { baseUrl: '', pattern: '', params: {} };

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

/** A property of the request that its tracker holds, and so hears of each assignment. */
function watched(name: 'route' | 'baseUrl', note: 'noteRoute' | 'noteMount'): PropertyDescriptor {
  return {
    configurable: true,
    enumerable: true,
    get(this: Tracked): unknown {
      return this[TRACKER].held[name];
    },
    set(this: Tracked, value: never) {
      this[TRACKER].held[name] = value;
      this[TRACKER][note]();
    },
  };
}

const ROUTE = watched('route', 'noteRoute');
const BASE_URL = watched('baseUrl', 'noteMount');

/** Follows one request through Express's routers. */
export class RouteTracker {
  matched: Route | undefined = undefined;
  readonly held: Pick<Tracked, 'route' | 'baseUrl'> = { route: undefined, baseUrl: undefined };
  /** The mounts that the request is inside, outermost first. */
  private readonly mounts: Mount[] = [];
  private readonly req: Tracked;

  constructor(
    request: IncomingMessage,
    private readonly onMatch: (route: Route) => void,
  ) {
    const req = (this.req = request as Tracked);
    const { route } = req;
    req[TRACKER] = this;
    Object.defineProperty(req, 'route', ROUTE);
    this.noteMount();
    req.route = route;
  }

  static of(req: IncomingMessage): RouteTracker | undefined {
    return (req as Tracked)[TRACKER];
  }

  /** For routers whose layers are not hooked. It slows every use of the request down a little. */
  watchMounts(): void {
    this.held.baseUrl = this.req.baseUrl;
    Object.defineProperty(this.req, 'baseUrl', BASE_URL);
  }

  /** Catches up with the request's `baseUrl`, and gives the number of mounts around that. */
  noteMount(): number {
    const { mounts } = this;
    const baseUrl = this.req.baseUrl ?? '';
    while ((mounts.at(-1) ?? ROOT).baseUrl.length > baseUrl.length) mounts.pop();
    const outer = mounts.at(-1) ?? ROOT;
    if (baseUrl.length === outer.baseUrl.length) return mounts.length;
    const params = this.req.params ?? {};
    const pattern = outer.pattern + patternOf(baseUrl.slice(outer.baseUrl.length), params);
    const mount = { baseUrl, pattern, params: { ...outer.params, ...params } };
    mounts.push(mount);
    this.onMatch({ pattern, params: () => mount.params });
    return mounts.length - 1;
  }

  /** Leaves all mounts but that many. */
  leave(outerMounts: number): void {
    while (this.mounts.length > outerMounts) this.mounts.pop();
  }

  /** Express assigns a route twice, the second time with its parameters in place. */
  noteRoute(): void {
    const { route } = this.held;
    if (!route) return;
    this.noteMount();
    const { params } = this.req;
    const mount = this.mounts.at(-1);
    const path = mount && route.path === '/' ? '' : String(route.path);
    const pattern = (mount?.pattern ?? '') + path;
    this.matched = { pattern, params: () => ({ ...mount?.params, ...params }) };
    this.onMatch(this.matched);
  }
}
