import { errorMonitor } from 'node:events';
import type { Readable } from 'node:stream';

// A framework reads a streamed body after the handler has returned, and so outside its context.
// When the stream fails it cuts the connection, which alone looks like a client that left.

interface Reading {
  readonly access: { proceed<T>(fn: () => T): T };
  recordBodyError(error: unknown): void;
}

const watchedBodies = new WeakSet<Readable>();

/** Watches a stream that is piped to the response. Its errors are still the application's. */
export function watchNodeBody(
  body: Readable,
  response: NodeJS.EventEmitter,
  reading: Reading,
): void {
  if (watchedBodies.has(body)) return;
  watchedBodies.add(body);
  const { _read: read } = body;
  const fail = (error: unknown): void => reading.recordBodyError(error);
  // One stream may feed many responses, as for server-sent events, and then it is nobody's body.
  const readers = body.readableDidRead ? 1 : Math.max(body.listenerCount('data'), 1);
  const isOwn = (): boolean => body.listenerCount('data') <= readers;
  const watched: Readable['_read'] = (size) =>
    isOwn() ? reading.access.proceed(() => read.call(body, size)) : read.call(body, size);
  body.on(errorMonitor, fail);
  if (typeof read === 'function') body._read = watched;
  response.once('close', () => {
    watchedBodies.delete(body);
    body.off(errorMonitor, fail);
    if (body._read === watched) body._read = read;
  });
}

/** Watches a web stream that the framework will read. Any other body is left alone. */
export function watchWebBody(body: unknown, reading: Reading): void {
  const stream = body as Partial<ReadableStream> | null | undefined;
  if (typeof stream?.getReader !== 'function') return;
  const getReader = stream.getReader.bind(stream) as (
    options?: object,
  ) => ReadableStreamDefaultReader;
  const value = (options?: object): ReadableStreamDefaultReader => {
    const reader = getReader(options);
    const read = reader.read.bind(reader);
    const cancel = reader.cancel.bind(reader);
    const readWithin: typeof read = (...args) => {
      const result = reading.access.proceed(() => read(...args));
      result.catch((error) => reading.recordBodyError(error));
      return result;
    };
    const cancelWithin: typeof cancel = (reason) => reading.access.proceed(() => cancel(reason));
    reader.read = readWithin;
    reader.cancel = cancelWithin;
    return reader;
  };
  Object.defineProperty(stream, 'getReader', { value, writable: true, configurable: true });
}
