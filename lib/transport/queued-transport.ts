import type { Report } from '../faults';
import { STANDARD, type LineLevel } from '../levels';
import type { Info } from '../record';
import { endOfTurn, soon } from '../timers';
import { classNameOf } from '../values/kinds';
import type { Transport } from './contract';
import { sizeOf, type Line, type DestinationStats, type Recipient } from '../line';
import { Driver, type Parent, type Sender } from './driver';
import { Queue } from './queue';
import { infoForTransport } from './run-format';
import { isStackNearlyFull } from './stack';
import { DeliveryCounts } from './counts';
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
export class QueuedTransport implements Recipient, Sender {
  readonly name: string;
  readonly driver: Driver;
  readonly counts = new DeliveryCounts();
  private state: State = 'ready';
  private readonly queue = new Queue<{ line: Line; depth: number }>();
  /** The numbers of the lines that wait for their callbacks, oldest first. */
  private readonly inFlight: number[] = [];
  /** As in winston, a line goes alone, and more go together only after its callback. */
  private width = 1;
  private isSending = false;
  /** While this is true, lines wait in the queue. */
  private isStackFull = false;
  /** `silent` as the user set it. */
  private isSilent: boolean;
  /** Lines dropped at the bound that the transport has not been told of. */
  private missed = 0;
  /** Errors that were emitted during a write. Each costs the next line that is called back for. */
  private readonly emittedErrors: unknown[] = [];
  /** Errors that it has just called back with, and may emit too. */
  private calledBackErrors = 0;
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
  get nextOrder(): number {
    return this.queue.nextOrder;
  }

  /** The number of the oldest line that has not been called back for, or else the mark. */
  get oldestOrder(): number {
    return this.inFlight[0] ?? this.queue.oldestOrder;
  }

  /** Whether it wants a line. Without a level of its own, it goes by `isAdmitted`. */
  wants({ rank, set }: LineLevel, isAdmitted: boolean): boolean {
    const { level, silent } = this.transport;
    if (this.state !== 'offline') this.isSilent = Boolean(silent);
    else if (!silent) this.state = 'ready';
    const threshold = level ? set?.thresholdOf(level) : undefined;
    return !this.isSilent && (threshold === undefined ? isAdmitted : rank <= threshold);
  }

  accept(line: Line, depth: number, fields?: Info): void {
    if (this.driver.isClosed) this.stop('closed');
    if (this.isRefusing) {
      this.counts.drop(1);
      return this.reportOnce('dropped', `is ${this.state}, so its lines are being dropped`);
    }
    this.checkStack();
    if (this.queue.length === 0 && this.canSend)
      this.send(line, depth, this.queue.takeOrder(), fields);
    else {
      const rank = line.isAudit ? 0 : STANDARD[line.level.standard].rank;
      const lost = this.queue.push({ line, depth }, rank, sizeOf(line), this.host.queueBytes());
      if (lost > 0) this.reportOnce('dropped', 'is not keeping up, so lines are being dropped');
      this.counts.drop(lost);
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
      const { line, depth } = queue.shift() as { line: Line; depth: number };
      this.send(line, depth, order);
    }
    const isBehind = queue.length + this.inFlight.length > 0;
    if (isBehind || (this.counts.unconfirmed > 0 && !this.driver.noteIfEmpty()))
      this.watchdog.start();
    if (isBehind) return;
    this.width = 1;
    if (missed === 0 || this.isRefusing) return;
    this.missed = 0;
    this.host.announceDrops(this, this.name, missed);
  }

  failed(error: unknown, lines = 0): void {
    this.counts.lose(lines);
    this.reportOnce('transport', 'failed', error);
  }

  onErrorEvent(error: unknown): void {
    if (this.transport.silent && !this.isSilent) return this.stop('offline', error);
    if (this.calledBackErrors > 0) return void this.calledBackErrors--;
    if (this.emittedErrors.length >= this.inFlight.length)
      return this.failed(error, this.counts.linesPerError);
    this.emittedErrors.push(error);
    // Some transports emit `error` in place of calling back, which would stall them for good.
    void endOfTurn().then(
      () => this.emittedErrors.length > 0 && this.acknowledge(this.oldestOrder),
    );
  }

  refuseNewLines(): void {
    if (!this.isRefusing) this.state = 'closing';
  }

  /** Gives up on the lines that wait, and refuses later ones. */
  stop(state: 'offline' | 'broken' | 'closed', error?: unknown): void {
    if (this.state === state || this.state === 'broken' || this.state === 'closed') return;
    this.state = state;
    this.reportedIn = undefined;
    this.counts.drop(this.inFlight.length + this.queue.length);
    this.inFlight.length = this.emittedErrors.length = 0;
    while (this.queue.shift());
    this.watchdog.stop();
    if (error) this.failed(error, state === 'broken' ? this.counts.unconfirmed : 0);
  }

  /** Reports a problem, unless this outage has been reported already. */
  reportOnce(code: 'transport' | 'dropped', problem: string, cause?: unknown): void {
    if (this.state === 'ready') this.state = 'failing';
    else if (this.reportedIn === this.state) return;
    this.reportedIn = this.state;
    this.host.report(code, `transport "${this.name}" ${problem}`, cause);
  }

  stats(): DestinationStats {
    const { name, queue, counts } = this;
    // What is shown as written must stay so, if the transport breaks while it is idle.
    this.driver.noteIfEmpty();
    const { written, unknown } = counts.split(this.driver.buffered, this.driver.isFlushing);
    const pending = queue.length + this.inFlight.length + unknown;
    return { name, written, pending, pendingBytes: queue.bytes, dropped: counts.dropped };
  }

  private get canSend(): boolean {
    if (this.isSending || this.isStackFull) return false;
    return this.inFlight.length < this.width && this.driver.hasRoom;
  }

  private checkStack(): void {
    const isFull = isStackNearlyFull();
    if (isFull && !this.isStackFull) soon(this.resumeOnEmptyStack);
    this.isStackFull = isFull;
  }

  private readonly resumeOnEmptyStack = (): void => {
    this.isStackFull = false;
    this.wake();
  };

  private send(line: Line, depth: number, order: number, fields?: Info): void {
    const { counts, driver, inFlight } = this;
    const isEmpty = counts.unconfirmed === 0 || driver.noteIfEmpty();
    const hasSucceeded = isEmpty && counts.takeSuccess();
    if (hasSucceeded && this.state === 'failing' && this.missed === 0) this.state = 'ready';
    this.isSending = true;
    try {
      this.host.isolate(depth, () => {
        const info = this.format(line, fields);
        if (!info) return;
        inFlight.push(order);
        driver.send(this, info, (error) => this.acknowledge(order, error));
      });
    } catch (error) {
      // The stack is full, so no call is safe. The line gets no callback, and the logger counts it.
      if (inFlight[inFlight.length - 1] === order) inFlight.length--;
      throw error;
    } finally {
      this.isSending = false;
    }
  }

  private format(line: Line, fields?: Info): Info | undefined {
    try {
      return infoForTransport(
        line,
        fields,
        this.driver.hasOwnWrite ? undefined : this.transport.format,
      );
    } catch (error) {
      this.host.report('format', `the format of transport "${this.name}" threw`, error);
      return infoForTransport(line);
    }
  }

  /** Takes a line's callback. Only the first counts. */
  private acknowledge(order: number, error?: unknown): boolean {
    const at = this.inFlight.indexOf(order);
    if (at === -1) return false;
    // `pop` is the quickest, and nearly always the line is the only one.
    if (at === this.inFlight.length - 1) this.inFlight.pop();
    else this.inFlight.splice(at, 1);
    this.counts.noteCallback();
    const emittedError = this.emittedErrors.length > 0 ? this.emittedErrors.shift() : undefined;
    if (error && !emittedError && this.calledBackErrors++ === 0)
      soon(() => (this.calledBackErrors = 0));
    if (error || emittedError) this.failed(error || emittedError, 1);
    if (this.isSending) return true;
    this.width = this.driver.width;
    this.wake();
    return true;
  }
}
