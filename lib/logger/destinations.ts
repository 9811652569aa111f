import { openUnits } from '../context/open-units';
import { OFF, type LevelSet } from '../levels';
import type { Info } from '../record';
import type { Line, DestinationStats, Recipient } from '../line';
import type { Transport } from '../transport/contract';
import type { Output } from '../output/output';
import { QueuedTransport, type Host } from '../transport/queued-transport';
import { Deadline } from '../transport/deadline';
import { closeTransport, flushTransport } from '../transport/flush';

/** How long a removed transport has to write what waits for it. */
const REMOVAL_MS = 30_000;

/** How long a flush waits for the summaries of requests whose connections were just closed. */
const ENDING_MS = 250;

/** Who is to get a line. The formats never see this. */
export interface Audience {
  /** How many log calls the line is an effect of. */
  readonly depth: number;
  /** Takes the line in place of the destinations. */
  readonly recipient: Recipient | undefined;
  /** Whether only transports with a level of their own may get it. */
  readonly isBelowLevel: boolean;
  /** For the line of a crash: its kind, and whether it is for transports that did not ask for it too. */
  readonly crash?: { readonly kind: CrashKind; readonly isForAll: boolean };
}

export type CrashKind = 'exception' | 'rejection';

/** Gives each finished line to the output and to each transport's queue. */
export class Destinations {
  output: Output | undefined = undefined;
  /** Sees each line that the logger's level admits. */
  observer: Recipient | undefined = undefined;
  /** Replaced on every change, so that a transport can be added or removed during a delivery. */
  queues: readonly QueuedTransport[] = [];
  /** The transports that get only crashes, and which kinds. */
  crashHandlers: ReadonlyMap<Transport, readonly CrashKind[]> = new Map();
  /** Transports that get no new lines, and are still writing old ones. */
  private readonly leaving = new Map<Transport, QueuedTransport>();
  /** Lines lost by destinations that are gone. */
  private pastDrops = 0;

  constructor(private readonly host: Host) {}

  /** The most verbose level that a transport asks for by itself. */
  ownThreshold(levels: LevelSet): number {
    let threshold = OFF;
    for (const { transport } of this.queues) {
      if (!transport.silent && this.isFor(transport))
        threshold = Math.max(threshold, levels.thresholdOf(transport.level) ?? OFF);
    }
    return threshold;
  }

  /** `record` has the line's fields, if they are at hand. */
  deliver(
    line: Line,
    { depth, recipient, isBelowLevel, crash }: Audience,
    record: Info | undefined,
  ): void {
    if (recipient) return isBelowLevel ? undefined : recipient.accept(line, depth);
    if (!isBelowLevel) this.writeOut(line, depth);
    const { queues } = this;
    for (let at = 0; at < queues.length; at++) {
      const queued = queues[at] as QueuedTransport;
      if (!this.isFor(queued.transport, crash)) continue;
      // As in winston, a handler gets its crash whatever the handler's own level.
      const isHandler = crash !== undefined && this.crashHandlers.has(queued.transport);
      const level = isHandler ? { ...line.level, rank: 0 } : line.level;
      if (!queued.wants(level, !isBelowLevel)) continue;
      // Transports change their records, so only one may have this one.
      queued.accept(line, depth, record);
      record = undefined;
    }
  }

  /** Takes a line that was held back, for those that did not get it then. */
  readonly followers: Recipient = {
    accept: (line, depth) => {
      this.writeOut(line, depth);
      for (const queued of this.queues) {
        const isFollower =
          line.level.set?.thresholdOf(queued.transport.level) === undefined &&
          this.isFor(queued.transport);
        if (isFollower && queued.wants(line.level, true)) queued.accept(line, depth);
      }
    },
  };

  /**
   * Makes these the transports. Those that go write what waits for them, and are closed. One that is
   * `given` just now starts afresh if it was closed.
   */
  setTransports(transports: ReadonlySet<Transport>, given: readonly unknown[]): void {
    const known = new Map(this.queues.map((queued) => [queued.transport, queued]));
    this.queues = [...transports].map((transport) => {
      const queued = known.get(transport) ?? this.leaving.get(transport);
      this.leaving.delete(transport);
      if (queued && !(queued.driver.isClosed && given.includes(transport))) return queued;
      this.pastDrops += queued?.stats().dropped ?? 0;
      return new QueuedTransport(transport, this.host);
    });
    for (const [transport, queued] of known) {
      if (!transports.has(transport)) void this.retire(queued);
    }
  }

  setOutput(output: Output | undefined): void {
    const previous = this.output;
    this.output = output;
    if (!previous || previous === output) return;
    previous.close();
    this.pastDrops += previous.stats().dropped;
  }

  async flush(timeoutMs: number, closes: boolean): Promise<void> {
    const deadline = new Deadline(timeoutMs);
    this.output?.flush();
    const ending = openUnits().filter((unit) => unit.isEnding);
    if (ending.length > 0)
      await deadline.until(() => ending.every((unit) => unit.isOver), ENDING_MS);
    const { output } = this;
    output?.flush();
    const finishWith = closes ? closeTransport : flushTransport;
    const earlier = output?.accepted ?? 0;
    await Promise.all([
      deadline.until(() => !output || output.accepted - output.stats().pending >= earlier),
      ...this.allQueues().map((queued) => finishWith(queued, deadline)),
    ]);
    if (closes) output?.close();
    else output?.flush();
  }

  stats(): DestinationStats[] {
    const destinations = [...(this.output ? [this.output] : []), ...this.allQueues()];
    return destinations.map((destination) => destination.stats());
  }

  /** Lines lost since the start, over all destinations. */
  get dropped(): number {
    return this.stats().reduce((sum, { dropped }) => sum + dropped, this.pastDrops);
  }

  /** Whether a transport takes an ordinary line, or that of a crash. As in winston, it asks for exceptions. */
  isFor(transport: Transport, crash?: Audience['crash']): boolean {
    const kinds = this.crashHandlers.size > 0 ? this.crashHandlers.get(transport) : undefined;
    if (!crash) return !kinds;
    if (kinds) return kinds.includes(crash.kind);
    return crash.isForAll || crash.kind === 'rejection' || transport.handleExceptions === true;
  }

  private writeOut(line: Line, depth: number): void {
    this.output?.write(line, depth);
    this.observer?.accept(line, depth);
  }

  private allQueues(): QueuedTransport[] {
    return [...this.queues, ...this.leaving.values()];
  }

  private async retire(queued: QueuedTransport): Promise<void> {
    const isLeaving = (): boolean => this.leaving.get(queued.transport) === queued;
    this.leaving.set(queued.transport, queued);
    await closeTransport(queued, new Deadline(REMOVAL_MS, false), isLeaving);
    if (!isLeaving()) return;
    this.leaving.delete(queued.transport);
    queued.stop('closed');
    const { dropped, pending } = queued.stats();
    this.pastDrops += dropped + pending;
  }
}
