import type { Writable } from 'node:stream';
import { bytesOf } from '../../http/body-preview';
import { patch, wrapFunction, type Method } from '../../patch';
import { isRecord } from '../../values/data';
import type { Answer } from './event';

/** A stream may start with a prelude: JSON with the status and headers, and then these bytes. */
const PRELUDE_END = Buffer.alloc(8);
const MOST_PRELUDE_BYTES = 16 * 1024;

function parsePrelude(bytes: Buffer): Record<string, unknown> | undefined {
  try {
    const prelude: unknown = JSON.parse(bytes.toString());
    return isRecord(prelude) ? prelude : undefined;
  } catch {
    return undefined;
  }
}

/** Watches what a handler writes to its response stream. Only the start of it is kept. */
export class SentStream {
  private readonly start: Buffer[] = [];
  private bytes = 0;

  constructor(
    private readonly stream: Writable,
    private readonly previewBytes: number,
  ) {
    patch(stream, 'write', (write, self, args) => {
      if (this.bytes === 0) this.watchPrelude();
      return this.send(write, self, args);
    });
    patch(stream, 'end', (...call) => this.send(...call));
  }

  /** Whether the handler has ended the stream. An error after that does not reach Lambda. */
  get isEnded(): boolean {
    return this.stream.writableEnded;
  }

  /** What has been sent so far. With no prelude it is a 200, and with no bytes it has no status. */
  get answer(): Answer {
    const start = Buffer.concat(this.start);
    const end = start.indexOf(PRELUDE_END);
    const prelude = end === -1 ? undefined : parsePrelude(start.subarray(0, end));
    const bodyAt = prelude ? end + PRELUDE_END.length : 0;
    const hasBegun = this.bytes > 0 || this.isEnded;
    return {
      status: hasBegun ? Number(prelude?.statusCode) || 200 : undefined,
      head: prelude,
      body: start.subarray(bodyAt),
      bytes: this.bytes - bodyAt,
    };
  }

  /** `awslambda.HttpResponseStream.from` leaves a hook that writes the prelude without `write`. */
  private watchPrelude(): void {
    patch(this.stream, '_onBeforeFirstWrite', (writePrelude, self, [write]) =>
      writePrelude.call(
        self,
        wrapFunction(write as Method, (...call) => this.send(...call)),
      ),
    );
  }

  private send(write: Method, self: unknown, args: unknown[]): unknown {
    const wasOpen = !this.isEnded && !this.stream.destroyed;
    const result = write.apply(self, args);
    const [chunk, encoding] = args;
    if (wasOpen && chunk !== undefined && chunk !== null && typeof chunk !== 'function') {
      // The client sends any other value as JSON.
      const isRaw = typeof chunk === 'string' || chunk instanceof Uint8Array;
      this.note(bytesOf(isRaw ? chunk : JSON.stringify(chunk), encoding));
    }
    return result;
  }

  private note(chunk: Uint8Array): void {
    const room = MOST_PRELUDE_BYTES + this.previewBytes - this.bytes;
    if (room > 0) this.start.push(Buffer.from(chunk.subarray(0, room)));
    this.bytes += chunk.length;
  }
}
