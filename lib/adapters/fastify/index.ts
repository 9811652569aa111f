import type { FastifyPluginCallback, FastifyRequest } from 'fastify';
import type { Route } from '../../http/access';
import { Exchange } from '../../http/exchange';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { rootChild } from '../../logger/log';
import { prepareRoute } from './internals';
import { FastifyLog } from './log';

export type { RequestOptions };

declare module 'fastify' {
  // Fastify reserves `logLevel` in its typings of every plug-in's options, but leaves it to ours.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the same parameters
  interface FastifyRegister<T, RawServer, TypeProviderDefault, LoggerDefault> {
    (plugin: typeof requestContext, options: RequestOptions): T;
  }
}

function routeOf(request: FastifyRequest): Route | undefined {
  const pattern = request.routeOptions.url;
  return pattern === undefined
    ? undefined
    : { pattern, params: () => ({ ...(request.params as object) }) };
}

/**
 * A Fastify plug-in that makes each request a unit of work, and Fastify's loggers write through `log`.
 * Register it first.
 *
 * @example
 * app.register(requestContext, { skip: ['/health'] });
 */
export const requestContext: FastifyPluginCallback<RequestOptions> = (app, options, ready) => {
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
  // Without a logger of its own, Fastify has one that does nothing, and has no level.
  if (app.log.level === undefined) app.log = new FastifyLog(rootChild);
  // This one is asked before any hook, for the line `incoming request`.
  else app.setChildLoggerFactory(() => new FastifyLog(rootChild));
  app.addHook('onRequest', (request, reply, done) => {
    const { access } = Exchange.of(request.raw, reply.raw, settings);
    access.findRoute = routeOf.bind(undefined, request);
    access.noteRoute();
    request.id = access.requestId;
    request.log = reply.log = new FastifyLog(prepareRoute(request, reply), access);
    access.enter(done);
  });
  app.addHook('onError', (request, _reply, error, done) => {
    Exchange.find(request.raw)?.recordError(error);
    done();
  });
  ready();
};

// The hooks are for the whole application, not for a scope of the plug-in's own.
Object.assign(requestContext, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'winston-scope',
});
