import type { ModulesContainer } from '@nestjs/core';
import type { Method } from '../../patch';

// The private parts of Nest that the adapter hooks. We reach them through objects that Nest exports
// and never import their files, so a Nest that has moved one of them still starts.

/** Runs a handler's pipes, and then the handler. */
export type RunHandler = () => Promise<unknown>;

/** One call of `InterceptorsConsumer.intercept`, through which Nest calls every handler. */
export interface HandlerCall {
  readonly type: string | undefined;
  /** The request and its response, a message's data and its context, or a client and its data. */
  readonly args: unknown[];
  readonly instance: object;
  readonly handler: Method;
  readonly run: RunHandler;
  /** Lets Nest go on: it runs the interceptors, and `inner` in place of `run`. */
  readonly proceed: (inner: RunHandler) => Promise<unknown>;
}

/** Lists a handler's guards, pipes, interceptors or filters. Each has a subclass of its own. */
export interface ContextCreator {
  container?: { getModules?(): ModulesContainer };
  moduleContext?: string;
}

/** The `ContextCreator` for exception filters. */
export interface FiltersCreator extends ContextCreator {
  create(instance: object, handler: Method, ...rest: unknown[]): object;
}

/** The private side of `ExternalContextCreator`, which every application provides. */
export interface ExternalContexts {
  interceptorsConsumer?: object;
  interceptorsContextCreator?: ContextCreator;
}

/** The private side of `NestApplication`. */
export interface HttpApplication {
  routesResolver?: { routerExceptionsFilter?: FiltersCreator };
}

/** The provider of `@nestjs/schedule` that finds the scheduled methods. */
export interface ScheduleExplorer {
  discoveryService?: { modulesContainer?: ModulesContainer };
}
