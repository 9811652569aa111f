import type {
  DynamicModule,
  FactoryProvider,
  ModuleMetadata,
  OnApplicationBootstrap,
  Provider,
} from '@nestjs/common';
import {
  APP_INTERCEPTOR,
  ApplicationConfig,
  HttpAdapterHost,
  MetadataScanner,
  ModulesContainer,
} from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { check, checkOptions, FUNCTION, type Rule } from '../../checks';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { inOwnRequest } from '../../http/node-request';
import { requestContext as expressMiddleware } from '../express';
import { requestContext as fastifyPlugin } from '../fastify';
import { promoteLastHook } from '../fastify/internals';
import { intercept, Outermost, Witness } from './interceptors';
import { scheduleAsJob } from './jobs';

export { NestLogger } from './logger';
export type { RequestOptions };

type Adapter = HttpAdapterHost['httpAdapter'];

interface Accessor {
  set(adapter: Adapter): void;
}

interface AsyncOptions extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider, 'inject'> {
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
  const use = adapter.use.bind(adapter);
  adapter.use = (...args: unknown[]): unknown => use(...args.map(inOwnRequest));
  const createFactory = adapter.createMiddlewareFactory.bind(adapter);
  adapter.createMiddlewareFactory = async (method) => {
    const add = await createFactory(method);
    return (path, middleware): unknown => add(path, inOwnRequest(middleware));
  };
}

/** Mounting as soon as there is a server puts this ahead of Nest's body parsers. */
function mount(options: RequestOptions, host: HttpAdapterHost): void {
  const middleware = expressMiddleware(options);
  const mountOn = (adapter: Adapter | null | undefined): void => {
    if (adapter?.getType() === 'fastify') mountOnFastify(adapter, options);
    else adapter?.use(middleware);
  };
  if (host.httpAdapter) return mountOn(host.httpAdapter);
  // A testing module gets its server later. `init$` would tell, but only from Nest 11.1.4.
  const before = (Object.getOwnPropertyDescriptor(host, 'httpAdapter') ??
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(host), 'httpAdapter')) as Accessor;
  Object.defineProperty(host, 'httpAdapter', {
    ...before,
    set: (adapter: Adapter) => (before.set.call(host, adapter), mountOn(adapter)),
  });
}

/** Goes through the application's classes before Nest reads their handlers. */
function prepareHandlers(
  options: RequestOptions,
  modules: ModulesContainer,
  config: ApplicationConfig,
): OnApplicationBootstrap {
  const outermost = new Outermost(options);
  // Now, it is ahead of every `APP_INTERCEPTOR`.
  config.addGlobalInterceptor(outermost);
  const scanner = new MetadataScanner();
  const wrappers = [...modules.values()].flatMap((each) => [
    ...each.controllers.values(),
    ...each.providers.values(),
  ]);
  const undos: (() => void)[] = [];
  // A factory's class is known only if it is the token.
  const types = wrappers.flatMap(({ metatype, token, instance }): unknown[] => [
    metatype,
    token,
    (instance as object | null | undefined)?.constructor,
  ]);
  for (const type of new Set(types)) {
    if (typeof type !== 'function' || !type.prototype) continue;
    const prototype = type.prototype as Record<string, object>;
    for (const key of scanner.getAllMethodNames(prototype)) {
      intercept(type, prototype[key] as object, outermost);
      const undo = scheduleAsJob(prototype, key, options);
      if (undo) undos.push(undo);
    }
  }
  return { onApplicationBootstrap: () => undos.splice(0).forEach((undo) => undo()) };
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
  static forRoot(options: RequestOptions = {}): DynamicModule {
    // A bad option throws here, and not when the application starts.
    new RequestSettings(options);
    return RequestContextModule.forRootAsync({ useFactory: () => options });
  }

  /**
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
        useFactory: prepareHandlers,
        inject: [OPTIONS, ModulesContainer, ApplicationConfig],
      },
      { provide: APP_INTERCEPTOR, useValue: new Witness() },
    ];
    return { module: RequestContextModule, imports, providers };
  }
}
