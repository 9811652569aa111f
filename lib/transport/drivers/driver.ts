import { isThenable } from '../../values/kinds';
import { LEVEL, type Format, type Info } from '../../record';

export type Done = (error?: unknown) => void;

/** The parts of a winston transport that the fan-out relies on. */
export interface Transport extends NodeJS.EventEmitter {
  name?: unknown;
  level?: string;
  silent?: boolean;
  format?: Format;
  log(...args: unknown[]): unknown;
  flush?(): unknown;
  close?(): unknown;
  end?(): unknown;
  _final?: unknown;
}

/** How a driver tells of trouble that the transport keeps to itself. */
export interface Trouble {
  /** Something failed, and cost `lines` lines that the transport had accepted. */
  failed(error: unknown, lines?: number): void;
  /** The transport will never write again. */
  broke(error: unknown): void;
}

/** Works one transport by winston's contract: a line is written when its callback is called. */
export class Driver<T extends Transport = Transport> {
  constructor(
    protected readonly transport: T,
    protected readonly trouble: Trouble,
  ) {}

  /** Whether lines that were called back for are still on their way. */
  get isBusy(): boolean {
    return false;
  }

  /** Whether `close` leaves the transport unusable. */
  get isClosable(): boolean {
    return typeof this.transport.close === 'function' || this.hasFinal;
  }

  private get hasFinal(): boolean {
    return typeof this.transport._final === 'function';
  }

  /** Hands over one line. `done` asks for the next. It may throw. */
  send(info: Info, done: Done): void {
    const { transport } = this;
    const arity = transport.log.length;
    // More than two parameters is winston 2's signature, which winston 3 still serves.
    const result =
      arity > 2 ? transport.log(info[LEVEL], info.message, info, done) : transport.log(info, done);
    if (isThenable(result)) {
      const resolved = arity < 2 ? (): void => done() : undefined;
      result.then(resolved, (error) => done(error ?? new Error('rejected')));
    }
  }

  /** Asks the transport to write what it has gathered. */
  async flush(): Promise<void> {
    if (this.transport.flush?.length === 0) await this.transport.flush();
  }

  /** Ends the stream and then closes it, in winston's order. */
  async close(): Promise<void> {
    if (this.hasFinal) await this.finishAfter(() => this.transport.end?.());
    await this.transport.close?.();
  }

  protected finishAfter(action: () => void): Promise<void> {
    return new Promise((resolve) => {
      this.transport.once('finish', resolve).once('error', () => resolve());
      action();
    });
  }
}
