import type { Writable } from 'node:stream';
import { atExit, cancelAtExit, isExiting } from '../exit';
import { patch } from '../patch';
import { processWide } from '../process-wide';
import { writeBytes } from './descriptor';

// When a pipe is full, Node keeps the rest of a `console.log` in `process.stdout`, and sends it
// later. A line that we wrote to the descriptor meanwhile would land in the middle of that text.
//
// So our lines take their turn in the stream. What we put there is an empty chunk, as a marker. We
// keep the lines, and write them when the stream reaches the marker. A line is thus either written
// or wholly ours, and at exit, when Node discards what the stream holds, we can still write it.

interface Chunk {
  readonly chunk: Buffer | string;
  readonly encoding: BufferEncoding;
}

/** Each writes one text to the descriptor. */
type Writes = (() => void)[];

const NEWLINE = Buffer.from('\n');

const backlogs = processWide('backlogs', () => new WeakMap<Writable, Backlog>());

/** The lines, of all loggers, that wait behind what others wrote to stdout or stderr. */
export class Backlog {
  /** By marker, oldest first. */
  private readonly waiting = new Map<unknown, Writes>();
  private lastMarker: Buffer | undefined = undefined;
  /** The stream's length at the last marker. While that is the same, nobody has written since. */
  private lengthAtMarker = 0;
  private hasEndedRow = false;
  private undos: (() => void)[] = [];

  private constructor(
    private readonly stream: Writable,
    private readonly descriptor: number,
  ) {}

  static of(stream: Writable, descriptor: number): Backlog {
    if (!backlogs.has(stream)) backlogs.set(stream, new Backlog(stream, descriptor));
    return backlogs.get(stream) as Backlog;
  }

  /** Calls `write` when the stream has sent all that it holds now, or else at exit. */
  add(write: () => void): void {
    if (isExiting()) {
      this.writeAtExit();
      return write();
    }
    const { stream, waiting } = this;
    const last = waiting.get(this.lastMarker);
    if (last && stream.writableLength === this.lengthAtMarker) return void last.push(write);
    // A stream that has been ended takes no marker.
    if (stream.writableEnded) {
      if (last) return void last.push(write);
      this.jumpQueue();
      return write();
    }
    if (waiting.size === 0) this.startWatching();
    const marker = (this.lastMarker = Buffer.alloc(0));
    this.lengthAtMarker = stream.writableLength;
    waiting.set(marker, [write]);
    // A stream that fails never reaches the marker, and only calls back.
    stream.write(marker, (error) => {
      // As `console` does: an error of our own write must not end the process.
      if (error && stream.listenerCount('error') === 0) stream.once('error', () => {});
      this.release(marker);
    });
  }

  /** Writes the lines now. They start on a row of their own, and so split the other writer's. */
  jumpQueue(): void {
    writeBytes(this.descriptor, NEWLINE);
    for (const writes of this.waiting.values()) for (const write of writes.splice(0)) write();
  }

  private readonly writeAtExit = (): void => {
    if (this.hasEndedRow) return;
    this.hasEndedRow = true;
    this.jumpQueue();
  };

  private startWatching(): void {
    atExit(this.writeAtExit);
    this.undos = [
      () => cancelAtExit(this.writeAtExit),
      patch(this.stream, '_write', (write, self, args) => {
        this.release(args[0]);
        return write.apply(self, args);
      }),
      patch(this.stream, '_writev', (writev, self, args) =>
        writev.apply(self, args.with(0, this.writeUpToLastMarker(args[0] as Chunk[]))),
      ),
    ];
  }

  /** Writes our lines and the others' chunks between them, in order. Returns the remaining chunks. */
  private writeUpToLastMarker(chunks: Chunk[]): Chunk[] {
    const last = chunks.findLastIndex(({ chunk }) => this.waiting.has(chunk));
    if (last === -1) return chunks;
    for (const { chunk, encoding } of chunks.slice(0, last + 1)) {
      if (this.waiting.has(chunk)) this.release(chunk);
      else
        writeBytes(
          this.descriptor,
          typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
        );
    }
    // The empty marker stays, because the stream needs at least one chunk.
    return chunks.slice(last);
  }

  private release(marker: unknown): void {
    const writes = this.waiting.get(marker);
    if (!writes) return;
    this.waiting.delete(marker);
    if (this.waiting.size === 0) for (const undo of this.undos) undo();
    for (const write of writes) write();
  }
}
