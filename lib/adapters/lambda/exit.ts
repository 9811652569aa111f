import type { Thrown } from '../../work/step';

type Listener = (crash: Thrown | undefined) => void;

const listeners = new Set<Listener>();
let crash: Thrown | undefined;

function noteCrash(error: unknown): void {
  crash = { error };
}

function tellListeners(): void {
  for (const listener of listeners) listener(crash);
}

function startWatching(): void {
  crash = undefined;
  process.on('uncaughtExceptionMonitor', noteCrash);
  // With no listener, Node raises a rejection as an exception. Ours alone would stop that.
  if (process.listenerCount('unhandledRejection') > 0)
    process.prependListener('unhandledRejection', noteCrash);
  process.prependListener('exit', tellListeners);
}

function stopWatching(): void {
  process.off('uncaughtExceptionMonitor', noteCrash);
  process.off('unhandledRejection', noteCrash);
  process.off('exit', tellListeners);
}

/**
 * Calls `listener` if the process exits, with the last uncaught error if there was one. How the
 * process ends does not change. Returns a function that cancels it.
 */
export function onExit(listener: Listener): () => void {
  if (listeners.size === 0) startWatching();
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) stopWatching();
  };
}
