import { atOnce, type Report } from '../faults';
import { MESSAGE, type Format, type Info } from '../record';
import { guardRendered } from '../values/guard';
import { classNameOf } from '../values/kinds';
import { keep, sizeOf, type Delivery, type DestinationStats, type Recipient } from './delivery';
import { driverFor } from './drivers/choose';
import type { Done, Driver, Transport, Trouble } from './drivers/driver';
import { atExit, cancelAtExit } from './exit';
import { Queue } from './queue';
import { show } from './shown';

/** What a queued transport needs from its logger. */
export interface Host {
  readonly report: Report;
  queueBytes(): number;
  /** Runs a transport's code outside any request, as an effect of a line with that depth. */
  isolate(depth: number, fn: () => void): void;
  /** Logs, to one recipient, how many lines it missed. */
  announceDrops(recipient: Recipient, name: string, lines: number): void;
}

/** A transport that takes this long over one line is reported. */
const STALL_MS = 10_000;

function nameOf(transport: Transport & { filename?: unknown }): string {
  const { name, filename } = transport;
  const kind = typeof name === 'string' && name !== '' ? name : classNameOf(transport);
  return typeof filename === 'string' ? `${kind} (${filename})` : kind;
}

/** One transport and its queue. Lines go in order, one at a time; nothing it does spreads. */
export class QueuedTransport implements Recipient, Trouble {
  readonly name: string;
  readonly driver: Driver;
  /** Why lines are refused from now on, if they are. */
  refusal: string | undefined = undefined;
  private readonly queue = new Queue<Delivery>();
  /** The callback of the line that the transport is working on. */
  private current: Done | undefined = undefined;
  private isSending = false;
  private written = 0;
  private dropped = 0;
  /** Lines dropped at the bound that the transport has not been told of. */
  private missed = 0;
  /** Lines called back for since the transport was last seen with nothing on its way. */
  private unconfirmed = 0;
  /** Set by a report and cleared by a success, so that one outage makes one report. */
  private isAiling = false;
  private lastError: unknown = undefined;
  private watchdog: NodeJS.Timeout | undefined = undefined;

  constructor(
    readonly transport: Transport,
    private readonly host: Host,
  ) {
    this.name = nameOf(transport);
    this.driver = driverFor(transport, this);
    transport.on('error', (error) => this.onErrorEvent(error));
  }

  /** Whether every line so far has been called back for. */
  get isIdle(): boolean {
    return !this.current && this.queue.length === 0;
  }

  accept(line: Delivery, fields?: Info): void {
    if (this.refusal) {
      this.dropped++;
      return this.ail('dropped', `${this.refusal}, so its lines are being dropped`);
    }
    if (this.isIdle && !this.isSending) {
      this.send(line, fields);
      return this.drain();
    }
    const rank = line.isAudit ? 0 : line.severity;
    const lost = this.queue.push(keep(line), rank, sizeOf(line), this.host.queueBytes());
    if (lost === 0) return;
    if (this.missed === 0) this.ail('dropped', 'is not keeping up, so lines are being dropped');
    this.dropped += lost;
    this.missed += lost;
  }

  failed(error: unknown, lines = 0): void {
    this.written -= lines;
    this.unconfirmed = Math.max(this.unconfirmed - lines, 0);
    this.dropped += lines;
    if (error !== this.lastError) this.ail('transport', 'failed', error);
    this.lastError = error;
  }

  broke(error: unknown): void {
    if (this.refusal) return;
    this.isAiling &&= error === this.lastError;
    this.failed(error, this.unconfirmed);
    this.abandon('has failed');
  }

  /** Gives up on the lines that wait, and on all later ones. */
  abandon(reason: string): void {
    this.refusal ??= reason;
    if (this.current) this.dropped++;
    this.current = undefined;
    this.unconfirmed = 0;
    while (this.queue.shift()) this.dropped++;
    this.stopWatching();
  }

  /** Reports a problem, unless this outage has been reported already. */
  ail(code: 'transport' | 'dropped', problem: string, cause?: unknown): void {
    if (this.isAiling) return;
    this.isAiling = true;
    this.host.report(code, `transport "${this.name}" ${problem}`, cause);
  }

  stats(): DestinationStats {
    const onTheirWay = this.driver.isBusy ? Math.min(this.unconfirmed, this.written) : 0;
    return {
      name: this.name,
      written: this.written - onTheirWay,
      pending: this.queue.length + (this.current ? 1 : 0) + onTheirWay,
      pendingBytes: this.queue.bytes,
      dropped: this.dropped,
    };
  }

  private send(line: Delivery, fields?: Info): void {
    const done: Done = (error) => {
      if (this.current !== done) return;
      this.current = undefined;
      this.written++;
      this.unconfirmed++;
      if (error) this.failed(error, 1);
      if (!this.isSending) this.drain();
    };
    this.isSending = true;
    this.current = done;
    this.host.isolate(line.depth, () => {
      try {
        if (this.unconfirmed > 0 && !this.driver.isBusy) {
          this.unconfirmed = 0;
          this.isAiling &&= this.missed > 0;
        }
        const info = this.recordFor(line, fields, this.transport.format);
        if (info) this.driver.send(info, done);
        else this.current = undefined;
      } catch (error) {
        if (this.current !== done) this.failed(error);
        else done(error ?? new Error('threw'));
      }
    });
    this.isSending = false;
  }

  /** The record after the transport's own format, which may drop it. */
  private recordFor(line: Delivery, fields?: Info, format?: Format): Info | undefined {
    const info = show(line, fields, format !== undefined);
    info[MESSAGE] = line.text;
    if (!format) return info;
    try {
      const result = atOnce(format.transform(info, format.options));
      if (!result) return undefined;
      const formatted = result === true ? info : result;
      const text = formatted[MESSAGE];
      if (typeof text === 'string' && text !== line.text)
        formatted[MESSAGE] = guardRendered(text, line.logged);
      return formatted;
    } catch (error) {
      this.host.report('format', `the format of transport "${this.name}" threw`, error);
      return this.recordFor(line);
    }
  }

  private drain(): void {
    while (!this.current && this.queue.length > 0) this.send(this.queue.shift() as Delivery);
    if (this.current || (this.unconfirmed > 0 && this.driver.isBusy)) this.watch();
    if (this.current || this.missed === 0) return;
    const { missed } = this;
    this.missed = 0;
    this.host.announceDrops(this, this.name, missed);
  }

  private onErrorEvent(error: unknown): void {
    this.failed(error);
    // Some transports emit `error` in place of calling back, which would stall them for good.
    const { current } = this;
    if (current) setImmediate(() => current(error ?? new Error('emitted an error')));
  }

  private watch(): void {
    if (this.watchdog) return;
    atExit(this.reportAtExit);
    let seen = this.current;
    const look = (): void => {
      if (this.stats().pending === 0) return this.stopWatching();
      if (seen && seen === this.current) this.ail('transport', 'has stopped calling back');
      seen = this.current;
    };
    this.host.isolate(0, () => (this.watchdog = setInterval(look, STALL_MS).unref()));
  }

  private stopWatching(): void {
    clearInterval(this.watchdog);
    this.watchdog = undefined;
    cancelAtExit(this.reportAtExit);
  }

  private readonly reportAtExit = (): void => {
    const { pending } = this.stats();
    if (pending === 0) return;
    this.host.report(
      'dropped',
      `the process is exiting with up to ${pending} lines unwritten by transport ` +
        `"${this.name}". Await log.close() first.`,
    );
  };
}
