import winston, { type Logform, type Logger, type transport as WinstonTransport } from 'winston';
import { STANDARD_SET, type LevelSet } from '../levels';
import { SPLAT, type Info } from '../record';
import { isRecord } from '../values/data';
import { isError } from '../values/kinds';
import { read } from '../values/reading';
import { asMessage } from '../values/text';
import type { Child } from './child';
import { CrashHandling } from './crashes';
import type { CrashKind } from './destinations';
import { TransportBase } from './inner';
import { takes } from './interpolate';
import { transportsIn } from './options';
import type { ScopeLogger } from './types';
import { write, writeAt } from './write';

/** What `format` reads as while the user has given none. */
const NO_FORMAT: Logform.Format = { transform: (info) => info };

/** The options that winston's `configure` resets unless they are given, and its others. */
const RESET_OPTIONS = [
  'level',
  'silent',
  'defaultMeta',
  'exitOnError',
  'exceptionHandlers',
  'rejectionHandlers',
];
const KEPT_OPTIONS = ['format', 'levels', 'transports'];

type Configure = (options: object) => void;

const made = new WeakMap<Child, { winstonLogger: Logger; levelSet?: LevelSet }>();

/** The transports that stand in for `data` listeners. They are none of the user's. */
const forListeners = new WeakSet<object>();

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

function methodsOf(
  winstonLogger: Logger,
  logger: ScopeLogger,
  child: Child,
  configure: Configure,
): object {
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
      if (typeof info === 'string') logger.info(asMessage(info).trimEnd());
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
    close: chained(() => logger.close()),
    // As in winston, it starts afresh, and passes over names that are no option of winston's.
    configure(options: Record<string, unknown> = {}) {
      winstonLogger.clear();
      const names = [...RESET_OPTIONS, ...KEPT_OPTIONS.filter((name) => name in options)];
      configure(Object.fromEntries(names.map((name) => [name, options[name]])));
    },
    // `end()` calls this, and emits `finish` when it is done.
    _final: (done: () => void) => void logger.close().then(() => done()),
  };
  return methods;
}

/** `isDebugEnabled` for `debug`. */
export function checkNameOf(level: string): string {
  return `is${level.charAt(0).toUpperCase()}${level.slice(1)}Enabled`;
}

function addLevelMethods(winstonLogger: Logger, child: Child, levels: LevelSet): void {
  for (const level of levels.all) {
    const call = (...args: unknown[]): Logger => {
      write(child, level, withoutMissingMessage(args), call);
      return winstonLogger;
    };
    const isEnabled = (): boolean => winstonLogger.isLevelEnabled(level.name);
    Reflect.set(winstonLogger, level.name, call);
    Reflect.set(winstonLogger, checkNameOf(level.name), isEnabled);
  }
}

/** Makes winston's `exceptions` or `rejections` go through our one mechanism for crashes. */
function redirectCrashHandler(child: Child, kind: CrashKind, winstonsOwn: object): void {
  const option = `${kind}Handlers` as const;
  Object.assign(winstonsOwn, {
    handle(...transports: (WinstonTransport | WinstonTransport[])[]) {
      const all = [...transportsIn(child.core.options[option]), ...transports.flat()];
      child.core.configure({ [option]: all });
      CrashHandling.of(child).ask(kind, true);
    },
    unhandle() {
      child.core.configure({ [option]: undefined });
      CrashHandling.of(child).ask(kind, false);
    },
  });
}

/** A winston Logger is a stream of its records. Ours makes those only once someone listens. */
function emitDataOnDemand(winstonLogger: Logger, logger: ScopeLogger): void {
  const start = (event: unknown): void => {
    if (event !== 'data') return;
    winstonLogger.off('newListener', start);
    const log = (info: Info, next: () => void): void => {
      winstonLogger.emit('data', info);
      next();
    };
    const transport = new TransportBase({ log });
    forListeners.add(transport);
    logger.add(transport);
  };
  winstonLogger.on('newListener', start);
}

/** Tells those who listen on a child's winston Logger, if it has one, that the logger has closed. */
export function emitClose(child: Child): void {
  made.get(child)?.winstonLogger.emit('close');
}

function propertiesOf(logger: ScopeLogger, { core }: Child): PropertyDescriptorMap {
  const shared = (name: keyof ScopeLogger): PropertyDescriptor => ({
    get: () => logger[name],
    set: (value: unknown) => Reflect.set(logger, name, value),
  });
  return {
    level: shared('level'),
    levels: { get: () => core.levelSet.numbers, set: () => undefined },
    exitOnError: {
      get: () => core.options.exitOnError ?? true,
      set: (exitOnError: boolean) => core.configure({ exitOnError }),
    },
    silent: shared('silent'),
    defaultMeta: shared('defaultMeta'),
    transports: {
      get: () =>
        core.destinations.queues
          .map(({ transport }) => transport)
          .filter((transport) => !forListeners.has(transport)),
    },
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
export function winstonFor(logger: ScopeLogger, child: Child, configure: Configure): Logger {
  let known = made.get(child);
  if (!known) {
    const winstonLogger = new winston.Logger({ format: NO_FORMAT });
    // Instrumentation gives each new Logger a transport, and the core has one of those already.
    winstonLogger.clear();
    Object.defineProperties(winstonLogger, propertiesOf(logger, child));
    Object.assign(winstonLogger, methodsOf(winstonLogger, logger, child, configure));
    redirectCrashHandler(child, 'exception', winstonLogger.exceptions);
    redirectCrashHandler(child, 'rejection', winstonLogger.rejections);
    emitDataOnDemand(winstonLogger, logger);
    addLevelMethods(winstonLogger, child, STANDARD_SET);
    made.set(child, (known = { winstonLogger, levelSet: STANDARD_SET }));
  }
  // `configure` may give the logger other levels at any time.
  const { levelSet } = child.core;
  if (known.levelSet !== levelSet) addLevelMethods(known.winstonLogger, child, levelSet);
  known.levelSet = levelSet;
  return known.winstonLogger;
}
