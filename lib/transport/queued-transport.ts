import type { Report } from '../faults';
import { thresholdOf } from '../levels';
import type { Info } from '../record';
import { classNameOf } from '../values/kinds';
import type { Transport } from './contract';
import { keep, sizeOf, type Delivery, type DestinationStats, type Recipient } from './delivery';
import { Driver, type Parent, type User } from './driver';
import { Queue } from './queue';
import { recordFor } from './shown';
import { Tally } from './tally';
import { Watchdog } from './watchdog';

/** What a queued transport needs from its logger. */
export interface Host {
  readonly report: Report;
  parent(): Parent;
  queueBytes(): number;
  /** Runs a transport's code outside any request, as an effect of a line with that depth. */
  isolate(depth: number, fn: () => void): void;
  /** Logs, to one recipient, how many lines it missed. */
  announceDrops(recipient: Recipient, name: string, lines: number): void;
}

/**
 * - `ready` takes lines.
 * - `failing` takes lines too. Its outage is reported, and a success makes it `ready`.
 * - `offline` silenced itself after an error, and is `ready` when it undoes that.
 * - `closing` is writing its last lines, and `broken` and `closed` are final.
 *
 * In all but the first two, a new line is counted as dropped.
 */
type State = 'ready' | 'failing' | 'offline' | 'closing' | 'broken' | 'closed';

function nameOf(transport: Transport & { filename?: unknown }): string {
  const { name, filename } = transport;
  const kind = typeof name === 'string' && name !== '' ? name : classNameOf(transport);
  return typeof filename === 'string' ? `${kind} (${filename})` : kind;
}

/** One logger's queue for one transport. Nothing that the transport does spreads beyond it. */
export class QueuedTransport implements Recipient, User {
  readonly name: string;
  readonly driver: Driver;
  readonly tally = new Tally();
  private state: State = 'ready';
  private readonly queue = new Queue<Delivery>();
  /** The numbers of the lines that wait for their callbacks, oldest first. */
  private readonly inFlight: number[] = [];
  /** As in winston, a line goes alone, and more go together only after its callback. */
  private width = 1;
  private isSending = false;
  /** `silent` as the user set it. */
  private isSilent: boolean;
  /** Lines dropped at the bound that the transport has not been told of. */
  private missed = 0;
  /** Errors that were emitted during a write. Each costs the next line that is called back for. */
  private readonly emitted: unknown[] = [];
  /** Errors that it has just called back with, and may emit too. */
  private answered = 0;
  /** The state in which the latest problem was reported. Each state has one report. */
  private reportedIn: State | undefined = undefined;
  private readonly watchdog: Watchdog;

  constructor(
    readonly transport: Transport,
    readonly host: Host,
  ) {
    this.name = nameOf(transport);
    this.isSilent = Boolean(transport.silent);
    this.watchdog = new Watchdog(this, host);
    this.driver = Driver.of(transport);
    this.driver.join(this);
  }

  get isRefusing(): boolean {
    return this.state !== 'ready' && this.state !== 'failing';
  }

  get isStopped(): boolean {
    return this.isRefusing && this.state !== 'closing';
  }

  /** The number that the next line will get. */
  get mark(): number {
    return this.queue.nextOrder;
  }

  /** The number of the oldest line that has not been called back for, or else the mark. */
  get oldest(): number {
    return this.inFlight[0] ?? this.queue.oldestOrder;
  }

  /** Whether it wants a line. Without a level of its own, it goes by `isAdmitted`. */
  wants(severity: number, isAdmitted: boolean): boolean {
    const { level, silent } = this.transport;
    if (this.state !== 'offline') this.isSilent = Boolean(silent);
    else if (!silent) this.state = 'ready';
    const threshold = thresholdOf(level);
    return !this.isSilent && (threshold === undefined ? isAdmitted : severity <= threshold);
  }

  accept(line: Delivery, fields?: Info): void {
    if (this.driver.isClosed) this.stop('closed');
    if (this.isRefusing) {
      this.tally.dropped++;
      return this.ail('dropped', `is ${this.state}, so its lines are being dropped`);
    }
    if (this.queue.length === 0 && this.canSend) this.send(line, this.queue.nextOrder++, fields);
    else {
      const rank = line.isAudit ? 0 : line.severity;
      const lost = this.queue.push(keep(line), rank, sizeOf(line), this.host.queueBytes());
      if (lost > 0) this.ail('dropped', 'is not keeping up, so lines are being dropped');
      this.tally.dropped += lost;
      this.missed += lost;
    }
    this.wake();
  }

  /** Sends what waits, as far as the transport takes it. */
  wake(): void {
    if (this.isSending) return;
    const { queue, missed } = this;
    while (queue.length > 0 && this.canSend) {
      const order = queue.oldestOrder;
      this.send(queue.shift() as Delivery, order);
    }
    const isBehind = queue.length + this.inFlight.length > 0;
    if (isBehind || (this.tally.unconfirmed > 0 && this.driver.held > 0)) this.watchdog.start();
    if (isBehind) return;
    this.width = 1;
    if (missed === 0 || this.isRefusing) return;
    this.missed = 0;
    this.host.announceDrops(this, this.name, missed);
  }

  failed(error: unknown, lines = 0): void {
    this.tally.lose(lines);
    this.ail('transport', 'failed', error);
  }

  blame(error: unknown): void {
    if (this.transport.silent && !this.isSilent) return this.stop('offline', error);
    if (this.answered > 0) return void this.answered--;
    if (this.emitted.length >= this.inFlight.length) return this.failed(error, 1);
    this.emitted.push(error);
    // Some transports emit `error` in place of calling back, which would stall them for good.
    setImmediate(() => this.emitted.length > 0 && this.land(this.oldest));
  }

  refuseNewLines(): void {
    if (!this.isRefusing) this.state = 'closing';
  }

  /** Gives up on the lines that wait, and refuses later ones. */
  stop(state: 'offline' | 'broken' | 'closed', error?: unknown): void {
    if (this.state === state || this.state === 'broken' || this.state === 'closed') return;
    this.state = state;
    this.tally.dropped += this.inFlight.length + this.queue.length;
    this.inFlight.length = this.emitted.length = 0;
    while (this.queue.shift());
    this.watchdog.stop();
    if (error) this.failed(error, state === 'broken' ? this.tally.unconfirmed : 0);
  }

  /** Reports a problem, unless this outage has been reported already. */
  ail(code: 'transport' | 'dropped', problem: string, cause?: unknown): void {
    if (this.state === 'ready') this.state = 'failing';
    else if (this.reportedIn === this.state) return;
    this.reportedIn = this.state;
    this.host.report(code, `transport "${this.name}" ${problem}`, cause);
  }

  stats(): DestinationStats {
    const { name, queue, tally } = this;
    const { written, unknown } = tally.split(this.driver.held, this.driver.isFlushing);
    const pending = queue.length + this.inFlight.length + unknown;
    return { name, written, pending, pendingBytes: queue.bytes, dropped: tally.dropped };
  }

  private get canSend(): boolean {
    return !this.isSending && this.inFlight.length < this.width && this.driver.hasRoom;
  }

  private send(line: Delivery, order: number, fields?: Info): void {
    if (this.tally.unconfirmed > 0 && this.driver.held === 0) {
      this.tally.unconfirmed = 0;
      if (this.state === 'failing' && this.missed === 0) this.state = 'ready';
    }
    this.isSending = true;
    this.host.isolate(line.depth, () => {
      const info = this.format(line, fields);
      if (!info) return;
      this.inFlight.push(order);
      this.driver.send(this, info, (error) => this.land(order, error));
    });
    this.isSending = false;
  }

  private format(line: Delivery, fields?: Info): Info | undefined {
    try {
      const { hasOwnWrite, readsSplat } = this.driver;
      return recordFor(line, fields, hasOwnWrite ? undefined : this.transport.format, readsSplat);
    } catch (error) {
      this.host.report('format', `the format of transport "${this.name}" threw`, error);
      return recordFor(line);
    }
  }

  /** Takes a line's callback. Only the first counts. */
  private land(order: number, error?: unknown): boolean {
    const at = this.inFlight.indexOf(order);
    if (at === -1) return false;
    if (at === 0) this.inFlight.shift();
    else this.inFlight.splice(at, 1);
    this.tally.noteCallback();
    const emitted = this.emitted.shift();
    if (error && !emitted && this.answered++ === 0) queueMicrotask(() => (this.answered = 0));
    if (error || emitted) this.failed(error || emitted, 1);
    if (this.isSending) return true;
    this.width = this.driver.width;
    this.wake();
    return true;
  }
}
