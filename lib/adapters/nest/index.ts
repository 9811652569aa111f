import type { DynamicModule, NestInterceptor } from '@nestjs/common';
import { APP_INTERCEPTOR, HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import type { IncomingMessage } from 'node:http';
import { tap } from 'rxjs';
import { Exchange } from '../../http/exchange';
import type { RequestOptions } from '../../http/options';
import { requestContext as expressMiddleware } from '../express';
import { requestContext as fastifyPlugin } from '../fastify';

export { NestLogger } from './logger';
export type { RequestOptions };

// An interceptor sees errors without taking a place among the application's exception filters.
const errorRecorder: NestInterceptor = {
  intercept(execution, next) {
    if (execution.getType() !== 'http') return next.handle();
    const request = execution
      .switchToHttp()
      .getRequest<IncomingMessage & { raw?: IncomingMessage }>();
    const exchange = Exchange.find(request.raw ?? request);
    return next.handle().pipe(tap({ error: (error) => exchange?.recordError(error) }));
  },
};

/**
 * A Nest module that makes each request a unit of work, on Express or Fastify.
 *
 * @example
 * // In the root module:
 * imports: [RequestContextModule.forRoot()];
 */
export class RequestContextModule {
  static forRoot(options: RequestOptions = {}): DynamicModule {
    const middleware = expressMiddleware(options);
    // Mounting as soon as there is a server puts this ahead of Nest's body parsers.
    const mount = (host: HttpAdapterHost): unknown =>
      host.init$.subscribe(() => {
        const adapter = host.httpAdapter as HttpAdapterHost['httpAdapter'] | null;
        if (adapter?.getType() !== 'fastify') adapter?.use(middleware);
        else void adapter.getInstance<FastifyInstance>().register(fastifyPlugin, options);
      });
    return {
      module: RequestContextModule,
      providers: [
        { provide: Symbol('winston-scope'), useFactory: mount, inject: [HttpAdapterHost] },
        { provide: APP_INTERCEPTOR, useValue: errorRecorder },
      ],
    };
  }
}
