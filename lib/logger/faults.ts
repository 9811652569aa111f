import type { FaultCode } from '../record';
import { openSink, type Sink } from '../transport/sinks';
import { isThenable } from '../values/kinds';
import { maskUrl } from '../values/mask-text';
import { messageOf } from '../values/reading';
import { escapeControls } from '../values/text';

/** A problem of the logger's own. `cause` is what was thrown, where something was. */
export interface Fault extends Error {
  readonly code: FaultCode;
}

const QUIET_MS = 10_000;
const MOST_PER_PERIOD = 20;
const MESSAGE_LENGTH = 1000;

const printed = new Set<string>();
let periodStart = -Infinity;
let withheld = 0;
let stderr: Sink | undefined;

/** The default `onFault`: a line on stderr, each problem once per period. */
function print(problem: string, fault: Fault): void {
  if (Math.abs(Date.now() - periodStart) >= QUIET_MS) {
    periodStart = Date.now();
    printed.clear();
  }
  if (printed.has(problem) || printed.size >= MOST_PER_PERIOD) return void withheld++;
  printed.add(problem);
  const note = withheld > 0 ? ` (${withheld} more reports were not shown)` : '';
  withheld = 0;
  stderr ??= openSink(
    'stderr',
    () => undefined,
    () => Infinity,
  );
  stderr.write(`${escapeControls(fault.message)}${note}`, 1);
}

/** Sends one logger's faults to its `onFault`. */
export class Faults {
  onFault: ((fault: Fault) => unknown) | undefined = undefined;
  private isReporting = false;

  readonly report = (code: FaultCode, problem: string, cause?: unknown): void => {
    const { onFault, isReporting } = this;
    this.isReporting = true;
    try {
      const detail = cause === undefined ? '' : `: ${messageOf(cause).slice(0, MESSAGE_LENGTH)}`;
      const message = `winston-scope: ${problem}${maskUrl(detail)}`;
      const fault = Object.assign(new Error(message, cause === undefined ? {} : { cause }), {
        code,
      });
      // A fault that `onFault` causes, or that it fails to take, still has to be seen.
      const fallBack = (): void => print(problem, fault);
      if (!onFault || isReporting) fallBack();
      else callHook(() => onFault(fault), fallBack);
    } catch {
      // The stack is full. There is nobody left to tell.
    } finally {
      this.isReporting = isReporting;
    }
  };
}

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
