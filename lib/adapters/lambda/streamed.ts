import type { Writable } from 'node:stream';
import type { Method } from '../../patch';
import type { Invocation } from './invocation';
import { isOnLambda } from './runtime';

export function isResponseStream(value: unknown): value is Writable {
  return typeof (value as Partial<Writable> | null | undefined)?.write === 'function';
}

function whenOver(stream: Writable): Promise<void> | undefined {
  if (stream.writableEnded || stream.destroyed) return undefined;
  return new Promise((resolve) => {
    stream.once('finish', resolve);
    stream.once('close', resolve);
  });
}

/**
 * One call of a handler that writes its answer to a stream. Lambda freezes the process only after
 * the handler's promise has settled, so the flush holds up that promise, and never the stream.
 */
export async function runStreamed(
  invocation: Invocation,
  stream: Writable,
  call: Method,
): Promise<unknown> {
  let result: unknown;
  try {
    result = await invocation.run(call);
  } catch (error) {
    await invocation.end({ thrown: { error } });
    throw error;
  }
  // The client waits for the stream too. A unit test may never end its stand-in.
  if (isOnLambda()) await whenOver(stream);
  await invocation.end({ result, isCut: stream.destroyed && !stream.writableEnded });
  return result;
}
