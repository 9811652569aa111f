import type { ArgumentsHost } from '@nestjs/common';
import { NestApplication, type ModulesContainer } from '@nestjs/core';
import type { RequestOptions } from '../../http/options';
import { patchOnce, type Method } from '../../patch';
import {
  type ContextCreator,
  type ExternalContexts,
  type FiltersCreator,
  type HttpApplication,
  type RunHandler,
  type ScheduleExplorer,
} from './internals';
import { handleMessage, inFailedJob } from './messages';
import { handleRequest, watchErrors } from './requests';
import { asScheduledJob } from './schedule';

// Nest treats a handler differently as soon as it has an interceptor: its promise becomes an
// observable, so an `@Sse` handler that throws answers 200. We therefore register no interceptor or
// filter, and hook the places that Nest passes anyway. All the applications of a process share those
// places, so each hook first asks whether its application has the module.

/** The options of each application that has the module. */
const applications = new WeakMap<ModulesContainer, RequestOptions>();

/** The same options, by a handler's list of interceptors, which Nest passes along on each call. */
const handlers = new WeakMap<object, RequestOptions>();

const optionsOf = (modules: ModulesContainer | undefined): RequestOptions | undefined =>
  modules && applications.get(modules);

const optionsFor = (creator: ContextCreator): RequestOptions | undefined =>
  optionsOf(creator.container?.getModules?.());

export const isWatched = (modules: ModulesContainer): boolean => applications.has(modules);

/** Hooks Nest for one application. If the module is mounted twice, the first options count. */
export function watchApplication(
  options: RequestOptions,
  modules: ModulesContainer,
  external: ExternalContexts | undefined,
): void {
  if (applications.has(modules)) return;
  applications.set(modules, options);
  hookHandlerSetUp(external);
  hookHandlerCalls(external);
  hookRequestFilters();
  hookScheduler(modules);
}

/** Learns whose handler is whose, while Nest collects a handler's interceptors and filters. */
function hookHandlerSetUp(external: ExternalContexts | undefined): void {
  const creator = external?.interceptorsContextCreator;
  patchOnce<ContextCreator>(creator, 'createContext', (createContext, self, args) => {
    const [, , metadataKey] = args;
    const list = createContext.apply(self, args) as object;
    const options = optionsFor(self);
    if (options && metadataKey === '__interceptors__') handlers.set(list, options);
    if (options && metadataKey === '__exceptionFilters__')
      hookMessageFilters(self as FiltersCreator);
    return list;
  });
}

type InterceptArguments = [
  interceptors: object,
  args: unknown[],
  instance: object,
  handler: Method,
  run: RunHandler,
  type?: string,
];

/** Runs a request's handler in that request's context, and a message's handler as a job. */
function hookHandlerCalls(external: ExternalContexts | undefined): void {
  patchOnce(external?.interceptorsConsumer, 'intercept', (intercept, self, given) => {
    const [interceptors, args, instance, handler, run, type] = given as InterceptArguments;
    const options = handlers.get(interceptors);
    if (!options) return intercept.apply(self, given);
    const proceed = (inner: RunHandler): Promise<unknown> =>
      intercept.apply(self, given.with(4, inner)) as Promise<unknown>;
    const call = { type, args, instance, handler, run, proceed };
    if (type === 'http') return handleRequest(call);
    if (type === 'rpc' || type === 'ws') return handleMessage(call, options);
    return proceed(run);
  });
}

/** Puts an error on its request's summary, when Nest gives that error to the exception filters. */
function hookRequestFilters(): void {
  patchOnce<HttpApplication>(NestApplication.prototype, 'init', (init, app, initArgs) => {
    const creator = app.routesResolver?.routerExceptionsFilter;
    patchOnce<FiltersCreator>(creator, 'create', (create, self, args) => {
      const exceptions = create.apply(self, args) as object;
      // Nest gives `{}` for its 404, which is no error, and for the errors that Express or
      // Fastify passes to it, which their adapters have seen.
      const isNestsOwn = args[0]?.constructor === Object;
      if (optionsFor(self) && !isNestsOwn) watchErrors(exceptions);
      return exceptions;
    });
    return init.apply(app, initArgs);
  });
}

const sampledCreators = new WeakSet<object>();

/** Runs a message's exception filters in its job's context, so that their lines have its IDs. */
function hookMessageFilters(creator: FiltersCreator): void {
  if (sampledCreators.has(creator.constructor) || typeof creator.create !== 'function') return;
  sampledCreators.add(creator.constructor);
  // The class is in an optional package, so we have Nest make an object of it for no handler.
  const sample = creator.create({}, () => undefined, creator.moduleContext);
  patchOnce(sample, 'handle', (handle, self, args) => {
    const [error, host] = args as [unknown, ArgumentsHost];
    return inFailedJob(error, host, () => handle.apply(self, args));
  });
}

/** Makes a job of each run that the scheduler starts. A direct call of the method is no job. */
function hookScheduler(modules: ModulesContainer): void {
  const explorer = [...modules.values()]
    .flatMap((each) => [...each.providers.values()])
    .find(({ metatype }) => metatype?.name === 'ScheduleExplorer')?.metatype;
  const prototype = explorer?.prototype as object | undefined;
  patchOnce<ScheduleExplorer>(prototype, 'wrapFunctionInTryCatchBlocks', (wrap, self, args) => {
    const [method, instance] = args as [Method, object];
    const options = optionsOf(self.discoveryService?.modulesContainer);
    return wrap.apply(
      self,
      options ? args.with(0, asScheduledJob(method, instance, options)) : args,
    );
  });
}
