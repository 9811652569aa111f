import { callHook } from '../faults';
import { processWide } from '../process-wide';
import { LEVEL, type Info } from '../record';
import { isThenable } from '../values/kinds';
import { read } from '../values/reading';
import { Callbacks, type Done } from './callbacks';
import {
  callEitherWay,
  finishAfter,
  hasOwnWrite,
  isLegacy,
  needsEnd,
  type Transport,
} from './contract';
import type { Known, Watcher } from './quirks/quirk';
import { VENDORS } from './quirks/vendors';
import { WINSTON } from './quirks/winston';

/** One logger's side of a transport. */
export interface User {
  readonly tally: { readonly unconfirmed: number };
  readonly host: { parent(): Parent };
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

function has(transport: Transport, path: string): boolean {
  const step = (holder: unknown, name: string): unknown =>
    holder ? read(holder, name) : undefined;
  return path.split('.').reduce(step, transport) !== undefined;
}

/** Works one transport, for all the loggers that have it: by winston's contract, and its quirk. */
export class Driver implements Watcher {
  sending = 0;
  isClosed = false;
  /** While a flush waits for the lines that the transport holds, newer ones stay in our queues. */
  pauses = 0;
  /** Whether it applies its own format. */
  readonly hasOwnWrite: boolean;
  /** `undefined` where only the general rules apply. */
  private known: Known | undefined = undefined;
  private readonly legacyCallbacks: Callbacks | undefined;
  private readonly users = new Set<User>();
  private latest: User | undefined = undefined;
  private parent: Parent | undefined = undefined;
  private undoUse: (() => void) | undefined = undefined;

  private constructor(private readonly transport: Transport) {
    this.legacyCallbacks = isLegacy(transport) ? new Callbacks(false) : undefined;
    this.hasOwnWrite = !this.legacyCallbacks && hasOwnWrite(transport);
    // These stay for good, as an `error` that nobody hears ends the process.
    for (const event of ['error', 'warn']) transport.on(event, (error) => this.hear(event, error));
    const found = [...WINSTON, ...VENDORS].find(({ needs }) =>
      needs.every((path) => has(transport, path)),
    );
    this.known = this.ask(() => found?.attach(transport, this));
  }

  static of(this: void, transport: Transport): Driver {
    if (!drivers.has(transport)) drivers.set(transport, new Driver(transport));
    return drivers.get(transport) as Driver;
  }

  readonly inner = Driver.of;

  /** Whether anything but its callbacks and its own `flush` shows what it has written. */
  get isWatched(): boolean {
    return this.known !== undefined;
  }

  /** How many lines it has called back for and not yet written. */
  get held(): number {
    const own = this.known && this.ask(this.readHeld);
    return (own || 0) + this.sending + (this.legacyCallbacks?.awaited ?? 0);
  }

  get hasRoom(): boolean {
    return this.pauses === 0 && (!this.known || this.ask(this.readRoom) !== false);
  }

  /** winston hands over its whole buffer at once when a transport has called back. */
  get width(): number {
    return this.known?.width ?? (this.transport.writableHighWaterMark || 16);
  }

  /** Whether closing leaves it unusable. One that has nothing to close stays in use. */
  get isClosable(): boolean {
    const { transport, known } = this;
    if (known?.close !== undefined) return known.close !== false;
    return (
      typeof transport.close === 'function' ||
      needsEnd(transport) ||
      transport.listenerCount('unpipe') > 1
    );
  }

  join(user: User): void {
    this.latest = user;
    if (this.users.has(user) || this.users.add(user).size > 1) return;
    const { transport } = this;
    this.isClosed = false;
    const parent = (this.parent = user.host.parent());
    this.undoUse = this.known?.use?.();
    // winston wraps a legacy transport, which keeps its own `levels`.
    if (this.legacyCallbacks || transport.parent) return;
    Object.assign(transport, { parent, levels: parent.levels });
    callHook(() => transport.emit('pipe', parent), this.failed);
  }

  /** Takes a user away, and says whether it was the last. */
  leave(user: User): boolean {
    return this.users.delete(user) && this.users.size === 0;
  }

  /** Hands over one line. `done` hears of a throw too. */
  send(user: User, info: Info, done: Done): void {
    const { transport, legacyCallbacks } = this;
    // A logger that was closed goes on with a transport that had nothing to close.
    if (user !== this.latest || this.users.size === 0) this.join(user);
    let answer = done;
    try {
      this.known?.before?.(info);
      if (legacyCallbacks) {
        // winston does not wait for this callback, and some transports never call it.
        answer = legacyCallbacks.expect(1, (error) => this.failed(error, 1));
        done();
        transport.log(info[LEVEL], info.message, info, answer);
        return;
      }
      const result = this.hasOwnWrite ? transport.write?.(info, done) : transport.log(info, done);
      if (!isThenable(result)) return;
      const resolved = transport.log.length < 2 ? (): void => done() : undefined;
      result.then(resolved, (error) => done(error ?? new Error('rejected')));
    } catch (error) {
      answer(error ?? new Error('threw'));
    }
  }

  /** Asks the transport to write what it has gathered. */
  async flush(): Promise<void> {
    const { transport, known } = this;
    await (known?.flush ? known.flush() : callEitherWay(transport, transport.flush));
  }

  /** After the last user: `end`, `unpipe` and `close`, in winston's order. */
  async close(): Promise<void> {
    const { transport, parent } = this;
    const own = this.known?.close;
    this.isClosed = this.isClosable;
    this.undoUse?.();
    try {
      if (own) await own();
      else if (this.isClosed && needsEnd(transport))
        await finishAfter(transport, () => transport.end?.());
    } finally {
      if (transport.parent === parent) {
        // With the parent gone, `unpipe` does not call `close`, which is awaited below.
        transport.parent = null;
        transport.emit('unpipe', parent);
      }
      if (this.isClosed && !own) await callEitherWay(transport, transport.close);
    }
  }

  /** Lost lines are counted against the loggers whose lines the transport may hold. */
  readonly failed = (error: unknown, lines = 0): void => {
    let left = lines;
    for (const user of this.users) {
      const share = Math.min(left, user.tally.unconfirmed);
      left -= share;
      if (share > 0) user.failed(error, share);
    }
    if (left > 0 || lines === 0) this.latest?.failed(error, left === Infinity ? 0 : left);
  };

  readonly broke = (error: unknown): void =>
    this.users.forEach((user) => user.stop('broken', error));

  readonly wake = (): void => this.users.forEach((user) => user.wake());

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

  private hear(event: string, error: unknown): void {
    if (!this.known) this.latest?.blame(error ?? new Error(`emitted "${event}"`));
    else if (event === 'error') this.failed(error);
    if (this.parent?.listenerCount(event)) this.parent.emit(event, error, this.transport);
  }
}
