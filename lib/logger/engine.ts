import { config, Logger as WinstonLogger, type Logform } from 'winston';
import type { FormatChain } from '../format/chain';
import type { Line } from '../format/line';
import { OWN_LOGGER } from '../format/write-hook';
import { TransportBase } from '../transport/base';
import type { Transport } from '../transport/drivers/driver';
import { atExit, cancelAtExit } from '../transport/exit';
import type { Destinations } from '../transport/destinations';
import { LEVEL, MESSAGE, type Info } from '../record';
import { nesting } from '../context/depth';

/**
 * The real winston Logger of one `createLogger`. Every line passes through it synchronously:
 * its only transport is the fan-out, and it is never asked to write while it is writing.
 */
export class Engine {
  /** Transports that instrumentation gave the Logger. They belong behind the fan-out. */
  readonly adopted: readonly Transport[];
  chain: FormatChain | undefined = undefined;
  private logger: WinstonLogger;
  /** The line whose record is in the Logger. It is not on the record, which users' code sees. */
  private passing: Line | undefined = undefined;
  private isWriting = false;
  /** A write that did not return, as on a stack overflow, leaves a stream waiting for ever. */
  private isDamaged = false;
  private readonly deferred: Line[] = [];

  constructor(private readonly destinations: Destinations) {
    [this.logger, this.adopted] = this.build();
  }

  write(line: Line): void {
    if (this.isWriting) {
      // The code that logs from inside a write may go on to exit from there too.
      if (this.deferred.push(line) === 1) atExit(this.drain);
      return;
    }
    this.isWriting = true;
    try {
      this.pass(line);
      if (this.deferred.length > 0) this.drain();
    } finally {
      this.isWriting = false;
    }
  }

  private pass(line: Line): void {
    if (this.isDamaged) [this.logger] = this.build();
    const { level } = line;
    const { depth } = nesting;
    nesting.depth = line.echo + 1;
    this.passing = line;
    this.isDamaged = true;
    try {
      this.logger.write({ level, message: '', [LEVEL]: level, [MESSAGE]: undefined });
      this.isDamaged = false;
    } finally {
      nesting.depth = depth;
    }
  }

  private readonly drain = (): void => {
    for (let line = this.deferred.shift(); line; line = this.deferred.shift()) this.pass(line);
    cancelAtExit(this.drain);
  };

  private build(): [logger: WinstonLogger, added: Transport[]] {
    const deliver = (info: unknown): boolean => {
      if (info) this.destinations.deliver(this.passing as Line, info as Info);
      return true;
    };
    const inlet = new TransportBase({ log: (info: Info, next) => (deliver(info), next()) });
    const format: Logform.Format = {
      transform: (info) => (this.chain as FormatChain).transform(info, this.passing as Line),
    };
    const logger = new WinstonLogger({
      levels: config.npm.levels,
      level: 'silly',
      format,
      transports: [inlet],
    });
    const added = logger.transports.filter((transport) => transport !== inlet);
    for (const transport of added) {
      // Unpiping closes a transport that still has this parent.
      Object.assign(transport, { parent: null });
      logger.remove(transport);
    }
    // With one transport that always accepts, the stream's buffers could only add delay.
    Object.assign(logger, { push: deliver, [OWN_LOGGER]: true });
    return [logger, added as Transport[]];
  }
}
