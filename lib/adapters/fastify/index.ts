import type { FastifyInstance, FastifyPluginCallback, FastifyRequest } from 'fastify';
import { unescape } from 'node:querystring';
import { openRequest, requestOf } from '../../http/node-request';
import { RequestSettings, type RequestHead, type RequestOptions } from '../../http/options';
import { pathOf } from '../../http/paths';
import type { Route } from '../../http/request-unit';
import { watchEarlyAnswers } from '../../http/servers';
import { rootChild } from '../../logger/log';
import { isRequestId } from '../../propagation/ids';
import { extraServersOf, idOptionsOf, prepareRoute } from './internals';
import { FastifyLog } from './log';

export type { RequestOptions };

declare module 'fastify' {
  // Fastify reserves `logLevel` in its typings of every plug-in's options, but leaves it to ours.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the same parameters
  interface FastifyRegister<T, RawServer, TypeProviderDefault, LoggerDefault> {
    (plugin: typeof requestContext, options: RequestOptions): T;
  }
}

/** What Fastify makes when it is told nothing, such as `req-1a`. Every process has the same ones. */
const DEFAULT_ID = /^req-[0-9a-z]{1,6}$/;

function routeOf(request: FastifyRequest): Route | undefined {
  const pattern = request.routeOptions.url;
  return pattern === undefined
    ? undefined
    : { pattern, params: () => ({ ...(request.params as object) }) };
}

/** The parameters of a request that has reached no hook, by Fastify's own router. */
function paramsOf(app: FastifyInstance, { method = 'GET', url = '/' }: RequestHead): Route {
  // The router refuses a segment that is too long or badly escaped, so a number stands in for it.
  const segments = pathOf(url).split('/');
  const standIns = segments.map((each, at) =>
    each.length > 64 || each.includes('%') ? `~${at}` : each,
  );
  const find = (path: string): object | undefined => app.findRoute?.({ method, url: path })?.params;
  let found: object | undefined;
  try {
    found = find(standIns.join('/')) ?? find(pathOf(url));
  } catch {
    // A constraint of the application's needs the whole request.
  }
  const real = (value: unknown): unknown =>
    unescape(segments[standIns.indexOf(value as string)] ?? String(value));
  const params = Object.fromEntries(
    Object.entries(found ?? {}).map(([name, value]) => [name, real(value)]),
  );
  return { pattern: undefined, params: () => params };
}

function hookRequests(app: FastifyInstance, settings: RequestSettings): void {
  const { hasOwnIds, header } = idOptionsOf(app);
  const distrustedHeader = settings.options.trustIds === false ? header : undefined;
  app.addHook('onRequest', (request, reply, done) => {
    const fastifyId = String(request.id);
    // `setGenReqId` and an earlier hook leave no option behind, only another kind of ID.
    const isOwn = hasOwnIds || !DEFAULT_ID.test(fastifyId);
    const isDistrusted = distrustedHeader && request.headers[distrustedHeader] === fastifyId;
    const ownId = isOwn && !isDistrusted && isRequestId(fastifyId) ? fastifyId : undefined;
    const unit = openRequest(request.raw, reply.raw, settings, { ownId });
    unit.findRoute = routeOf.bind(undefined, request);
    unit.noteRoute();
    const writer = prepareRoute(request, reply);
    request.log = reply.log = FastifyLog.replace(request.log, writer, request.id, unit);
    if (!isOwn) request.id = unit.requestId;
    unit.enter(done);
  });
  app.addHook('onError', (request, _reply, error, done) => {
    requestOf(request.raw)?.recordError(error);
    done();
  });
}

function replaceLoggers(app: FastifyInstance): void {
  // Without a logger of its own, Fastify has one that does nothing, and has no level.
  if (app.log.level === undefined) {
    app.log = FastifyLog.replace(app.log, rootChild);
    return;
  }
  // The factory is asked before any hook, for the line `incoming request`.
  const factory = app.childLoggerFactory;
  app.setChildLoggerFactory(function (this: FastifyInstance, ...args) {
    const [id] = Object.values<unknown>(args[1]);
    return FastifyLog.replace(factory.apply(this, args), rootChild, id);
  });
}

/** Fastify answers some requests before any hook: a URL that it refuses, and any while it closes. */
function watchServersOf(app: FastifyInstance, settings: RequestSettings): void {
  // Inside another plug-in, we serve that plug-in's routes alone.
  if (!Object.hasOwn(app, 'server')) return;
  const guessRoute = (head: RequestHead): Route => paramsOf(app, head);
  watchEarlyAnswers(app.server, settings, guessRoute);
  app.addHook('onListen', (done) => {
    for (const server of extraServersOf(app)) watchEarlyAnswers(server, settings, guessRoute);
    done();
  });
}

/**
 * A Fastify plug-in that makes each request a unit of work, and Fastify's loggers write through `log`.
 * Register it first.
 *
 * @example
 * app.register(requestContext, { skip: ['/health'] });
 */
export const requestContext: FastifyPluginCallback<RequestOptions> = (app, options, ready) => {
  if (typeof app?.addHook !== 'function')
    throw new TypeError(
      'winston-scope: under Fastify, requestContext is a plug-in, which Fastify calls. ' +
        'Write app.register(requestContext, options).',
    );
  let settings: RequestSettings;
  const [major = 0, minor = 0] = String(app.version).split('.').map(Number);
  if (major < 4 || (major === 4 && minor < 23))
    return ready(
      new Error(`winston-scope/fastify needs Fastify 4.23 or later, not ${app.version}.`),
    );
  try {
    settings = new RequestSettings(options);
  } catch (error) {
    return ready(error as Error);
  }
  replaceLoggers(app);
  hookRequests(app, settings);
  watchServersOf(app, settings);
  ready();
};

// The hooks are for the whole application, not for a scope of the plug-in's own.
Object.assign(requestContext, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'winston-scope',
});
