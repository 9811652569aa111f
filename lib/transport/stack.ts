import { processWide } from '../process-wide';
import { onFirstUse } from '../values/first-use';

// A stack overflow in the middle of a stream's `write` leaves that stream waiting for ever. So a
// transport is not called while the stack is nearly full, as it is in a runaway recursion.

/** As arguments these take 128 KiB of stack. V8 needs 40 KiB to compile a function at its first call. */
const padding = onFirstUse(() => new Array<undefined>(16_384));

/** A check takes microseconds, so only one line in this many has one. That allows 200 bytes of stack for each line. */
const LINES_PER_CHECK = 448;

/** A log call that has overflowed sets this to 0, because it may be unable to call a function. */
export const stackCheck = processWide('stack check', () => ({ linesUntilNext: 0 }));

function takeArguments(): void {}

/** Ask it for each line. Once the stack is nearly full, every line is checked. */
export function isStackNearlyFull(): boolean {
  if (stackCheck.linesUntilNext-- > 0) return false;
  try {
    Reflect.apply(takeArguments, undefined, padding());
  } catch {
    return true;
  }
  stackCheck.linesUntilNext = LINES_PER_CHECK;
  return false;
}
