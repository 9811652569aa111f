import type { Writable } from 'node:stream';
import type { Info } from '../../record';
import { Driver, type Done, type Transport, type Trouble } from './driver';

/** Console and Stream, which ignore the back-pressure and the errors of their streams. */
export class StreamDriver extends Driver {
  /** The callback that is held back until a stream has room. */
  private waiting: Done | undefined = undefined;

  constructor(
    transport: Transport,
    trouble: Trouble,
    private readonly streams: Writable[],
  ) {
    super(transport, trouble);
    for (const stream of streams) {
      stream.setMaxListeners(stream.getMaxListeners() && stream.getMaxListeners() + 1);
      stream.on('drain', () => this.resume());
      stream.on('error', (error: NodeJS.ErrnoException) => {
        // The standard streams survive an error, and a full disk may have room again.
        if (stream.destroyed || error.code === 'EPIPE') return trouble.broke(error);
        trouble.failed(error, 1);
        this.resume();
      });
    }
  }

  override get isBusy(): boolean {
    return this.streams.some((stream) => stream.writableLength > 0 || stream.errored);
  }

  override send(info: Info, done: Done): void {
    // A destroyed stream takes writes without a word.
    if (this.streams.some((stream) => stream.destroyed && !stream.errored)) {
      return done(new Error('its stream is closed'));
    }
    super.send(info, () => {
      if (this.streams.some((stream) => stream.writableNeedDrain)) this.waiting = done;
      else done();
    });
  }

  private resume(): void {
    const { waiting } = this;
    this.waiting = undefined;
    waiting?.();
  }
}
