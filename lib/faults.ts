import { processWide } from './process-wide';
import { isThenable } from './values/kinds';

export type FaultCode = 'output' | 'transport' | 'dropped' | 'format' | 'hook' | 'misuse';

/** A problem of the logger's own. `cause` is what was thrown, where something was. */
export interface Fault extends Error {
  /** What went wrong: the output, a transport, dropped lines, a format, your hook, or a misuse. */
  readonly code: FaultCode;
}

/** Reports a fault to a logger's `onFault`. Never throws. */
export type Report = (code: FaultCode, problem: string, cause?: unknown) => void;

/** Calls a user's function, and gives what it throws or rejects with to `onError`. */
export function callHook<T>(hook: () => T, onError: (error: unknown) => void): T | undefined {
  try {
    const result = hook();
    if (isThenable(result)) result.then(undefined, onError);
    return result;
  } catch (error) {
    onError(error);
    return undefined;
  }
}

/** Passes on the result of a user's function that is needed at once, and throws on a promise. */
export function requireSync<T>(result: T): T {
  if (!isThenable(result)) return result;
  result.then(undefined, () => undefined);
  throw new TypeError('it returned a promise, which nothing awaits. It cannot be async.');
}

const warnings = processWide('warnings', () => ({
  given: new Set<string>(),
  report: undefined as Report | undefined,
}));

/** Names where warnings about misuse go: to the `onFault` of `log`. */
export function sendWarningsTo(report: Report): void {
  warnings.report = report;
}

/** Warns that a call did not use what it was given, and says what to write. */
export function warnIgnored(call: string, what: string, usage: string): void {
  warnOnce(`${call} ${what}`, `${call}() ignored ${what}. Write ${usage}.`);
}

/** Warns the first time that `topic` comes up in this process. */
export function warnOnce(topic: string, message: string): void {
  if (warnings.given.has(topic)) return;
  warnings.given.add(topic);
  warnings.report?.('misuse', message);
}
