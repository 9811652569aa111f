import { OFF, thresholdOf } from '../levels';
import type { Info } from '../record';
import type { Delivery, DestinationStats, Recipient } from './delivery';
import type { Transport } from './contract';
import type { Output } from './output';
import { QueuedTransport, type Host } from './queued-transport';
import { closeTransport, Deadline, flushTransport } from './settle';

/** How long a removed transport has to write what waits for it. */
const REMOVAL_MS = 30_000;

/** Gives each finished line to the output and to each transport's queue. */
export class Destinations {
  output: Output | undefined = undefined;
  /** Sees each line that the logger's level admits. */
  observer: Recipient | undefined = undefined;
  /** Replaced on every change, so that a transport can be added or removed during a delivery. */
  queues: readonly QueuedTransport[] = [];
  /** Transports that get no new lines, and are still writing old ones. */
  private readonly leaving = new Map<Transport, QueuedTransport>();
  /** Lines lost by destinations that are gone. */
  pastDrops = 0;

  constructor(private readonly host: Host) {}

  /** The most verbose level that a transport asks for by itself. */
  get ownThreshold(): number {
    let threshold = OFF;
    for (const { transport } of this.queues) {
      if (!transport.silent) threshold = Math.max(threshold, thresholdOf(transport.level) ?? OFF);
    }
    return threshold;
  }

  /** With `isBelowLevel`, only transports whose own level admits the line get it. */
  deliver(line: Delivery, isBelowLevel: boolean, fields: Info | undefined): void {
    if (!isBelowLevel) this.writeOut(line);
    const { queues } = this;
    for (let at = 0; at < queues.length; at++) {
      const queued = queues[at] as QueuedTransport;
      if (!queued.wants(line.severity, !isBelowLevel)) continue;
      // Transports change their records, so only one may have these fields.
      queued.accept(line, fields);
      fields = undefined;
    }
  }

  /** Takes a line that was held back, for those that did not get it then. */
  readonly followers: Recipient = {
    accept: (line) => {
      this.writeOut(line);
      for (const queued of this.queues) {
        const isFollower = thresholdOf(queued.transport.level) === undefined;
        if (isFollower && queued.wants(line.severity, true)) queued.accept(line);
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
    const { output } = this;
    output?.flush();
    const settle = closes ? closeTransport : flushTransport;
    const earlier = output?.accepted ?? 0;
    await Promise.all([
      deadline.until(() => !output || output.accepted - output.stats().pending >= earlier),
      ...this.allQueues().map((queued) => settle(queued, deadline)),
    ]);
    if (closes) output?.close();
    else output?.flush();
  }

  stats(): DestinationStats[] {
    const destinations = [...(this.output ? [this.output] : []), ...this.allQueues()];
    return destinations.map((destination) => destination.stats());
  }

  private writeOut(line: Delivery): void {
    this.output?.write(line);
    this.observer?.accept(line);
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
