import { setImmediate } from 'node:timers';
import { bytesOf } from './body-preview';

/** Hears how a body goes. `onEnd` or `onError` is called at least once, if the body is read. */
export interface BodyWatcher {
  /** Calls `fn` in the request's context. */
  within<T>(fn: () => T): T;
  onChunk(chunk: Uint8Array): void;
  onEnd(isWhole: boolean): void;
  onError(error: unknown): void;
}

/** Bun takes strings from a stream too. */
type Reader = ReadableStreamDefaultReader<Uint8Array | string>;
type Read = ReturnType<Reader['read']>;

/**
 * A body to send in place of `body`, which tells `watcher` of its end. A web `Response` does not
 * say whether it streams. One that is whole at once is sent as bytes, and so keeps its length.
 */
export async function relayBody(
  body: ReadableStream,
  watcher: BodyWatcher,
): Promise<ReadableStream | Uint8Array> {
  const reader = body.getReader() as Reader;
  const read = (): Read => watcher.within(() => reader.read());
  // A source may fill the same buffer again for the next chunk.
  const first = read().then((chunk) =>
    chunk.done ? chunk : { ...chunk, value: Buffer.from(bytesOf(chunk.value)) },
  );
  const ahead = [first, first.then(read)];
  const whole = await Promise.race([
    // `pull` meets the error again.
    Promise.all(ahead).catch(() => undefined),
    new Promise<undefined>((resolve) => setImmediate(() => resolve(undefined))),
  ]);
  if (whole?.[1]?.done) {
    const bytes = bytesOf(whole[0]?.value ?? '');
    watcher.onChunk(bytes);
    watcher.onEnd(true);
    return bytes;
  }
  let isCancelled = false;
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        try {
          const { done, value } = await (ahead.shift() ?? read());
          if (isCancelled) return;
          if (done) {
            watcher.onEnd(true);
            return controller.close();
          }
          const bytes = bytesOf(value);
          watcher.onChunk(bytes);
          controller.enqueue(bytes);
        } catch (error) {
          watcher.onError(error);
          throw error;
        }
      },
      cancel(reason) {
        isCancelled = true;
        watcher.onEnd(false);
        return watcher.within(() => reader.cancel(reason));
      },
    },
    { highWaterMark: 0 },
  );
}

/**
 * Bun gives a body that is no stream its type, length and ranges as it sends it, and so must get the
 * same response. Only its description of a response tells the two apart, by a size.
 */
export async function wholeBodyOnBun(response: Response): Promise<Blob | undefined> {
  const { Bun } = globalThis as { Bun?: { inspect(value: unknown, options: object): string } };
  const isWhole = Bun && /^Response \((?!0 )/.test(Bun.inspect(response, { depth: 0 }));
  return isWhole ? response.clone().blob() : undefined;
}
