import winston, { type Logger, type transport as WinstonTransport } from 'winston';
import { contextReader, type LineContext } from '../format/context';
import type { Formatted } from '../format/encode';
import { recordOf, type Entry } from '../format/entry';
import { isWritePatched, OWN_LOGGER } from '../format/winston-hooks';
import type { Format, Info } from '../record';
import type { Transport } from '../transport/contract';

/** winston's base class for transports, which its typings leave out. */
export const { Transport: TransportBase } = winston as unknown as {
  Transport: new (options: { log(info: Info, next: () => void): void }) => WinstonTransport;
};

/** winston's own, typed for our records. Reading it loads a file, which a log call must not do. */
const combine = winston.format.combine as (...formats: Format[]) => Format;

interface Owner {
  finish(record: Info, entry: Entry, context: LineContext): Formatted | undefined;
  /** The entry for a record that came to the Logger some other way than by `write`. */
  entryFor(record: Info): Entry;
  /** Takes the line of such a record. */
  deliver(formatted: Formatted): void;
  add(transport: unknown): void;
}

/** A record's way through the two formats. */
interface Call {
  /** Missing for a record that came some other way than by `write`. */
  readonly entry: Entry | undefined;
  context: LineContext | undefined;
  /** Missing until a record has reached the formats. */
  results: Formatted[] | undefined;
}

/** One Logger of the pool, and the call that it is working on. */
interface Slot {
  logger: Logger;
  call: Call;
}

/** What a slot has between calls. */
const NO_CALL: Call = {
  entry: undefined,
  context: undefined,
  results: undefined,
};

function ignore(): void {}

const NO_LINES: readonly Formatted[] = [];

/**
 * The real winston Logger that every line goes through, inside the log call.
 *
 * A Logger is a stream. It buffers behind a slow transport, and during a write of its own, and then
 * formats in some other context. So its one transport always accepts at once, and a line that is
 * logged during a write, from a `toJSON` say, gets another Logger of the pool.
 */
export class InnerLogger {
  /** Transports that instrumentation gave the Logger. They belong behind the destinations. */
  readonly adopted: readonly Transport[];
  private readonly idle: Slot[];
  /** The entries of the records that a patch of `write` has kept back, and may yet pass on. */
  private readonly keptBack = new WeakMap<Info, Entry>();

  constructor(private readonly owner: Owner) {
    const [slot, adopted] = this.build();
    this.idle = [slot];
    this.adopted = adopted;
  }

  /** Gives an entry's line. There is none if a format drops it, and a patch of `write` may add one. */
  write(entry: Entry): readonly Formatted[] {
    const slot = this.idle.pop() ?? this.build()[0];
    const record = recordOf(entry);
    const call: Call = { entry, context: undefined, results: undefined };
    slot.call = call;
    // winston prints a warning for a level that its Logger does not have.
    if (entry.level.set) slot.logger.levels = entry.level.set.numbers;
    // Unless someone has patched it, all that `write` adds to `_transform` is a stream's bookkeeping.
    if (isWritePatched(slot.logger)) slot.logger.write(record);
    else slot.logger._transform(record, 'utf8', ignore);
    const { results } = call;
    if (!results) this.keptBack.set(record, entry);
    slot.call = NO_CALL;
    // After a throw, as on a stack overflow, the stream may wait for ever. It is not used again.
    this.idle.push(slot);
    return results ?? NO_LINES;
  }

  /** The second format. Its result goes to the call, as a record could not keep it through a patch. */
  private finisher(slot: Slot): Format {
    const { owner, keptBack } = this;
    return {
      transform(record) {
        const { call } = slot;
        const context = call.context as LineContext;
        call.context = undefined;
        const entry = call.entry ?? keptBack.get(record) ?? owner.entryFor(record);
        const formatted = owner.finish(record, entry, context);
        if (call.entry) {
          const results = formatted ? [formatted] : [];
          call.results = call.results ? call.results.concat(results) : results;
        } else if (formatted) owner.deliver(formatted);
        // Nothing after this format reads the record.
        return false;
      },
    };
  }

  private build(): [slot: Slot, adopted: Transport[]] {
    const slot = { call: NO_CALL } as Slot;
    const accept = (): boolean => true;
    const inlet = Object.assign(new TransportBase({ log() {} }), { write: accept });
    const logger = (slot.logger = new winston.Logger({
      level: 'silly',
      format: combine(contextReader(slot), this.finisher(slot)),
      transports: [inlet],
    } as object));
    const adopted = logger.transports.filter((transport) => transport !== inlet);
    for (const transport of adopted) {
      // Unpiping closes a transport that still has this parent.
      Object.assign(transport, { parent: null });
      logger.remove(transport);
    }
    const add = (transport: unknown): Logger => {
      this.owner.add(transport);
      return logger;
    };
    // The way through the stream's readable side ends at the inlet too, and takes 100 ns longer.
    Object.assign(logger, { add, push: accept, [OWN_LOGGER]: true });
    return [slot, adopted as Transport[]];
  }
}
