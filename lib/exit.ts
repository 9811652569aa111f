const tasks = new Set<() => void>();
let isListening = false;
let hasBegun = false;

/** True once the process is on its way out, when nothing asynchronous will run again. */
export function isExiting(): boolean {
  return hasBegun || (process as { _exiting?: boolean })._exiting === true;
}

/** Runs `task` at `process.exit()`, a natural end or an uncaught exception. It holds nothing open. */
export function atExit(task: () => void): void {
  tasks.add(task);
  if (isListening) return;
  isListening = true;
  process.on('exit', () => {
    hasBegun = true;
    for (const each of tasks) each();
  });
}

export function cancelAtExit(task: () => void): void {
  tasks.delete(task);
}
