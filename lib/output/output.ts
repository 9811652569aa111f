import type { Report } from '../faults';
import type { Line, DestinationStats } from '../line';
import { atExit, cancelAtExit, isExiting } from '../exit';
import { endOfTurn } from '../timers';
import { openSink, type Sink, type SinkHost, type Target, type Terminal } from './sinks';

/** A batch is written early at this many characters, which bounds its memory. */
const BATCH_LENGTH = 64 * 1024;

/** The built-in destination. It writes each line through, or gathers lines when `batch` is on. */
export class Output {
  batch = false;
  accepted = 0;
  private readonly sink: Sink;
  private dropped = 0;
  /** The outage that was reported and is not over, with the count of written lines at its last loss. */
  private outage: { problem: unknown; written: number } | undefined = undefined;
  private gathered = '';
  private gatheredLines = 0;
  private gatheredDepth = 0;
  private isScheduled = false;

  constructor(
    readonly target: Target,
    private readonly report: Report,
    host: SinkHost,
  ) {
    this.sink = openSink(target, (lines, error) => this.lose(lines, error), host);
  }

  get terminal(): Terminal | undefined {
    return this.sink.terminal;
  }

  write({ styled, level }: Line, depth: number): void {
    if (this.outage && this.hasCaughtUpSince(this.outage.written)) this.outage = undefined;
    this.accepted++;
    if (!this.batch) return this.sink.write(styled, 1, depth);
    this.gathered = this.gatheredLines++ === 0 ? styled : this.gathered + '\n' + styled;
    if (depth > this.gatheredDepth) this.gatheredDepth = depth;
    if (level.standard === 'error' || this.gathered.length >= BATCH_LENGTH) this.flush();
    else if (!this.isScheduled) this.schedule();
  }

  readonly flush = (): void => {
    const { gathered, gatheredLines, gatheredDepth } = this;
    if (gatheredLines === 0) return;
    this.gathered = '';
    this.gatheredLines = this.gatheredDepth = 0;
    this.sink.write(gathered, gatheredLines, gatheredDepth);
  };

  close(): void {
    this.flush();
    this.sink.close();
  }

  stats(): DestinationStats {
    const pending = this.gatheredLines + this.sink.pending;
    return {
      name: this.sink.name,
      written: this.accepted - this.dropped - pending,
      pending,
      pendingBytes: this.gathered.length + this.sink.pendingBytes,
      dropped: this.dropped,
    };
  }

  private schedule(): void {
    if (isExiting()) return this.flush();
    this.isScheduled = true;
    atExit(this.endTurn);
    void endOfTurn().then(this.endTurn);
  }

  private readonly endTurn = (): void => {
    this.isScheduled = false;
    cancelAtExit(this.endTurn);
    this.flush();
  };

  private hasCaughtUpSince(written: number): boolean {
    return this.sink.pending === 0 && this.stats().written > written;
  }

  private lose(lines: number, error: unknown): void {
    this.dropped += lines;
    // A closed pipe fails every write. One report says so, and the count tells the rest.
    const { code, message } = error as NodeJS.ErrnoException;
    const problem = code ?? message;
    const isReported = this.outage !== undefined && this.outage.problem === problem;
    this.outage = { problem, written: this.stats().written };
    if (isReported) return;
    this.report('output', `cannot write to ${this.sink.name}, so lines are being lost`, error);
  }
}
