import { type Done } from '../pending-callbacks';
import { isError, isThenable } from '../values/kinds';
import { messageOf } from '../values/reading';
import { declaresCallback, finishAfter, needsEnd, type Method, type Transport } from './contract';

interface Listener {
  /** One of the transport's own operations has ended, with an error or without. */
  noteFlush(error: unknown): void;
  failed(error: unknown): void;
}

/** Calls a transport's own `flush`, `end` and `close`, and knows while any of them is running. */
export class Lifecycle {
  private running = 0;
  private ownFlush: Method | undefined;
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

  async flush(): Promise<void> {
    const flush = this.ownFlush;
    if (!flush) return;
    if (flush.length === 0 || declaresCallback(flush))
      return this.run(() => this.call('flush', flush));
    // winston never calls `flush`, so one that needs an argument is the transport's own business.
    this.ownFlush = undefined;
    const problem = 'its flush() is not called. If it takes a callback, name that "done"';
    this.listener.failed(new Error(problem));
  }

  async end(): Promise<void> {
    const { transport } = this;
    if (needsEnd(transport)) await this.run(() => finishAfter(transport, () => transport.end?.()));
  }

  async close(): Promise<void> {
    const { close } = this.transport;
    if (typeof close !== 'function') return;
    if (close.length > 0 && !declaresCallback(close)) {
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
    if (!declaresCallback(method)) return method.call(this.transport);
    this.awaitedName = name;
    try {
      return await callWithCallback((done) => method.call(this.transport, done));
    } finally {
      this.awaitedName = undefined;
    }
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
