import { GRACE_MS, type Done } from '../pending-callbacks';
import { isError, isThenable } from '../values/kinds';
import { messageOf } from '../values/reading';
import {
  declaresCallback,
  finishAfter,
  mayHideCallback,
  needsEnd,
  type Method,
  type Transport,
} from './contract';
import { Deadline } from './deadline';

interface Listener {
  /** One of the transport's own operations has ended, with an error or without. */
  noteFlush(error: unknown): void;
  failed(error: unknown): void;
}

/** Calls a transport's own `flush`, `end` and `close`, and knows while any of them is running. */
export class Lifecycle {
  private running = 0;
  private ownFlush: Method | undefined;
  /** Whether a `flush` that declares no callback calls one all the same. Its first call tells. */
  private hasHiddenCallback: boolean | undefined = undefined;
  private awaitedName: string | undefined = undefined;

  constructor(
    private readonly transport: Transport,
    private readonly listener: Listener,
  ) {
    this.ownFlush = typeof transport.flush === 'function' ? transport.flush : undefined;
  }

  get isRunning(): boolean {
    return this.running > 0;
  }

  /** What to add to the report of a timeout, if a callback is what has not come. */
  get advice(): string {
    if (!this.awaitedName) return '';
    return (
      `. Its ${this.awaitedName}() has a parameter, so it was given a callback, and has not ` +
      'called that'
    );
  }

  /** A transport that flushes by itself has taken lines out of its buffer that are not written yet. */
  watchOwnFlushes(): void {
    const { flush } = this.transport;
    if (typeof flush !== 'function') return;
    const apply = (method: typeof flush, self: unknown, args: []): unknown => {
      const result = method.apply(self, args);
      if (isThenable(result)) void this.run(() => result);
      return result;
    };
    const value = new Proxy(flush, { apply });
    Reflect.defineProperty(this.transport, 'flush', { value, writable: true, configurable: true });
  }

  /** `limitMs` is how long the caller will wait. */
  async flush(limitMs = Infinity): Promise<void> {
    const flush = this.ownFlush;
    if (!flush) return;
    if (flush.length > 1) {
      this.ownFlush = undefined;
      const problem = 'its flush() is not called, because it needs more than a callback';
      return this.listener.failed(new Error(problem));
    }
    const isUnsure = mayHideCallback(flush) && this.hasHiddenCallback !== false;
    await this.run(() => (isUnsure ? this.tryCallback(flush, limitMs) : this.call('flush', flush)));
  }

  async end(): Promise<void> {
    const { transport } = this;
    if (needsEnd(transport)) await this.run(() => finishAfter(transport, () => transport.end?.()));
  }

  async close(): Promise<void> {
    const { close } = this.transport;
    if (typeof close !== 'function') return;
    if (close.length > 0 && !declaresCallback('close', close)) {
      const problem = 'its close() is given no argument. If it takes a callback, name that "done"';
      this.listener.failed(new Error(problem));
    }
    await this.run(() => this.call('close', close));
  }

  /** Never rejects. */
  async run(operation: () => unknown): Promise<void> {
    let failure: unknown;
    this.running++;
    try {
      await operation();
    } catch (error) {
      failure = error ?? new Error('rejected');
    }
    // An empty flush says nothing of the lines that another one is still sending.
    if (--this.running === 0 || failure) this.listener.noteFlush(failure);
  }

  /** Calls `flush` or `close`, and waits for its callback or its promise, whichever it has. */
  private async call(name: 'flush' | 'close', method: Method): Promise<unknown> {
    if (!declaresCallback(name, method)) return method.call(this.transport);
    this.awaitedName = name;
    try {
      return await callWithCallback((done) => method.call(this.transport, done));
    } finally {
      this.awaitedName = undefined;
    }
  }

  /** Offers `flush` a callback. Unless it has called one before, it has only a moment to do so. */
  private tryCallback(flush: Method, limitMs: number): Promise<void> {
    return callWithCallback((done) => {
      const result = flush.call(this.transport, (error) => {
        this.hasHiddenCallback = true;
        done(error);
      });
      if (this.hasHiddenCallback) return result;
      this.hasHiddenCallback = false;
      if (isThenable(result)) return result;
      const grace = new Deadline(Math.min(GRACE_MS, limitMs / 2));
      return grace.until(() => this.hasHiddenCallback === true);
    });
  }
}

/** Settles at the callback that `call` is given, or with the promise that it returns. */
function callWithCallback(call: (done: Done) => unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    const result = call((error) => {
      if (!error || error === true) resolve();
      else reject(isError(error) ? error : new Error(messageOf(error)));
    });
    if (isThenable(result)) result.then(() => resolve(), reject);
  });
}
