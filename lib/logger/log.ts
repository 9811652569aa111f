import { checkOptions, DURATION } from '../checks';
import { sendWarningsTo } from '../faults';
import { processWide } from '../process-wide';
import { CrashHandling } from './crashes';
import { CHILD, configureLogger, rootLogger } from './logger';
import type { LoggerOptions } from './options';
import type { FlushOptions, ScopeLogger } from './types';

const root = processWide('log', () => {
  const logger = rootLogger(true);
  sendWarningsTo(logger[CHILD].core.faults.report);
  return logger;
});

export const rootChild = root[CHILD];

/**
 * The process's logger. It works with no set-up, and each line carries the current context.
 *
 * @example
 * log.info('cache miss', { key });
 */
export const log: ScopeLogger = root;

/**
 * Changes the given options of `log` and its children, and keeps the rest.
 *
 * @example
 * configure({ service: 'orders', level: 'debug' });
 */
export function configure(options: LoggerOptions): void {
  configureLogger(rootChild, options);
}

/**
 * Logs an uncaught exception or unhandled rejection with the context in which it arose, flushes
 * every logger, and exits with 1. Returns a function that undoes it.
 *
 * @example
 * captureCrashes();
 */
export function captureCrashes(options: FlushOptions = {}): () => void {
  checkOptions('captureCrashes', options, { timeoutMs: DURATION });
  const handling = CrashHandling.of(rootChild);
  const own = { ...options };
  handling.setCapture(own);
  return () => {
    // A later call has taken its place.
    if (handling.capture === own) handling.setCapture(undefined);
  };
}
