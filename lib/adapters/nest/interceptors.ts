import {
  StreamableFile,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import type { IncomingMessage } from 'node:http';
import { tap, type Observable } from 'rxjs';
import { Exchange } from '../../http/exchange';
import type { RequestOptions } from '../../http/options';
import { handleAsJob } from './jobs';

/** Where `@UseInterceptors` keeps a class's or a method's. */
const INTERCEPTORS = '__interceptors__';

const jobs = new WeakSet<ExecutionContext>();

function exchangeOf(execution: ExecutionContext): Exchange | undefined {
  if (execution.getType() !== 'http') return undefined;
  const request = execution
    .switchToHttp()
    .getRequest<IncomingMessage & { raw?: IncomingMessage }>();
  return Exchange.find(request.raw ?? request);
}

/** Makes a job of a message, and sees a request's error without being one of its exception filters. */
export class Outermost implements NestInterceptor {
  constructor(private readonly options: RequestOptions) {}

  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    const exchange = exchangeOf(execution);
    if (exchange) {
      const error = (thrown: unknown): void => exchange.recordError(thrown);
      // Nest may put another stream between a file and the response, which hides the file's errors.
      const watch = (body: unknown): unknown =>
        body instanceof StreamableFile && exchange.watchBody(body.getStream());
      return next.handle().pipe(tap({ next: watch, error }));
    }
    if (!['rpc', 'ws'].includes(execution.getType()) || jobs.has(execution)) return next.handle();
    jobs.add(execution);
    return handleAsJob(execution, next, this.options);
  }
}

/** Another interceptor may have gone on from a pool's callback. */
class Innermost implements NestInterceptor {
  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    return exchangeOf(execution)?.access.proceed(() => next.handle()) ?? next.handle();
  }
}

/** Those of a class or method, without ours from an earlier application of the same process. */
function othersOf(target: object): unknown[] {
  const all = (Reflect.getMetadata(INTERCEPTORS, target) ?? []) as unknown[];
  return all.filter((each) => !(each instanceof Outermost || each instanceof Innermost));
}

/**
 * Adds our interceptor to a handler, if `method` is one. Gateways, and the microservices of a hybrid
 * application, do not get global ones.
 */
export function intercept(type: object, method: object, outermost: Outermost): void {
  const has = (key: string): boolean => Reflect.hasMetadata(key, method);
  if (has('microservices:pattern') || has('websockets:message_mapping'))
    Reflect.defineMetadata(INTERCEPTORS, [outermost, ...othersOf(type)], type);
  else if (has('path') && has('method'))
    Reflect.defineMetadata(INTERCEPTORS, [...othersOf(method), new Innermost()], method);
}
