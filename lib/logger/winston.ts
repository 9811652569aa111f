import winston, { type Logform, type Logger, type transport as WinstonTransport } from 'winston';
import { LEVELS, STANDARD } from '../levels';
import { SPLAT, type Info } from '../record';
import { isRecord } from '../values/data';
import { isError } from '../values/kinds';
import { read } from '../values/reading';
import type { Child } from './child';
import { takes } from './interpolate';
import type { ScopeLogger } from './types';
import { write, writeAt } from './write';

/** What `format` reads as while the user has given none. */
const NO_FORMAT: Logform.Format = { transform: (info) => info };

const made = new WeakMap<Child, Logger>();

/** A record as arguments, with what winston left only in its splat: values for `%s`, an error. */
function argumentsOf(info: unknown): [first: unknown, rest: unknown[]] {
  const splat = isRecord(info) ? read(info, SPLAT) : undefined;
  if (!Array.isArray(splat)) return [info, []];
  const { message, ...fields } = info as Info;
  const isTemplate = typeof message === 'string' && takes(message, splat[0]);
  return isTemplate ? [fields, [message, ...(splat as unknown[])]] : [info, splat.filter(isError)];
}

/** nest-winston passes `undefined` as the message of an object that has none. */
const withoutMissingMessage = (args: unknown[]): unknown[] =>
  args[0] === undefined ? args.slice(1) : args;

function methodsOf(winstonLogger: Logger, logger: ScopeLogger, child: Child): object {
  /** winston's methods return their logger. */
  const chained =
    (method: (transport: WinstonTransport) => unknown) =>
    (transport: WinstonTransport): Logger => {
      method(transport);
      return winstonLogger;
    };
  const methods: Record<string, unknown> = {
    log: function log(level: unknown, ...args: unknown[]) {
      writeAt(child, log, level, withoutMissingMessage(args));
      return winstonLogger;
    },
    write: function write(info: unknown, ...rest: unknown[]) {
      if (typeof info === 'string') logger.info(info.trimEnd());
      else writeAt(child, write, ...argumentsOf(info));
      const done = rest.at(-1);
      if (typeof done === 'function') process.nextTick(done);
      return true;
    },
    child: (fields: object) => logger.child(fields).winston,
    isLevelEnabled: logger.isLevelEnabled,
    add: chained(logger.add),
    remove: chained(logger.remove),
    // A transport may pipe itself again after an error, as winston would have unpiped it.
    pipe: (destination: unknown) => destination,
    clear: chained(() => winstonLogger.transports.forEach(logger.remove)),
    close: chained(() => logger.close().then(() => winstonLogger.emit('close'))),
    // `end()` calls this, and emits `finish` when it is done.
    _final: (done: () => void) => void logger.close().then(() => done()),
  };
  for (const level of LEVELS) {
    methods[level] = function call(...args: unknown[]) {
      write(child, STANDARD[level], withoutMissingMessage(args), call);
      return winstonLogger;
    };
    const name = `is${level.charAt(0).toUpperCase()}${level.slice(1)}Enabled`;
    methods[name] = () => logger.isLevelEnabled(level);
  }
  return methods;
}

function propertiesOf(logger: ScopeLogger, { core }: Child): PropertyDescriptorMap {
  const shared = (name: keyof ScopeLogger): PropertyDescriptor => ({
    get: () => logger[name],
    set: (value: unknown) => Reflect.set(logger, name, value),
  });
  return {
    level: shared('level'),
    silent: shared('silent'),
    defaultMeta: shared('defaultMeta'),
    transports: { get: () => core.destinations.queues.map(({ transport }) => transport) },
    format: {
      get: () => core.options.format ?? NO_FORMAT,
      set: (format: Logform.Format) =>
        core.configure({ format: format === NO_FORMAT ? undefined : format }),
    },
  };
}

/**
 * A `winston.Logger` that writes as `logger` does, and shares its level and transports. It is not
 * the Logger that formats the lines: a library could pause, pipe or reconfigure that one.
 */
export function winstonFor(logger: ScopeLogger, child: Child): Logger {
  let winstonLogger = made.get(child);
  if (!winstonLogger) {
    winstonLogger = new winston.Logger({ format: NO_FORMAT });
    // Instrumentation gives each new Logger a transport, and the core has one of those already.
    winstonLogger.clear();
    Object.defineProperties(winstonLogger, propertiesOf(logger, child));
    made.set(child, Object.assign(winstonLogger, methodsOf(winstonLogger, logger, child)));
  }
  return winstonLogger;
}
