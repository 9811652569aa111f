import { checkOptions, DURATION } from '../checks';
import { originOfCrash } from '../context/origins';
import { currentScope, runInScope } from '../context/store';
import { pretty } from '../format/pretty/line';
import { viewOf } from '../format/pretty/view';
import { STANDARD } from '../levels';
import { processWide } from '../process-wide';
import type { DataRecord } from '../values/data';
import { liveCores } from './core';
import { printToStderr } from './faults';
import { rootChild } from './log';
import type { FlushOptions } from './types';
import { preview, write } from './write';

const capture = processWide('crashes', () => ({ undo: undefined as (() => void) | undefined }));

/** With our handler in place Node prints nothing, so a crash that makes no line goes to stderr. */
function writeCrash(message: string, error: unknown): void {
  const lineOptions = { lineFields: { fatal: true, error } };
  const isWritten = write(rootChild, STANDARD.error, [message], undefined, lineOptions);
  const { output, queues } = rootChild.core.destinations;
  if (isWritten && (output || queues.some(({ transport }) => !transport.silent))) return;
  printToStderr(
    pretty(
      preview(rootChild, STANDARD.error, [message], lineOptions) as DataRecord,
      viewOf(undefined, true),
    ),
  );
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
  capture.undo?.();
  let isLeaving = false;
  const crash = (message: string, error: unknown): void => {
    // A synchronous throw has left its context by now, and only the error remembers it.
    const active = currentScope();
    const scope = active.isBackground ? (originOfCrash(error, active) ?? active) : active;
    runInScope(scope, writeCrash, message, error);
    if (isLeaving) return;
    isLeaving = true;
    process.exitCode = 1;
    const flushes = liveCores().map((core) => core.flush(options));
    void Promise.allSettled(flushes).then(() => process.exit(1));
  };
  const onException = (error: unknown): void => crash('uncaught exception', error);
  const onRejection = (error: unknown): void => crash('unhandled rejection', error);
  process.on('uncaughtException', onException).on('unhandledRejection', onRejection);
  return (capture.undo = (): void => {
    process.off('uncaughtException', onException).off('unhandledRejection', onRejection);
  });
}
