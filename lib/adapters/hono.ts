import type { Context, MiddlewareHandler } from 'hono';
import { warnOnce } from '../faults';
import { RequestSettings, type RequestHead, type RequestOptions } from '../http/options';
import type { RequestUnit, Route } from '../http/request-unit';
import { WebExchange } from '../http/web-exchange';
import { middlewareFrom } from '../http/uncalled';

export type { RequestOptions };

/** A route or middleware whose pattern fits the request. */
interface Match {
  method: string;
  path: string;
  handler: { length: number };
}

/**
 * Hono 5 keeps them behind a symbol. Its `hono/route` reads that, but only from the same build of
 * Hono as the application's, which a `require` here would not be.
 */
function matchesOf(req: Context['req'] & { matchedRoutes?: Match[] }): Match[] | undefined {
  if (req.matchedRoutes) return req.matchedRoutes;
  const holders = [req, Object.getPrototypeOf(req) as object];
  const result = holders
    .flatMap((holder) => Object.getOwnPropertySymbols(holder))
    .map((symbol): unknown => Reflect.get(req, symbol))
    .find((value) => Array.isArray(value) && Array.isArray(value[0]));
  return (result as [[[unknown, Match]][]] | undefined)?.[0].map(([[, match]]) => match);
}

/** Hono lists middleware among the matches. */
const isHandler = ({ method, path, handler }: Match): boolean =>
  method !== 'ALL' || !path.endsWith('*') || handler.length < 2;

/** Hono gives the parameters of the match that is running, which may be some middleware's. */
function paramsAt(req: Context['req'], index: number): unknown {
  const running = req.routeIndex;
  req.routeIndex = index;
  try {
    return req.param();
  } catch {
    // Early versions of Hono 4 throw on a parameter that it cannot decode.
    return undefined;
  } finally {
    req.routeIndex = running;
  }
}

/** What Hono has assigned to `c.finalized`, and the index of the match that answered. */
interface Answer {
  finalized: boolean;
  index: number;
}

const ANSWER = Symbol('answer');

type Watched = Context & { [ANSWER]?: Answer };

const FINALIZED: PropertyDescriptor & ThisType<Required<Watched>> = {
  get(): boolean {
    return this[ANSWER].finalized;
  },
  set(finalized: boolean) {
    const answer = this[ANSWER];
    answer.finalized = finalized;
    answer.index = Math.max(answer.index, this.req.routeIndex);
  },
};

/** Hono 5 puts `routeIndex` back as each `next()` returns, so it is noted at the moment of the answer. */
function watchAnswer(c: Watched): void {
  if (c[ANSWER]) return;
  Object.defineProperty(c, ANSWER, { value: { finalized: c.finalized, index: 0 } });
  Object.defineProperty(c, 'finalized', FINALIZED);
}

function routeAt({ req }: Context, matches: Match[], index: number): Route | undefined {
  const match = matches[index];
  return match && { pattern: match.path, params: () => paramsAt(req, index) };
}

/** The request's route: the first handler from the last match that ran. */
function routeOf(c: Watched, matches: Match[]): Route | undefined {
  const from = Math.max(c.req.routeIndex, c[ANSWER]?.index ?? 0);
  return routeAt(
    c,
    matches,
    matches.findIndex((match, at) => at >= from && isHandler(match)),
  );
}

/** Hono does not say when a match starts to run, so the secrets of all that may run are masked now. */
function maskSecrets(c: Context, matches: Match[], request: RequestUnit): void {
  for (const [index, { path, handler }] of matches.entries()) {
    request.noteRoute(routeAt(c, matches, index));
    // A handler that takes no `next` is the last to run.
    if (handler.length < 2 && !path.endsWith('*')) return;
  }
}

const routed = new WeakSet<RequestUnit>();

function followRoute(c: Context, request: RequestUnit): void {
  const matches = matchesOf(c.req);
  if (!matches)
    return warnOnce(
      'hono',
      'This version of Hono shows no routes. winston-scope/hono needs Hono 4 or 5.',
    );
  maskSecrets(c, matches, request);
  // A handler may pass `c.env` on to a request of its own, whose route is not the client's.
  if (routed.has(request)) return;
  routed.add(request);
  request.findRoute = routeOf.bind(undefined, c, matches);
  if (new Set(matches.filter(isHandler).map(({ path }) => path)).size > 1) watchAnswer(c);
}

function middleware(options: RequestOptions<RequestHead> = {}): MiddlewareHandler {
  const settings = new RequestSettings(options);
  return async (c, next) => {
    const exchange = new WebExchange(c.req.raw, c.env, settings);
    const { request } = exchange;
    followRoute(c, request);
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
