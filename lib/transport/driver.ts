import { callHook } from '../faults';
import { processWide } from '../process-wide';
import { LEVEL, type Info } from '../record';
import { isError, isThenable } from '../values/kinds';
import { PendingCallbacks } from '../pending-callbacks';
import { hasOwnWrite, isLegacy, needsEnd, writeTo, type Transport } from './contract';
import { Lifecycle } from './lifecycle';
import { quirkOf, type QuirkRules, type QuirkHost } from './quirks';
import type { DeliveryCounts } from './counts';

/** Takes a line's callback, and says whether it was the first. */
export type Acknowledge = (error?: unknown) => boolean;

/** One logger's side of a transport. */
export interface Sender {
  readonly counts: DeliveryCounts;
  readonly host: { parent(): Parent; isolate(depth: number, fn: () => void): void };
  failed(error: unknown, lines: number): void;
  /** The transport emitted an error, and nothing more is known of it. */
  onErrorEvent(error: unknown): void;
  stop(state: 'broken', error: unknown): void;
  wake(): void;
}

/** The winston logger that a transport is told it belongs to. */
export interface Parent {
  readonly levels: unknown;
  listenerCount(event: string): number;
  emit(event: string, ...args: unknown[]): unknown;
}

const drivers = processWide('drivers', () => new WeakMap<Transport, Driver>());

/** Works one transport, for all the loggers that have it: by winston's contract, and its quirk. */
export class Driver implements QuirkHost {
  isClosed = false;
  /** Whether it applies its own format. */
  readonly hasOwnWrite: boolean;
  readonly lifecycle: Lifecycle;
  /** The lines in the sends that `track` is waiting for. */
  private tracked = 0;
  /** Promises of an async `log`, which may call back before it has written. */
  private promises = 0;
  /** While a flush waits for the lines that the transport holds, newer ones stay in our queues. */
  private pauses = 0;
  /** `undefined` where only the general rules apply. */
  private quirk: QuirkRules | undefined = undefined;
  private readonly legacyCallbacks: PendingCallbacks | undefined;
  private readonly senders = new Set<Sender>();
  private latest: Sender | undefined = undefined;
  /** The driver of a winston logger that has this transport, and is a transport of ours. */
  private outer: Driver | undefined = undefined;
  private parent: Parent | undefined = undefined;
  private undoUse: (() => void) | undefined = undefined;

  private constructor(private readonly transport: Transport) {
    this.legacyCallbacks = isLegacy(transport) ? new PendingCallbacks(false) : undefined;
    this.hasOwnWrite = !this.legacyCallbacks && hasOwnWrite(transport);
    this.lifecycle = new Lifecycle(transport, this);
    // These stay for good, as an `error` that nobody hears ends the process.
    for (const event of ['error', 'warn'])
      transport.on(event, (error) => this.onEvent(event, error));
    // winston's own listener for this hears only the first logger, which may have been ours.
    transport.on('pipe', (logger: Parent) => {
      if (logger !== this.parent && transport.parent === this.parent)
        Object.assign(transport, { parent: logger, levels: logger?.levels });
    });
    this.quirk = this.tryQuirk(() => quirkOf(transport)?.attach(transport, this));
    if (!this.quirk) this.lifecycle.watchOwnFlushes();
  }

  static of(transport: Transport): Driver {
    if (!drivers.has(transport)) drivers.set(transport, new Driver(transport));
    return drivers.get(transport) as Driver;
  }

  /** How many lines it has called back for and not yet written. */
  get buffered(): number {
    const own = this.quirk && this.tryQuirk(this.readBuffered);
    return (own || 0) + this.tracked + (this.legacyCallbacks?.awaited ?? 0);
  }

  get sending(): number {
    return this.tracked;
  }

  /** Whether it may still be writing a line that it has called back for. */
  get isWriting(): boolean {
    return this.buffered + this.promises > 0;
  }

  /**
   * Says whether the transport holds no line. If so, no later failure can cost the lines that it
   * has had, whichever logger sent them.
   */
  noteIfEmpty(): boolean {
    if (this.buffered > 0) return false;
    for (const sender of this.senders) sender.counts.noteEmpty();
    return true;
  }

  /** Keeps new lines in our queues, until the function that it returns is called. */
  pause(): () => void {
    this.pauses++;
    return () => void this.pauses--;
  }

  /** Whether an operation of its own is all that shows that lines are under way. */
  get isFlushing(): boolean {
    return !this.quirk && this.lifecycle.isRunning;
  }

  get hasRoom(): boolean {
    return this.pauses === 0 && (!this.quirk || this.tryQuirk(this.readRoom) !== false);
  }

  /** winston hands over its whole buffer at once when a transport has called back. */
  get width(): number {
    return this.hasOwnWrite
      ? 1
      : (this.quirk?.width ?? (this.transport.writableHighWaterMark || 16));
  }

  /** One that has nothing to close stays in use, and one of a plain winston logger is that one's. */
  get isClosable(): boolean {
    const { transport, quirk } = this;
    if (transport.parent && transport.parent !== this.parent) return false;
    if (quirk?.close !== undefined) return quirk.close !== false;
    return (
      typeof transport.close === 'function' ||
      needsEnd(transport) ||
      transport.listenerCount('unpipe') > 1
    );
  }

  join(sender: Sender): void {
    this.latest = sender;
    if (this.senders.add(sender).size > 1) return;
    const { transport } = this;
    const parent = (this.parent = sender.host.parent());
    this.isClosed = false;
    this.undoUse = this.quirk?.use?.();
    // winston wraps a legacy transport, which keeps its own `levels`.
    if (this.legacyCallbacks || transport.parent) return;
    Object.assign(transport, { parent, levels: parent.levels });
    this.isolate(() => callHook(() => transport.emit('pipe', parent), this.failed));
  }

  isOnlySender(sender: Sender): boolean {
    return this.senders.size === 1 && this.senders.has(sender);
  }

  /** Takes a user away, and says whether it was the last. */
  leave(sender: Sender): boolean {
    return this.senders.delete(sender) && this.senders.size === 0;
  }

  /** Hands over one line. `acknowledge` hears of a throw too. */
  send(sender: Sender, info: Info, acknowledge: Acknowledge): void {
    const { transport, legacyCallbacks, quirk } = this;
    // A logger that was closed goes on with a transport that had nothing to close.
    if (this.senders.size === 0) this.join(sender);
    this.latest = sender;
    try {
      quirk?.before?.(info);
      if (legacyCallbacks) {
        // winston does not wait for this callback, and some transports never call it.
        acknowledge();
        const answer = legacyCallbacks.expect(1, (error) => sender.failed(error, 1));
        callHook(() => transport.log(info[LEVEL], info.message, info, answer), answer);
      } else if (this.hasOwnWrite) writeTo(transport, info, acknowledge);
      else {
        const result = transport.log(info, acknowledge);
        if (isThenable(result)) this.await(result, sender, acknowledge);
        else if (quirk?.takesAtOnce) acknowledge();
      }
    } catch (error) {
      this.fail(error ?? new Error('threw'), sender, acknowledge);
    }
  }

  /** Asks the transport to write what it has gathered. */
  flush(): Promise<void> {
    const own = this.quirk?.flush;
    return own ? this.lifecycle.run(own) : this.lifecycle.flush();
  }

  /** After the last user: `end`, `unpipe` and `close`. It goes on without `finish` when `isLate`. */
  async close(isLate: Promise<unknown>): Promise<void> {
    const { transport, parent, lifecycle } = this;
    const own = this.quirk?.close;
    const closes = (this.isClosed = this.isClosable);
    this.undoUse?.();
    if (closes) await Promise.race([own ? lifecycle.run(own) : lifecycle.end(), isLate]);
    if (transport.parent === parent) {
      // With the parent gone, `unpipe` does not call `close`, which is awaited below.
      transport.parent = null;
      callHook(() => transport.emit('unpipe', parent), this.failed);
    }
    if (closes && !own) await lifecycle.close();
  }

  noteFlush(error: unknown): void {
    for (const sender of new Set(this.senders).add(this.latest as Sender))
      sender?.counts.noteFlush(!error || !!this.quirk);
    if (error) this.failed(error);
  }

  /** Lost lines are counted against the loggers whose lines the transport may hold. */
  readonly failed = (error: unknown, lines = 0): void => {
    let left = lines;
    for (const sender of this.senders) {
      const share = Math.min(left, sender.counts.unconfirmed);
      left -= share;
      if (share > 0) sender.failed(error, share);
    }
    if (!this.latest) this.outer?.failed(error, lines);
    else if (left > 0 || lines === 0) this.latest.failed(error, left === Infinity ? 0 : left);
  };

  readonly onBroken = (error: unknown): void => {
    this.senders.forEach((sender) => sender.stop('broken', error));
    this.outer?.failed(error, Infinity);
  };

  readonly wake = (): void => this.senders.forEach((sender) => sender.wake());

  readonly isolate = (fn: () => void): void => this.latest?.host.isolate(0, fn);

  readonly inner = (transport: Transport): Driver =>
    Object.assign(Driver.of(transport), { outer: this }) as Driver;

  readonly track: QuirkHost['track'] = (send, lines, areKept) => {
    this.tracked += lines;
    const settle = (): void => {
      this.tracked -= lines;
      this.wake();
    };
    Promise.resolve(send).then(settle, (error) => {
      this.failed(error, areKept ? 0 : lines);
      settle();
    });
    return send;
  };

  private readonly readBuffered = (): number | undefined => this.quirk?.buffered?.();

  private readonly readRoom = (): boolean | undefined => this.quirk?.hasRoom?.();

  /** When a vendor's internals have changed under a quirk, the general rules take over. */
  private tryQuirk<T>(question: () => T): T | undefined {
    try {
      return question();
    } catch {
      return (this.quirk = undefined);
    }
  }

  private await(result: PromiseLike<unknown>, sender: Sender, acknowledge: Acknowledge): void {
    this.promises++;
    result.then(
      () => {
        this.promises--;
        if (this.transport.log.length < 2) acknowledge();
      },
      (error) => {
        this.promises--;
        this.fail(error ?? new Error('rejected'), sender, acknowledge);
      },
    );
  }

  private fail(error: unknown, sender: Sender, acknowledge: Acknowledge): void {
    if (!acknowledge(error)) sender.failed(error, 1);
  }

  private onEvent(event: string, given: unknown): void {
    const error = given ?? new Error(`emitted "${event}"`);
    if (this.isFlushing) this.noteFlush(error);
    else if (event === 'warn') {
      if (!this.quirk && isError(given)) this.failed(error, this.latest?.counts.linesPerError ?? 1);
    } else if (this.quirk || !this.latest) this.failed(error);
    else this.latest.onErrorEvent(error);
    if (this.parent?.listenerCount(event)) this.parent.emit(event, given, this.transport);
  }
}
