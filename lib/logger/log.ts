import { sendWarningsTo } from '../faults';
import { processWide } from '../process-wide';
import { CHILD, rootLogger } from './logger';
import type { LoggerOptions } from './options';
import type { ScopeLogger } from './types';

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
  rootChild.core.configure(options);
}
