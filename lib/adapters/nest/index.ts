import {
  Module,
  type DynamicModule,
  type FactoryProvider,
  type ModuleMetadata,
  type OnModuleInit,
  type Provider,
} from '@nestjs/common';
import {
  ExternalContextCreator,
  HttpAdapterHost,
  MetadataScanner,
  ModulesContainer,
} from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import type { IncomingMessage } from 'node:http';
import { check, checkOptions, FUNCTION, type Rule } from '../../checks';
import { warnOnce } from '../../faults';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { inOwnRequest } from '../../http/node-request';
import { patch, wrapFunction } from '../../patch';
import { isThenable } from '../../values/kinds';
import { requestContext as expressMiddleware } from '../express';
import { trackerOf } from '../express/route';
import { requestContext as fastifyPlugin } from '../fastify';
import { promoteLastHook } from '../fastify/internals';
import { isWatched, watchApplication } from './hooks';
import { watchFiles } from './requests';
import { flushAtShutdown } from './shutdown';

export { NestLogger } from './logger';
export type { RequestOptions };

type Adapter = HttpAdapterHost['httpAdapter'];

interface Accessor {
  set(adapter: Adapter): void;
}

interface AsyncOptions extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider, 'inject'> {
  /** Gives the options. Its arguments are the providers that `inject` names. */
  useFactory: (...injected: never[]) => RequestOptions | Promise<RequestOptions>;
}

const ARRAY: Rule = [Array.isArray, 'an array'];

function mountOnFastify(adapter: Adapter, options: RequestOptions): void {
  const app = adapter.getInstance<FastifyInstance>();
  const { log } = app;
  void app.register(fastifyPlugin, options).after(() => {
    // Nest has added the hook that runs its middleware already, and ours has to come first.
    promoteLastHook(app);
    // Nest says what there is to say of the server, through its own logger.
    app.log = log;
  });
  patch(adapter, 'use', (use, self, args) => use.apply(self, args.map(inOwnRequest)));
  wrapMiddleware(adapter, (_path, middleware) => inOwnRequest(middleware));
}

function mountOnExpress(adapter: Adapter, middleware: object): void {
  adapter.use(middleware);
  // Nest adds some middleware and its 404 as routes, but `/{*path}` is no route of the application.
  wrapMiddleware(adapter, (path, each) => (String(path).includes('*') ? withoutRoute(each) : each));
  patch(adapter, 'setNotFoundHandler', (set, self, args) =>
    set.apply(self, args.with(0, withoutRoute(args[0] as object))),
  );
}

function withoutRoute(middleware: object): object {
  return wrapFunction(middleware, (run, self, args) => {
    trackerOf(args[0] as object)?.forgetRoute();
    return run.apply(self, args);
  });
}

/** Has `wrap` replace each middleware that a module's `configure` adds. */
function wrapMiddleware(
  adapter: Adapter,
  wrap: (path: unknown, middleware: object) => object,
): void {
  const wrapFactory = (factory: unknown): object =>
    wrapFunction(factory as object, (add, self, args) =>
      add.apply(self, args.with(1, wrap(args[0], args[1] as object))),
    );
  patch(adapter, 'createMiddlewareFactory', (create, self, args) => {
    const factory = create.apply(self, args);
    return isThenable(factory) ? factory.then(wrapFactory) : wrapFactory(factory);
  });
}

/** Mounting as soon as there is a server puts this ahead of Nest's body parsers. */
function mount(options: RequestOptions, host: HttpAdapterHost): void {
  const middleware = expressMiddleware(options);
  const mountOn = (adapter: Adapter | null | undefined): void => {
    if (!adapter) return;
    if (adapter.getType() === 'fastify') mountOnFastify(adapter, options);
    else mountOnExpress(adapter, middleware);
    watchFiles(adapter);
  };
  if (host.httpAdapter) return mountOn(host.httpAdapter);
  // A testing module gets its server later. `init$` would tell, but only from Nest 11.1.4.
  const before = (Object.getOwnPropertyDescriptor(host, 'httpAdapter') ??
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(host), 'httpAdapter')) as Accessor;
  Object.defineProperty(host, 'httpAdapter', {
    ...before,
    set(adapter: Adapter) {
      before.set.call(host, adapter);
      mountOn(adapter);
    },
  });
}

/**
 * A Nest module that makes each request a unit of work, on Express or Fastify, and each run of a
 * message, event, gateway or scheduled handler a job.
 *
 * @example
 * // In the root module:
 * imports: [RequestContextModule.forRoot()];
 */
export class RequestContextModule {
  /** The module to put in the root module's `imports`, with its options. */
  static forRoot<Req extends IncomingMessage = IncomingMessage>(
    options: RequestOptions<Req> = {},
  ): DynamicModule {
    // A bad option throws here, and not when the application starts.
    new RequestSettings(options);
    return RequestContextModule.forRootAsync({ useFactory: () => options as RequestOptions });
  }

  /**
   * Like `forRoot`, with options that come from other providers.
   *
   * @example
   * RequestContextModule.forRootAsync({
   *   inject: [ConfigService],
   *   useFactory: (config: ConfigService) => ({ trustProxy: config.get('PROXIES') }),
   * });
   */
  static forRootAsync(given: AsyncOptions): DynamicModule {
    checkOptions('forRootAsync', given, { imports: ARRAY, inject: ARRAY, useFactory: FUNCTION });
    if (!('getAllMethodNames' in MetadataScanner.prototype))
      throw new Error('winston-scope/nest needs Nest 9.3 or later.');
    const { imports, inject, useFactory } = given;
    check('option "useFactory" of forRootAsync', useFactory, FUNCTION);
    const OPTIONS = Symbol('winston-scope options');
    const providers: Provider[] = [
      { provide: OPTIONS, useFactory, inject },
      { provide: Symbol('mount'), useFactory: mount, inject: [OPTIONS, HttpAdapterHost] },
      {
        provide: Symbol('handlers'),
        useFactory: watchApplication,
        inject: [OPTIONS, ModulesContainer, { token: ExternalContextCreator, optional: true }],
      },
      { provide: Symbol('shutdown'), useValue: flushAtShutdown },
    ];
    // Nest shuts global modules down last, so the flush takes in what other modules' hooks log.
    return { module: RequestContextModule, global: true, imports, providers };
  }
}

/** The class alone mounts nothing. Beside a `forRoot()` elsewhere in the application, that is right. */
function mountCheck(modules: ModulesContainer): OnModuleInit {
  return {
    onModuleInit() {
      if (isWatched(modules)) return;
      warnOnce(
        'nest',
        'RequestContextModule does nothing by itself. Write imports: [RequestContextModule.forRoot()].',
      );
    },
  };
}

Module({
  providers: [{ provide: Symbol('check'), useFactory: mountCheck, inject: [ModulesContainer] }],
})(RequestContextModule);
