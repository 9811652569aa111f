import { originOf } from '../context/origins';
import { currentScope, storage } from '../context/store';
import { checkOptions, DURATION } from '../checks';
import { rootChild } from './log';
import { liveCores } from './registry';
import { submit } from './write';
import type { FlushOptions } from './types';

let undo: (() => void) | undefined;

/**
 * Logs an uncaught exception or unhandled rejection with the context in which it arose, flushes
 * every logger, and exits with 1. Returns a function that undoes it.
 *
 * @example
 * captureCrashes();
 */
export function captureCrashes(options: FlushOptions = {}): () => void {
  checkOptions('captureCrashes', options, { timeoutMs: DURATION });
  undo?.();
  let isLeaving = false;
  const crash = (message: string, error: unknown): void => {
    // A synchronous throw has left its context by now, and only the error remembers it.
    const active = currentScope();
    const scope = active.isBackground ? (originOf(error, active) ?? active) : active;
    const special = { own: { fatal: true, error } };
    storage.run(scope, () => submit(rootChild, 0, [message], undefined, special));
    if (isLeaving) return;
    isLeaving = true;
    process.exitCode = 1;
    const flushes = liveCores().map((core) => core.flush(options));
    void Promise.allSettled(flushes).then(() => process.exit(1));
  };
  const onException = (error: unknown): void => crash('uncaught exception', error);
  const onRejection = (error: unknown): void => crash('unhandled rejection', error);
  process.on('uncaughtException', onException).on('unhandledRejection', onRejection);
  return (undo = (): void => {
    process.off('uncaughtException', onException).off('unhandledRejection', onRejection);
  });
}
