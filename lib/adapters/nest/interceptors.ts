import {
  StreamableFile,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import type { IncomingMessage } from 'node:http';
import { tap, type Observable } from 'rxjs';
import { currentScope } from '../../context/store';
import { requestOf } from '../../http/node-request';
import type { RequestUnit } from '../../http/request-unit';
import { watchNodeBody } from '../../http/streamed-body';
import type { RequestOptions } from '../../http/options';
import { handleAsJob, jobOf } from './jobs';

/** Where `@UseInterceptors` keeps a class's or a method's. */
const INTERCEPTORS = '__interceptors__';

function requestIn(execution: ExecutionContext): RequestUnit | undefined {
  if (execution.getType() !== 'http') return undefined;
  const request = execution
    .switchToHttp()
    .getRequest<IncomingMessage & { raw?: IncomingMessage }>();
  return requestOf(request);
}

/** Sees a request's error without being one of its exception filters. */
export class Witness implements NestInterceptor {
  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    const request = requestIn(execution);
    if (!request) return next.handle();
    const error = (thrown: unknown): void => {
      request.recordError(thrown);
      // Server-sent events end cleanly after an error.
      request.recordBodyError(thrown);
    };
    // Nest may put another stream between a file and the response, which hides the file's errors.
    const watch = (body: unknown): unknown =>
      body instanceof StreamableFile && watchNodeBody(body.getStream(), request);
    return next.handle().pipe(tap({ next: watch, error }));
  }
}

/** Makes a job of a message. */
export class Outermost implements NestInterceptor {
  constructor(private readonly options: RequestOptions) {}

  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    const isNewMessage = ['rpc', 'ws'].includes(execution.getType()) && !jobOf(execution);
    return isNewMessage ? handleAsJob(execution, next, this.options) : next.handle();
  }
}

/** Another interceptor may have gone on from a pool's callback. */
class Innermost implements NestInterceptor {
  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    const handle = (): Observable<unknown> => next.handle();
    const job = jobOf(execution);
    if (job && currentScope().family !== job.scope) return job.enter(handle);
    return requestIn(execution)?.proceed(handle) ?? handle();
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
  const isMessage = has('microservices:pattern') || has('websockets:message_mapping');
  if (isMessage) Reflect.defineMetadata(INTERCEPTORS, [outermost, ...othersOf(type)], type);
  if (isMessage || (has('path') && has('method')))
    Reflect.defineMetadata(INTERCEPTORS, [...othersOf(method), new Innermost()], method);
}
