import type { Logger as WinstonLogger } from 'winston';
import { check, STRING } from '../checks';
import { currentScope } from '../context/store';
import { STANDARD, STANDARD_SET, type LineLevel } from '../levels';
import { RELEASE } from '../process-wide';
import { isObject } from '../values/kinds';
import type { Boundary } from './caller';
import { Child } from './child';
import { childWith } from './child-options';
import { Core } from './core';
import { CrashHandling } from './crashes';
import { asWinstonTakes, checkLoggerOptions, DEFAULT_META, type LoggerOptions } from './options';
import { childIn, routingUse, isWanted } from './routing';
import {
  WINSTON_METHODS,
  WINSTON_PROPERTIES,
  type LoggerWithLevels,
  type NamesOf,
  type ScopeLogger,
  type Silent,
  type WinstonMember,
} from './types';
import { checkNameOf, emitClose, winstonFor } from './winston';
import { FATAL, write, writeAt } from './write';

/** Where one of our loggers, from any copy of this release, keeps its child. */
export const CHILD: unique symbol = Symbol.for(`${RELEASE}.child`);

/** A logger's own set may have these two. Otherwise each writes at its standard level. */
const TRACE: LineLevel = { ...STANDARD.silly, name: 'trace', set: undefined };
const FATAL_LEVEL: LineLevel = { ...STANDARD.error, name: 'fatal', set: undefined };

function forward(child: Child, level: LineLevel, boundary: Boundary, ...args: unknown[]): void {
  write(child, level, args, boundary);
}

function levelMethod(child: Child, level: LineLevel): (...args: unknown[]) => void {
  const { core } = child;
  const { rank } = STANDARD[level.standard];
  return function call(...args) {
    // Spreading `args` on, not passing the array, lets the engine skip making it below the level.
    if (rank <= core.ceiling || routingUse.isUsed) forward(child, level, call, ...args);
  };
}

/** The properties of every logger. They are on a prototype, which keeps `child()` cheap. */
class Properties {
  readonly [CHILD]: Child;

  constructor(child: Child) {
    this[CHILD] = child;
  }

  get level(): string {
    const { settings, level } = this[CHILD].effective;
    return settings.levelSet.at(level)?.name ?? 'off';
  }

  set level(level: string | undefined) {
    const { isRoot, core } = this[CHILD];
    if (!isRoot) {
      if (level) core.levelSet.requireThreshold(level);
      this[CHILD].assign({ level: level || undefined });
    } else {
      if (level) check('the level', level, STRING);
      const { namedEntries } = core.settings.levels;
      core.configure({ level: level && [...namedEntries, level].join() });
    }
  }

  get silent(): Silent {
    return Boolean(this[CHILD].effective.overridden.silent) as Silent;
  }

  set silent(silent: boolean) {
    this[CHILD].assign({ silent });
  }

  get defaultMeta(): Record<string, unknown> | undefined {
    return (this[CHILD].effective.overridden.defaultMeta ?? undefined) as
      Record<string, unknown> | undefined;
  }

  set defaultMeta(fields: object | null | undefined) {
    check('defaultMeta', fields, DEFAULT_META);
    this[CHILD].assign({ defaultMeta: fields });
  }

  get winston(): WinstonLogger {
    const child = this[CHILD];
    return winstonFor(this as object as ScopeLogger, child, (options) =>
      configureLogger(child.root, options),
    );
  }
}

/** Defines a member on one logger, in place of what the prototype has. */
function defineOwn(logger: object, name: string, value: unknown): void {
  Object.defineProperty(logger, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

// Applications use these on what `winston.createLogger` gives them. Each is that of `log.winston`.
for (const name of WINSTON_METHODS)
  Object.defineProperty(Properties.prototype, name, {
    get(this: Properties): unknown {
      return (...args: unknown[]): unknown =>
        Reflect.apply(Reflect.get(this.winston, name), this.winston, args);
    },
    set(this: Properties, value: unknown) {
      defineOwn(this, name, value);
    },
  });
for (const name of WINSTON_PROPERTIES)
  Object.defineProperty(Properties.prototype, name, {
    get(this: Properties): unknown {
      return this[CHILD] && this.winston[name];
    },
    set(this: Properties, value: unknown) {
      // A program may have put something of its own under a name that winston only lets it read.
      if (name === 'format' || name === 'exitOnError') Reflect.set(this.winston, name, value);
      else defineOwn(this, name, value);
    },
  });

/** The public face of a child. No method needs `this`, so each can be passed as a callback. */
function loggerFor(child: Child): ScopeLogger & { [CHILD]: Child } {
  const { core } = child;
  const isLevelEnabled = (level: string): boolean => isWanted(currentScope().links, child, level);
  const methods: Omit<ScopeLogger, keyof Properties | WinstonMember> = {
    error: levelMethod(child, STANDARD.error),
    warn: levelMethod(child, STANDARD.warn),
    info: levelMethod(child, STANDARD.info),
    http: levelMethod(child, STANDARD.http),
    verbose: levelMethod(child, STANDARD.verbose),
    debug: levelMethod(child, STANDARD.debug),
    silly: levelMethod(child, STANDARD.silly),
    trace: levelMethod(child, TRACE),
    fatal: function fatal(...args: unknown[]) {
      write(child, FATAL_LEVEL, args, fatal, core.levelSet.has('fatal') ? undefined : FATAL);
      return childIn(currentScope().links, child).core.flush();
    },
    log: function log(first: unknown, ...args: unknown[]) {
      writeAt(child, log, first, args);
    },
    audit: function audit(event, fields) {
      const own = { log_type: 'audit', event };
      write(child, STANDARD.info, [event, fields], audit, { lineFields: own, kind: 'audit' });
    },
    child(fields, options) {
      if (fields && typeof fields !== 'object')
        core.warnOnce(
          `log.child() ignored a ${typeof fields}. Write log.named('db') for a name, ` +
            'or log.child({ order_id }) for fields.',
        );
      return loggerFor(options ? childWith(child, fields, options) : child.child(fields));
    },
    named(name, fields?: unknown) {
      check("a logger's name", name, STRING);
      if (isObject(fields))
        core.warnOnce('log.named() ignored an object. Write log.named(name).child(fields).');
      return loggerFor(child.named(name));
    },
    isLevelEnabled,
    isErrorEnabled: () => isLevelEnabled('error'),
    isWarnEnabled: () => isLevelEnabled('warn'),
    isInfoEnabled: () => isLevelEnabled('info'),
    isHttpEnabled: () => isLevelEnabled('http'),
    isVerboseEnabled: () => isLevelEnabled('verbose'),
    isDebugEnabled: () => isLevelEnabled('debug'),
    isSillyEnabled: () => isLevelEnabled('silly'),
    setLevel(level) {
      check('the level', level, STRING);
      core.configure({ level });
    },
    add(transport) {
      core.add(transport);
      return logger;
    },
    remove(transport) {
      core.remove(transport);
      return logger;
    },
    flush: (options) => core.flush(options),
    close(options) {
      CrashHandling.of(child).close();
      return core.flush(options, true).finally(() => emitClose(child));
    },
    stats: () => core.stats(),
  };
  const logger = Object.assign(new Properties(child), methods) as ScopeLogger & Properties;
  return logger;
}

/** The names of the levels and level checks that some logger has from its option `levels`. */
const addedNames = new Set<string>();

/** Gives each logger whose set has `levelName` a member, also a child that was made before the set. */
function addMember(
  name: string,
  levelName: string,
  make: (child: Child, level: LineLevel) => unknown,
): void {
  if (addedNames.has(name)) return;
  addedNames.add(name);
  function set(this: object, value: unknown): void {
    defineOwn(this, name, value);
  }
  function get(this: Properties): unknown {
    const levels = this[CHILD]?.core.levelSet;
    if (!levels?.has(levelName)) return undefined;
    const member = make(this[CHILD], levels.named(levelName) as LineLevel);
    defineOwn(this, name, member);
    return member;
  }
  Object.defineProperty(Properties.prototype, name, { get, set, configurable: true });
}

const hasMethodAlready = (level: string): boolean =>
  STANDARD_SET.has(level) || level === TRACE.name || level === FATAL_LEVEL.name;

/** Throws if a level's method would replace another member of a logger. */
function checkLevelNames(root: Child, names: string[]): void {
  const sample = loggerFor(root);
  for (const name of names) {
    const isMember = name === 'then' || (name in sample && !addedNames.has(name));
    if (!isMember || hasMethodAlready(name)) continue;
    throw new TypeError(
      `winston-scope: a level cannot be named "${name}", because every logger has a member of that name. Give the level another name in option "levels".`,
    );
  }
}

/** Changes the given options of the logger whose root is `root`. If one is bad, it changes nothing. */
export function configureLogger(root: Child, given: LoggerOptions): void {
  const options = asWinstonTakes(given);
  checkLoggerOptions(options);
  const names = Object.keys(options.levels ?? {});
  if (names.length > 0) checkLevelNames(root, names);
  root.core.configure(options);
  for (const name of names.filter((each) => !STANDARD_SET.has(each))) {
    if (!hasMethodAlready(name)) addMember(name, name, levelMethod);
    addMember(
      checkNameOf(name),
      name,
      (child) => () => isWanted(currentScope().links, child, name),
    );
  }
  if ('silent' in options) root.assign({ silent: options.silent });
  if ('defaultMeta' in options) root.assign({ defaultMeta: options.defaultMeta });
}

/** A logger with a new core, which is not configured yet. */
export function rootLogger(isLog: boolean): ScopeLogger & { [CHILD]: Child } {
  const core: Core = new Core(
    (): WinstonLogger => logger.winston,
    isLog,
    (changes, given) => crashes.afterConfigure(changes, given),
  );
  const logger = loggerFor(new Child(core));
  const crashes = CrashHandling.of(logger[CHILD]);
  return logger;
}

/**
 * A logger of its own, independent of `log`. Its lines carry the context all the same. It has a
 * method for each of its `levels`.
 *
 * @example
 * createLogger({ levels: { error: 0, success: 1 } }).success('paid');
 */
export function createLogger<Levels extends Readonly<Record<string, number>>>(
  options: LoggerOptions & {
    /** Your own levels: a number for each name, with the lowest for the most severe. */
    levels: Levels;
  },
): LoggerWithLevels<NamesOf<Levels>>;
/**
 * A logger of its own, independent of `log`. Its lines carry the context all the same. It takes
 * every option of `winston.createLogger`.
 *
 * @example
 * const billingLog = createLogger({ service: 'billing', output: 'billing.log' });
 */
export function createLogger(options?: LoggerOptions): ScopeLogger;
export function createLogger(options: LoggerOptions = {}): ScopeLogger {
  const logger = rootLogger(false);
  configureLogger(logger[CHILD], options);
  return logger;
}
