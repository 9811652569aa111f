import type { FieldValues } from '../context/fields';
import { currentScope } from '../context/store';
import { warnIgnored, warnOnce } from '../faults';
import type { Level } from '../levels';
import { rootChild } from '../logger/log';
import { childIn } from '../logger/routing';
import type { SummaryFields } from './summary-fields';
import type { Unit } from './unit';

function openFields(): SummaryFields | undefined {
  const unit = currentScope().links.unit as Unit | undefined;
  if (unit && !unit.isOver) return unit.summaryFields;
  warnOnce(
    'summary',
    `summary.* was called ${unit ? 'after the summary was written' : 'outside any request or job'}, ` +
      'and did nothing. Call it before the response ends, within requestContext() or job().',
  );
  return undefined;
}

/**
 * Adds to the one summary line of the current request or job, from any depth.
 * Ordinary lines are not touched, and no call throws.
 *
 * @example
 * summary.count('db_queries');
 * summary.note('served from a stale cache');
 */
export const summary = {
  /** Adds fields. A later value wins, and `undefined` removes. */
  bind(fields: FieldValues): void {
    if (fields && typeof fields !== 'object')
      warnIgnored('summary.bind', `a ${typeof fields}`, 'summary.bind({ name: value })');
    else openFields()?.bind(fields ?? {});
  },

  /** Adds `amount` to the field `name`. */
  count(name: string, amount = 1): void {
    if (typeof name === 'string' && typeof amount === 'number') openFields()?.count(name, amount);
    else warnOnce('summary.count', 'summary.count() did nothing. Give it a name and a number.');
  },

  /** Adds a remark to `notes`. */
  note(text: string): void {
    openFields()?.note(text);
  },

  /** Adds an error that was handled to `errors`. It does not change the outcome or the level. */
  error(error: unknown): void {
    openFields()?.error(error);
  },

  /** Makes the outcome `error`, whatever the status. The first error is the summary's `error`. */
  fail(error: unknown): void {
    openFields()?.fail(error);
  },

  /** Sets the summary's level, whatever the outcome. */
  level(level: Level): void {
    const added = openFields();
    const { levelSet } = childIn(currentScope().links, rootChild).core;
    const known = levelSet.named(level);
    if (!known)
      warnOnce('summary.level', `summary.level() did nothing: ${levelSet.unknown(level)}`);
    else if (added) added.level = known;
  },
};
