import { StreamableFile, type ArgumentsHost } from '@nestjs/common';
import type { ServerResponse } from 'node:http';
import { isObservable, tap } from 'rxjs';
import { requestOf } from '../../http/node-request';
import type { RequestUnit } from '../../http/request-unit';
import { watchNodeBody } from '../../http/streamed-body';
import { patch } from '../../patch';
import type { HandlerCall } from './internals';

function recordError(request: RequestUnit, error: unknown): void {
  request.recordError(error);
  // Once the head is sent, Nest ends the answer cleanly after an error.
  request.recordBodyError(error);
}

/** Runs a request's handler in that request's context. */
export function handleRequest({ args, handler, run, proceed }: HandlerCall): Promise<unknown> {
  const request = requestOf(args[0]);
  if (!request) return proceed(run);
  // An interceptor may have gone on from a pool's callback.
  const result = proceed(() => request.proceed(run));
  if (!Reflect.getMetadata('__sse__', handler)) return result;
  // Nest sends the error of an `@Sse` stream as an event, so no exception filter sees it.
  const error = (thrown: unknown): void => recordError(request, thrown);
  return result.then((events) => (isObservable(events) ? events.pipe(tap({ error })) : events));
}

/** Notes each error that Nest gives to the exception filters of a handler or a middleware. */
export function watchErrors(exceptions: object): void {
  patch(exceptions, 'next', (next, self, args) => {
    const [error, host] = args as [unknown, ArgumentsHost];
    const request = requestOf(host.getArgByIndex(0));
    if (request) recordError(request, error);
    return next.apply(self, args);
  });
}

/** Nest may put another stream between a file and the response, which hides the file's errors. */
export function watchFiles(adapter: object): void {
  patch(adapter, 'reply', (reply, self, args) => {
    const [response, body] = args as [ServerResponse & { raw?: ServerResponse }, unknown];
    const request = body instanceof StreamableFile && requestOf((response.raw ?? response).req);
    if (request) {
      const stream = body.getStream();
      // The stream may have failed already, while an interceptor held it.
      if (stream.errored) request.recordBodyError(stream.errored);
      else watchNodeBody(stream, request);
    }
    return reply.apply(self, args);
  });
}
