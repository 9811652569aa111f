import { errorMonitor } from 'node:events';
import type { Readable } from 'node:stream';
import { patch, type Around } from '../patch';
import type { RequestUnit } from './request-unit';

// A framework reads a streamed body after the handler has returned, and so outside its context.
// When the stream fails it cuts the connection, which alone looks like a client that left.

const watchedBodies = new WeakSet<Readable>();

/** Watches a stream that is piped to the response. Its errors are still the application's. */
export function watchNodeBody(body: Readable, request: RequestUnit): void {
  // Anyone may emit `pipe`, with anything.
  if (typeof body?.listenerCount !== 'function' || request.isOver || watchedBodies.has(body))
    return;
  watchedBodies.add(body);
  // One stream may feed many responses, as for server-sent events, and then it is nobody's body.
  const readers = body.readableDidRead ? 1 : Math.max(body.listenerCount('data'), 1);
  const unpatch = patch(body, '_read', (read, self, args) => {
    const isShared = body.listenerCount('data') > readers;
    return isShared ? read.apply(self, args) : request.proceed(() => read.apply(self, args));
  });
  const fail = (error: unknown): void => request.recordBodyError(error);
  body.on(errorMonitor, fail);
  request.onEnd(() => {
    watchedBodies.delete(body);
    body.removeListener(errorMonitor, fail);
    unpatch();
  });
}

/** Watches a web stream that the framework will read. Any other body is left alone. */
export function watchWebBody(body: unknown, request: RequestUnit): void {
  const stream = body as Partial<ReadableStream> | null | undefined;
  if (typeof stream?.getReader !== 'function') return;
  const inRequest: Around = (method, self, args) => request.proceed(() => method.apply(self, args));
  patch(stream, 'getReader', (getReader, self, args) => {
    const reader = getReader.apply(self, args) as ReadableStreamDefaultReader;
    patch(reader, 'cancel', inRequest);
    patch(reader, 'read', (...call) => {
      const result = inRequest(...call) as Promise<unknown>;
      result.catch((error) => request.recordBodyError(error));
      return result;
    });
    return reader;
  });
}
