import { sendWarningsTo } from '../faults';
import { maskContextWith } from '../format/write-hook';
import { loggerFor } from './logger';
import type { LoggerOptions } from './options';
import { Core } from './core';
import { track } from './registry';
import { Source } from './child';
import type { ScopeLogger } from './types';

const core = track(new Core(({ rules }) => maskContextWith(rules)));
sendWarningsTo((message) => core.faults.report('misuse', message));

export const rootChild = new Source(core, true);

/**
 * The process's logger. It works with no set-up, and each line carries the current context.
 *
 * @example
 * log.info('cache miss', { key });
 */
export const log: ScopeLogger = loggerFor(rootChild);

/**
 * Changes the given options of `log` and its children, and keeps the rest.
 *
 * @example
 * configure({ service: 'orders', level: 'debug' });
 */
export function configure(options: LoggerOptions): void {
  core.configure(options);
}
