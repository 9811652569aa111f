import winston, { type Logger, type transport as WinstonTransport } from 'winston';
import { CALL } from '../format/call';
import { OWN_LOGGER } from '../format/winston-hooks';
import type { Format, Info } from '../record';
import type { Transport } from '../transport/contract';

/** winston's base class for transports, which its typings leave out. */
const { Transport: TransportBase } = winston as unknown as {
  Transport: new (options: { log(): void }) => WinstonTransport;
};

/** winston's own, typed for our records. Reading it loads a file, which a log call must not do. */
export const combine = winston.format.combine as (...formats: Format[]) => Format;

interface Owner {
  adopt(record: Info): Info;
  /** Takes each record that comes out of the formats. */
  deliver(record: Info): void;
  add(transport: unknown): void;
}

/**
 * The real winston Logger that every line goes through, inside the log call.
 *
 * A Logger is a stream. It buffers behind a slow transport, and during a write of its own, and then
 * formats in some other context. So its one transport always accepts at once, and a line that is
 * logged during a write, from a `toJSON` say, gets another Logger.
 */
export class InnerLogger {
  /** Transports that instrumentation gave the Logger. They belong behind the destinations. */
  readonly adopted: readonly Transport[];
  format: Format = { transform: () => false };
  private readonly idle: Logger[];

  constructor(private readonly owner: Owner) {
    const [logger, adopted] = this.build();
    this.idle = [logger];
    this.adopted = adopted;
  }

  write(record: Info): void {
    const logger = this.idle.pop() ?? this.build()[0];
    logger.write(record);
    // After a throw, as on a stack overflow, the stream may wait for ever. It is not used again.
    this.idle.push(logger);
  }

  private build(): [logger: Logger, adopted: Transport[]] {
    const { owner } = this;
    const deliver = (record: Info | false): boolean => (record && owner.deliver(record), true);
    const inlet = Object.assign(new TransportBase({ log() {} }), { write: deliver });
    const transform = (record: Info): Info | false =>
      this.format.transform(record[CALL] ? record : owner.adopt(record)) as Info | false;
    const logger = new winston.Logger({
      level: 'silly',
      format: { transform },
      transports: [inlet],
    });
    const adopted = logger.transports.filter((transport) => transport !== inlet);
    for (const transport of adopted) {
      // Unpiping closes a transport that still has this parent.
      Object.assign(transport, { parent: null });
      logger.remove(transport);
    }
    const add = (transport: unknown): Logger => (owner.add(transport), logger);
    // The way through the stream's readable side ends at the inlet too, and takes 100 ns longer.
    Object.assign(logger, { add, push: deliver, [OWN_LOGGER]: true });
    return [logger, adopted as Transport[]];
  }
}
