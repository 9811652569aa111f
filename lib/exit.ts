const firstTasks = new Set<() => void>();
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
  listen();
}

/** The same, for a task that logs. It runs before the tasks that write or count what is left. */
export function atExitFirst(task: () => void): void {
  firstTasks.add(task);
  listen();
}

export function cancelAtExit(task: () => void): void {
  tasks.delete(task);
}

function listen(): void {
  if (isListening) return;
  isListening = true;
  process.on('exit', () => {
    hasBegun = true;
    for (const task of firstTasks) task();
    for (const task of tasks) task();
  });
}
