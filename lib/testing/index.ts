import { currentScope, runIn } from '../context/store';
import { contextRouting, captureIn, type Capture } from '../logger/routing';
import type { LogLine } from '../logger/types';
import { check, FUNCTION } from '../checks';

/**
 * Runs `fn` and returns the lines that it logged, from any logger and at every level, masked as in
 * production. They are not printed, and tests that run at the same time see only their own.
 *
 * @example
 * const lines = await captureLogs(() => placeOrder(cart));
 * expect(lines).toContainEqual(expect.objectContaining({ message: 'order placed' }));
 */
export async function captureLogs(fn: () => unknown): Promise<LogLine[]> {
  check('the argument of captureLogs', fn, FUNCTION);
  const scope = currentScope();
  const outer = captureIn(scope.links);
  const lines: LogLine[] = [];
  const capture = {
    isOpen: true as boolean,
    accept(parcel, info) {
      lines.push(JSON.parse(parcel.json) as LogLine);
      outer?.accept(parcel, info, false);
    },
  } satisfies Capture;
  contextRouting.isUsed = true;
  try {
    await runIn(scope.child(undefined, { ...scope.links, capture }), () => fn());
  } finally {
    capture.isOpen = false;
  }
  return lines;
}
