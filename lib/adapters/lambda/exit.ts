import { beforeCutOff } from '../../context/open-units';
import type { Thrown } from '../../work/step';

type Listener = (crash: Thrown | undefined) => void;

const listeners = new Set<Listener>();
let crash: Thrown | undefined;

function noteCrash(error: unknown): void {
  crash = { error };
}

function startWatching(): void {
  crash = undefined;
  process.on('uncaughtExceptionMonitor', noteCrash);
  // With no listener, Node raises a rejection as an exception. Ours alone would stop that.
  if (process.listenerCount('unhandledRejection') > 0)
    process.prependListener('unhandledRejection', noteCrash);
}

function stopWatching(): void {
  process.off('uncaughtExceptionMonitor', noteCrash);
  process.off('unhandledRejection', noteCrash);
}

/**
 * Calls `listener` if the process exits or a crash is captured, with the last uncaught error if
 * there was one. How the process ends does not change. Returns a function that cancels it.
 */
export function onExit(listener: Listener): () => void {
  if (listeners.size === 0) startWatching();
  listeners.add(listener);
  const cancel = beforeCutOff(() => listener(crash));
  return () => {
    cancel();
    listeners.delete(listener);
    if (listeners.size === 0) stopWatching();
  };
}
