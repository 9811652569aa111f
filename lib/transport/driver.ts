import { callHook } from '../faults';
import { processWide } from '../process-wide';
import { LEVEL, type Info } from '../record';
import { isError, isThenable } from '../values/kinds';
import { Callbacks } from './callbacks';
import { hasOwnWrite, isLegacy, needsEnd, readsSplat, writeTo, type Transport } from './contract';
import { Lifecycle } from './lifecycle';
import { quirkOf, type Known, type Watcher } from './quirks';
import type { Tally } from './tally';

/** Takes a line's callback, and says whether it was the first. */
export type Land = (error?: unknown) => boolean;

/** One logger's side of a transport. */
export interface User {
  readonly tally: Tally;
  readonly host: { parent(): Parent; isolate(depth: number, fn: () => void): void };
  failed(error: unknown, lines: number): void;
  /** The transport emitted an error, and nothing more is known of it. */
  blame(error: unknown): void;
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
export class Driver implements Watcher {
  sending = 0;
  /** Promises of an async `log`, which may call back before it has written. */
  promises = 0;
  isClosed = false;
  /** While a flush waits for the lines that the transport holds, newer ones stay in our queues. */
  pauses = 0;
  /** Whether it applies its own format. */
  readonly hasOwnWrite: boolean;
  readonly readsSplat: boolean;
  readonly lifecycle: Lifecycle;
  /** `undefined` where only the general rules apply. */
  private known: Known | undefined = undefined;
  private readonly legacyCallbacks: Callbacks | undefined;
  private readonly users = new Set<User>();
  private latest: User | undefined = undefined;
  /** The driver of a winston logger that has this transport, and is a transport of ours. */
  private outer: Driver | undefined = undefined;
  private parent: Parent | undefined = undefined;
  private undoUse: (() => void) | undefined = undefined;

  private constructor(private readonly transport: Transport) {
    this.legacyCallbacks = isLegacy(transport) ? new Callbacks(false) : undefined;
    this.hasOwnWrite = !this.legacyCallbacks && hasOwnWrite(transport);
    this.readsSplat = readsSplat(transport);
    this.lifecycle = new Lifecycle(transport, this);
    // These stay for good, as an `error` that nobody hears ends the process.
    for (const event of ['error', 'warn']) transport.on(event, (error) => this.hear(event, error));
    this.known = this.ask(() => quirkOf(transport)?.attach(transport, this));
    if (!this.known) this.lifecycle.watchOwnFlushes();
  }

  static of(transport: Transport): Driver {
    if (!drivers.has(transport)) drivers.set(transport, new Driver(transport));
    return drivers.get(transport) as Driver;
  }

  /** How many lines it has called back for and not yet written. */
  get held(): number {
    const own = this.known && this.ask(this.readHeld);
    return (own || 0) + this.sending + (this.legacyCallbacks?.awaited ?? 0);
  }

  /** Whether an operation of its own is all that shows that lines are under way. */
  get isFlushing(): boolean {
    return !this.known && this.lifecycle.running > 0;
  }

  get hasRoom(): boolean {
    return this.pauses === 0 && (!this.known || this.ask(this.readRoom) !== false);
  }

  /** winston hands over its whole buffer at once when a transport has called back. */
  get width(): number {
    return this.hasOwnWrite
      ? 1
      : (this.known?.width ?? (this.transport.writableHighWaterMark || 16));
  }

  /** One that has nothing to close stays in use, and one of a plain winston logger is that one's. */
  get isClosable(): boolean {
    const { transport, known } = this;
    if (transport.parent && transport.parent !== this.parent) return false;
    if (known?.close !== undefined) return known.close !== false;
    return (
      typeof transport.close === 'function' ||
      needsEnd(transport) ||
      transport.listenerCount('unpipe') > 1
    );
  }

  join(user: User): void {
    this.latest = user;
    if (this.users.add(user).size > 1) return;
    const { transport } = this;
    const parent = (this.parent = user.host.parent());
    this.isClosed = false;
    this.undoUse = this.known?.use?.();
    // winston wraps a legacy transport, which keeps its own `levels`.
    if (this.legacyCallbacks || transport.parent) return;
    Object.assign(transport, { parent, levels: parent.levels });
    this.isolate(() => callHook(() => transport.emit('pipe', parent), this.failed));
  }

  isOnlyUser(user: User): boolean {
    return this.users.size === 1 && this.users.has(user);
  }

  /** Takes a user away, and says whether it was the last. */
  leave(user: User): boolean {
    return this.users.delete(user) && this.users.size === 0;
  }

  /** Hands over one line. `land` hears of a throw too. */
  send(user: User, info: Info, land: Land): void {
    const { transport, legacyCallbacks, known } = this;
    // A logger that was closed goes on with a transport that had nothing to close.
    if (this.users.size === 0) this.join(user);
    this.latest = user;
    try {
      known?.before?.(info);
      if (legacyCallbacks) {
        // winston does not wait for this callback, and some transports never call it.
        land();
        const answer = legacyCallbacks.expect(1, (error) => this.failed(error, 1));
        callHook(() => transport.log(info[LEVEL], info.message, info, answer), answer);
      } else if (this.hasOwnWrite) writeTo(transport, info, land);
      else {
        const result = transport.log(info, land);
        if (isThenable(result)) this.await(result, land);
        else if (known?.takesAtOnce) land();
      }
    } catch (error) {
      this.fail(error ?? new Error('threw'), land);
    }
  }

  /** Asks the transport to write what it has gathered. */
  flush(): Promise<void> {
    const own = this.known?.flush;
    return own ? this.lifecycle.run(own) : this.lifecycle.flush();
  }

  /** After the last user: `end`, `unpipe` and `close`. It goes on without `finish` when `isLate`. */
  async close(isLate: Promise<unknown>): Promise<void> {
    const { transport, parent, lifecycle } = this;
    const own = this.known?.close;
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
    for (const user of new Set(this.users).add(this.latest as User))
      user?.tally.noteFlush(!error || !!this.known);
    if (error) this.failed(error);
  }

  /** Lost lines are counted against the loggers whose lines the transport may hold. */
  readonly failed = (error: unknown, lines = 0): void => {
    let left = lines;
    for (const user of this.users) {
      const share = Math.min(left, user.tally.unconfirmed);
      left -= share;
      if (share > 0) user.failed(error, share);
    }
    if (!this.latest) this.outer?.failed(error, lines);
    else if (left > 0 || lines === 0) this.latest.failed(error, left === Infinity ? 0 : left);
  };

  readonly broke = (error: unknown): void => {
    this.users.forEach((user) => user.stop('broken', error));
    this.outer?.failed(error, Infinity);
  };

  readonly wake = (): void => this.users.forEach((user) => user.wake());

  readonly isolate = (fn: () => void): void => this.latest?.host.isolate(0, fn);

  readonly inner = (transport: Transport): Driver =>
    Object.assign(Driver.of(transport), { outer: this }) as Driver;

  readonly track: Watcher['track'] = (send, lines, areKept) => {
    this.sending += lines;
    const settle = (): void => ((this.sending -= lines), this.wake());
    Promise.resolve(send).then(
      settle,
      (error) => (this.failed(error, areKept ? 0 : lines), settle()),
    );
    return send;
  };

  private readonly readHeld = (): number | undefined => this.known?.held?.();

  private readonly readRoom = (): boolean | undefined => this.known?.hasRoom?.();

  /** When a vendor's internals have changed under a quirk, the general rules take over. */
  private ask<T>(question: () => T): T | undefined {
    try {
      return question();
    } catch {
      return (this.known = undefined);
    }
  }

  private await(result: PromiseLike<unknown>, land: Land): void {
    this.promises++;
    result.then(
      () => (this.promises--, this.transport.log.length < 2 && land()),
      (error) => (this.promises--, this.fail(error ?? new Error('rejected'), land)),
    );
  }

  private fail(error: unknown, land: Land): void {
    if (!land(error)) this.failed(error, 1);
  }

  private hear(event: string, given: unknown): void {
    const error = given ?? new Error(`emitted "${event}"`);
    if (this.isFlushing) this.noteFlush(error);
    else if (event === 'warn') void (!this.known && isError(given) && this.failed(error, 1));
    else if (this.known || !this.latest) this.failed(error);
    else this.latest.blame(error);
    if (this.parent?.listenerCount(event)) this.parent.emit(event, given, this.transport);
  }
}
