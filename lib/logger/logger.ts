import { currentScope } from '../context/store';
import { OFF, severityOf } from '../levels';
import { check, checkOptions, integer, STRING } from '../checks';
import { read } from '../values/reading';
import type { Boundary } from './caller';
import { thresholdOf, unknownLevel } from './levels';
import type { LoggerOptions } from './options';
import { Core } from './core';
import { track } from './registry';
import { audienceIn, contextRouting, sourceIn } from './routing';
import { Source } from './child';
import { submit } from './write';
import type { ScopeLogger } from './types';

/** Where one of our loggers keeps its source. */
export const SOURCE = Symbol('source');

const INFO = severityOf('info');
const FATAL = { own: { fatal: true } };

function forward(source: Source, severity: number, boundary: Boundary, ...args: unknown[]): void {
  submit(source, severity, args, boundary);
}

function levelMethod(source: Source, severity: number): (...args: unknown[]) => void {
  const { core } = source;
  return function call(...args) {
    // Spreading `args` on, not passing the array, lets the engine skip making it below the level.
    if (severity <= core.ceiling || contextRouting.isUsed) forward(source, severity, call, ...args);
  };
}

/** `log.log(level, …)` and `log.log({ level, … })`. A level that is unknown costs no line. */
function logAt(source: Source, boundary: Boundary, first: unknown, args: unknown[]): void {
  const isRecord = typeof first === 'object' && first !== null;
  const level = isRecord ? read(first, 'level') : first;
  const severity = thresholdOf(level) ?? OFF;
  if (severity === OFF) {
    const problem = typeof level === 'object' ? 'no level.' : unknownLevel(level);
    source.core.faults.report('misuse', `log.log() wrote a line at info: ${problem}`);
  }
  const given = isRecord || severity === OFF ? [first, ...args] : args;
  submit(source, severity === OFF ? INFO : severity, given, boundary);
}

/** The public face of a source. No method needs `this`, so each can be passed as a callback. */
export function loggerFor(source: Source): ScopeLogger {
  const { core } = source;
  const logger: ScopeLogger & { [SOURCE]: Source } = {
    [SOURCE]: source,
    error: levelMethod(source, 0),
    warn: levelMethod(source, 1),
    info: levelMethod(source, 2),
    http: levelMethod(source, 3),
    verbose: levelMethod(source, 4),
    debug: levelMethod(source, 5),
    silly: levelMethod(source, 6),
    fatal: function fatal(...args: unknown[]) {
      submit(source, 0, args, fatal, FATAL);
      return sourceIn(currentScope().links, source).core.flush();
    },
    log: function log(first: unknown, ...args: unknown[]) {
      logAt(source, log, first, args);
    },
    audit: function audit(event, fields) {
      const own = { log_type: 'audit', event };
      submit(source, INFO, [event, fields], audit, { own, kind: 'audit' });
    },
    child(fields, options) {
      if (options) checkOptions('child', options, { callerSkip: integer(0) });
      return loggerFor(source.child(fields, options?.callerSkip));
    },
    named(name) {
      check("a logger's name", name, STRING);
      return loggerFor(source.named(name));
    },
    isLevelEnabled(level) {
      const { links } = currentScope();
      const severity = thresholdOf(level) ?? OFF;
      return severity !== OFF && audienceIn(links, sourceIn(links, source), severity) !== 0;
    },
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
  return logger;
}

/**
 * A logger of its own, independent of `log`. Its lines carry the context all the same.
 *
 * @example
 * const billingLog = createLogger({ service: 'billing', output: 'billing.log' });
 */
export function createLogger(options: LoggerOptions = {}): ScopeLogger {
  const core = track(new Core());
  core.configure(options);
  return loggerFor(new Source(core));
}
