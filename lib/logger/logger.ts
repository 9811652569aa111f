import type { Logger as WinstonLogger } from 'winston';
import { check, either, STRING, type Rule } from '../checks';
import { currentScope } from '../context/store';
import { LEVELS, requireThreshold, STANDARD, type LineLevel } from '../levels';
import { RELEASE } from '../process-wide';
import { isRecord } from '../values/data';
import type { Boundary } from './caller';
import { Child } from './child';
import { childWith } from './child-options';
import { Core } from './core';
import type { LoggerOptions } from './options';
import { childIn, routingUse, isWanted } from './routing';
import type { ScopeLogger, Silent } from './types';
import { winstonFor } from './winston';
import { FATAL, write, writeAt } from './write';

/** Where one of our loggers, from any copy of this release, keeps its child. */
export const CHILD: unique symbol = Symbol.for(`${RELEASE}.child`);

const FIELDS: Rule = either([isRecord, 'an object of fields'], [(value) => value == null, 'null']);

function forward(child: Child, level: LineLevel, boundary: Boundary, ...args: unknown[]): void {
  write(child, level, args, boundary);
}

function levelMethod(child: Child, level: LineLevel): (...args: unknown[]) => void {
  const { core } = child;
  const { rank } = level;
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
    return LEVELS[this[CHILD].effective.level] ?? 'off';
  }

  set level(level: string | undefined) {
    const { isRoot, core } = this[CHILD];
    if (!isRoot) this[CHILD].assign({ threshold: level ? requireThreshold(level) : undefined });
    else {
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
    check('defaultMeta', fields, FIELDS);
    this[CHILD].assign({ defaultMeta: fields });
  }

  get winston(): WinstonLogger {
    return winstonFor(this as object as ScopeLogger, this[CHILD]);
  }
}

/** The public face of a child. No method needs `this`, so each can be passed as a callback. */
function loggerFor(child: Child): ScopeLogger & { [CHILD]: Child } {
  const { core } = child;
  const isLevelEnabled = (level: string): boolean => isWanted(currentScope().links, child, level);
  const methods: Omit<ScopeLogger, keyof Properties> = {
    error: levelMethod(child, STANDARD.error),
    warn: levelMethod(child, STANDARD.warn),
    info: levelMethod(child, STANDARD.info),
    http: levelMethod(child, STANDARD.http),
    verbose: levelMethod(child, STANDARD.verbose),
    debug: levelMethod(child, STANDARD.debug),
    silly: levelMethod(child, STANDARD.silly),
    trace: levelMethod(child, STANDARD.silly),
    fatal: function fatal(...args: unknown[]) {
      write(child, STANDARD.error, args, fatal, FATAL);
      return childIn(currentScope().links, child).core.flush();
    },
    log: function log(first: unknown, ...args: unknown[]) {
      writeAt(child, log, first, args);
    },
    audit: function audit(event, fields) {
      const own = { log_type: 'audit', event };
      write(child, STANDARD.info, [event, fields], audit, { lineFields: own, kind: 'audit' });
    },
    child: (fields, options) =>
      loggerFor(options ? childWith(child, fields, options) : child.child(fields)),
    named(name) {
      check("a logger's name", name, STRING);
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
    close: (options) => core.flush(options, true),
    stats: () => core.stats(),
  };
  const logger = Object.assign(new Properties(child), methods);
  return logger;
}

/** A logger with a new core, which is not configured yet. */
export function rootLogger(isLog: boolean): ScopeLogger & { [CHILD]: Child } {
  const logger = loggerFor(new Child(new Core((): WinstonLogger => logger.winston, isLog)));
  return logger;
}

/**
 * A logger of its own, independent of `log`. Its lines carry the context all the same.
 *
 * @example
 * const billingLog = createLogger({ service: 'billing', output: 'billing.log' });
 */
export function createLogger(options: LoggerOptions = {}): ScopeLogger {
  const logger = rootLogger(false);
  logger[CHILD].core.configure(options);
  return logger;
}
