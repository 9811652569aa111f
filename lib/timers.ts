import timers from 'node:timers';
import { scheduler } from 'node:timers/promises';

// A user's test may fake the global timers, and those of `node:timers` too, before or after it loads
// this package. Delivery must go on, so it waits only through the functions of this file.

/** Fake timers leave the scheduler's prototype alone. Bun has the methods on the object itself. */
const inherited = Object.getPrototypeOf(scheduler) as Partial<typeof scheduler>;
const { wait = scheduler.wait, yield: yieldTurn = scheduler.yield } = inherited;

const uptime = process.uptime.bind(process);

/** A clock in milliseconds. Fake timers replace `performance.now()` and `hrtime`. */
export function now(): number {
  return uptime() * 1000;
}

/** Resolves after `ms`, and keeps the process alive until then. */
export function sleep(ms: number): Promise<void> {
  return wait.call(scheduler, ms);
}

/** Resolves at the end of this turn of the event loop, as `setImmediate` would. */
export function endOfTurn(): Promise<void> {
  return yieldTurn.call(scheduler);
}

/** Calls `fn` once the running code has returned, as `queueMicrotask` would. */
export function soon(fn: () => unknown): void {
  void Promise.resolve().then(fn);
}

/**
 * The timers as they were at load, for background work that must keep no process alive. Nothing
 * that a caller awaits may depend on them, because they are fake if the fakes came first.
 */
export const { setInterval, clearInterval, setTimeout } = timers;
