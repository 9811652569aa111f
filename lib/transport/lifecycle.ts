import { isThenable } from '../values/kinds';
import { callEitherWay, canFlush, finishAfter, needsEnd, type Transport } from './contract';

interface Listener {
  /** One of the transport's own operations has ended, with an error or without. */
  noteFlush(error: unknown): void;
}

/** Calls a transport's own `flush`, `end` and `close`, and knows while any of them is running. */
export class Lifecycle {
  private running = 0;
  private readonly ownFlush: Transport['flush'];

  constructor(
    private readonly transport: Transport,
    private readonly listener: Listener,
  ) {
    this.ownFlush = canFlush(transport) ? transport.flush : undefined;
  }

  get isRunning(): boolean {
    return this.running > 0;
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
    if (this.ownFlush) await this.run(() => callEitherWay(this.transport, this.ownFlush));
  }

  async end(): Promise<void> {
    const { transport } = this;
    if (needsEnd(transport)) await this.run(() => finishAfter(transport, () => transport.end?.()));
  }

  async close(): Promise<void> {
    const { transport } = this;
    if (transport.close) await this.run(() => callEitherWay(transport, transport.close));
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
}
