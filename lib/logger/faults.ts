import { currentDepth, DEEPEST, isolate, sharedIsolate } from '../context/depth';
import { callHook, type Fault, type Report } from '../faults';
import { openSink, type Sink } from '../output/sinks';
import { maskUrl } from '../masking';
import { messageOf } from '../values/reading';
import { escapeControls } from '../values/text';

const QUIET_MS = 10_000;
const MOST_PER_PERIOD = 20;
const MESSAGE_LENGTH = 1000;

const printed = new Set<string>();
let periodStart = -Infinity;
let withheld = 0;
let stderr: Sink | undefined;

/** Writes a row to stderr, at once where that is possible. */
export function printToStderr(text: string): void {
  stderr ??= openSink('stderr', () => undefined, { queueBytes: () => Infinity, sharedIsolate });
  stderr.write(text, 1, 0);
}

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
  printToStderr(`${escapeControls(fault.message)}${note}`);
}

/** Sends one logger's faults to its `onFault`. */
export class Faults {
  onFault: ((fault: Fault) => unknown) | undefined = undefined;
  private isReporting = false;

  readonly report: Report = (code, problem, cause) => {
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
      // It hears of the first line that is dropped for its depth, and not of its own after that.
      const depth = currentDepth();
      if (!onFault || isReporting || depth > DEEPEST + 1) fallBack();
      else isolate(depth, () => callHook(() => onFault(fault), fallBack));
    } catch {
      // The stack is full. There is nobody left to tell.
    } finally {
      this.isReporting = isReporting;
    }
  };
}
