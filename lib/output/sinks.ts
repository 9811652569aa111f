import { closeSync, fstatSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { isatty } from 'node:tty';
import { isMainThread } from 'node:worker_threads';
import { messageOf } from '../values/reading';
import { PendingCallbacks } from '../pending-callbacks';
import { Backlog } from './backlog';
import { writeFully, writeLine } from './descriptor';

/** `stdout`, `stderr`, a file's path, or a stream. */
export type Target = string | NodeJS.WritableStream;

/** Told of each loss. `lines` is 0 when an error cost none. */
export type OnLoss = (lines: number, error: unknown) => void;

/** What a stream needs from its logger. */
export interface SinkHost {
  queueBytes(): number;
  /** Makes a runner for writes that are under way together, which is outside any request. */
  sharedIsolate(): (depth: number, fn: () => void) => void;
}

/** A terminal, as far as the text on it is concerned. */
export interface Terminal {
  readonly columns?: number;
}

/** Where the output's text ends up. */
export interface Sink {
  readonly name: string;
  readonly terminal: Terminal | undefined;
  /** Lines that were accepted and are not yet written. */
  readonly pending: number;
  readonly pendingBytes: number;
  /** Writes `text`, which holds that many lines, and a line break after it. */
  write(text: string, lines: number, depth: number): void;
  close(): void;
}

/** A pipe takes this much at once. Between longer writes, other processes' lines can get in. */
const PIPE_BYTES = 4096;

function isFile(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isFile();
  } catch {
    return false;
  }
}

/** A terminal that is opened by a path, such as `/dev/tty`, is nearly always the process's own. */
const ownTerminal: Terminal = {
  get columns() {
    return process.stdout.columns ?? process.stderr.columns;
  },
};

/** Writes through: the text is with the operating system when `write` returns. */
class DescriptorSink implements Sink {
  readonly pending = 0;
  readonly pendingBytes = 0;
  readonly terminal: Terminal | undefined;
  private readonly mostBytes: number;
  private isTorn = false;

  constructor(
    readonly name: string,
    private descriptor: number | undefined,
    private readonly onLoss: OnLoss,
    private readonly path?: string,
  ) {
    this.terminal = descriptor !== undefined && isatty(descriptor) ? ownTerminal : undefined;
    this.mostBytes = descriptor !== undefined && isFile(descriptor) ? Infinity : PIPE_BYTES;
  }

  write(text: string, lines: number): void {
    const descriptor = this.descriptor ?? this.reopen(lines);
    if (descriptor === undefined) return;
    // After a full disk, the next line must not be glued to half of the last.
    if (this.isTorn) this.isTorn = writeFully(descriptor, '', this.mostBytes) !== undefined;
    const failure = (lines === 1 ? writeLine : writeFully)(descriptor, text, this.mostBytes);
    if (!failure) return;
    this.isTorn ||= failure.isTorn;
    this.onLoss(Math.min(failure.lostLines, lines), failure.error);
  }

  close(): void {
    if (this.path === undefined || this.descriptor === undefined) return;
    try {
      closeSync(this.descriptor);
    } catch (error) {
      this.onLoss(0, error);
    }
    this.descriptor = undefined;
  }

  /** A line logged after `close()` is still worth having. */
  private reopen(lines: number): number | undefined {
    try {
      this.descriptor = openSync(this.path as string, 'a');
    } catch (error) {
      this.onLoss(lines, error);
    }
    return this.descriptor;
  }
}

class StreamSink implements Sink {
  readonly terminal: Terminal | undefined;
  private readonly onError = (error: unknown): void => this.onLoss(0, error);
  private isListening = false;
  private isolate: ReturnType<SinkHost['sharedIsolate']>;

  constructor(
    readonly name: string,
    private readonly stream: NodeJS.WritableStream & {
      isTTY?: boolean;
      columns?: number;
      writableLength?: number;
      errored?: unknown;
    },
    private readonly onLoss: OnLoss,
    protected readonly host: SinkHost,
    private readonly callbacks = new PendingCallbacks(true),
  ) {
    this.isolate = host.sharedIsolate();
    this.terminal = stream.isTTY === true ? stream : undefined;
  }

  get pending(): number {
    return this.callbacks.awaited;
  }

  get pendingBytes(): number {
    return this.stream.writableLength ?? 0;
  }

  write(text: string, lines: number, depth: number): void {
    if (!this.isListening) this.stream.on('error', this.onError);
    this.isListening = true;
    if (this.pendingBytes > this.host.queueBytes()) {
      return this.onLoss(lines, new Error('the stream is not keeping up'));
    }
    if (this.pending === 0) this.isolate = this.host.sharedIsolate();
    const done = this.callbacks.expect(lines, (error) => this.onLoss(lines, error));
    try {
      this.isolate(depth, () => this.stream.write(`${text}\n`, 'utf8', done));
    } catch (error) {
      done(error);
    }
  }

  close(): void {
    // A write that is still under way may yet fail, and an unheard `error` ends the process.
    if (this.pending > 0 || this.stream.errored) return;
    this.stream.removeListener('error', this.onError);
    this.isListening = false;
  }
}

/**
 * The main thread's stdout or stderr, which `console` writes to as well. A line goes straight to the
 * descriptor, unless the stream has a backlog, or its `write` is replaced, as in PM2's cluster mode.
 */
class StandardSink implements Sink {
  private readonly direct: Sink;
  private readonly throughStream: Sink;
  private readonly backlog: Backlog;
  private readonly stream: NodeJS.WriteStream;
  private readonly original: unknown;
  /** It would take our bytes for its own code page. The stream gives it text. */
  private readonly isWindowsConsole: boolean;
  private isInStream = false;
  private linesInBacklog = 0;
  private bytesInBacklog = 0;

  constructor(
    readonly name: 'stdout' | 'stderr',
    onLoss: OnLoss,
    private readonly host: SinkHost,
  ) {
    const descriptor = name === 'stdout' ? 1 : 2;
    const stream = (this.stream = process[name]);
    this.original = (Object.getPrototypeOf(stream) as NodeJS.WriteStream).write;
    this.isWindowsConsole = process.platform === 'win32' && stream.isTTY;
    this.direct = new DescriptorSink(name, descriptor, onLoss);
    this.throughStream = new StreamSink(name, stream, onLoss, host, new PendingCallbacks(false));
    this.backlog = Backlog.of(stream, descriptor);
  }

  get terminal(): Terminal | undefined {
    return this.direct.terminal && this.stream;
  }

  get pending(): number {
    return this.throughStream.pending + this.linesInBacklog;
  }

  get pendingBytes(): number {
    const { pending, pendingBytes } = this.throughStream;
    return (pending > 0 ? pendingBytes : 0) + this.bytesInBacklog;
  }

  write(text: string, lines: number, depth: number): void {
    const { stream } = this;
    const needsStream = stream.write !== this.original || this.isWindowsConsole;
    // A replacement may log what it is given, and that line has to get out.
    if (needsStream && !this.isInStream) this.writeToStream(text, lines, depth);
    else if (!needsStream && stream.writableLength > 0) this.writeAfterBacklog(text, lines, depth);
    else this.direct.write(text, lines, depth);
  }

  close(): void {
    this.throughStream.close();
  }

  private writeToStream(text: string, lines: number, depth: number): void {
    this.isInStream = true;
    try {
      this.throughStream.write(text, lines, depth);
    } finally {
      this.isInStream = false;
    }
  }

  private writeAfterBacklog(text: string, lines: number, depth: number): void {
    this.linesInBacklog += lines;
    this.bytesInBacklog += text.length;
    this.backlog.add(() => {
      this.linesInBacklog -= lines;
      this.bytesInBacklog -= text.length;
      this.direct.write(text, lines, depth);
    });
    if (this.bytesInBacklog > this.host.queueBytes()) this.backlog.jumpQueue();
  }
}

// Jest's variable is inherited by child processes, so its sandbox is also recognised by its realm.
const isInJest = (): boolean =>
  process.env.JEST_WORKER_ID !== undefined && !(openSync instanceof Function);

/** Opens a target. A path that cannot be opened throws. */
export function openSink(target: Target, onLoss: OnLoss, host: SinkHost): Sink {
  if (typeof target !== 'string') {
    if (target === process.stdout) return openSink('stdout', onLoss, host);
    if (target === process.stderr) return openSink('stderr', onLoss, host);
    return new StreamSink('stream', target, onLoss, host);
  }
  if (target === 'stdout' || target === 'stderr') {
    if (!isMainThread) return new StreamSink(target, process[target], onLoss, host);
    if (!isInJest()) return new StandardSink(target, onLoss, host);
    // Jest expects it on the stream, and may have replaced `write` with one that never calls back.
    return new StreamSink(target, process[target], onLoss, host, new PendingCallbacks(false));
  }
  try {
    return new DescriptorSink(target, openSync(target, 'a'), onLoss, resolve(target));
  } catch (cause) {
    throw new Error(
      `winston-scope: cannot open output "${target}" (${messageOf(cause)}). ` +
        'Use "stdout", "stderr", or a writable file in a folder that exists.',
      { cause },
    );
  }
}
