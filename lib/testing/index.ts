import { check, FUNCTION } from '../checks';
import type { Collector } from '../context/links';
import { backgroundScope, currentScope, runIn } from '../context/store';
import { collectorIn, routingUse } from '../logger/routing';
import type { LogLine } from '../logger/types';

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
  const outer = collectorIn(scope.links);
  const lines: LogLine[] = [];
  const collector = {
    isOpen: true as boolean,
    accept(line, depth) {
      lines.push(JSON.parse(line.json) as LogLine);
      outer?.accept(line, depth);
    },
  } satisfies Collector;
  routingUse.isUsed = true;
  // It opens no context of its own, so that `bind` does what it would do in production.
  const links = { ...scope.links, collector };
  try {
    await runIn(scope.isBackground ? backgroundScope(links) : scope.withLinks(links), () => fn());
  } finally {
    collector.isOpen = false;
  }
  return lines;
}
