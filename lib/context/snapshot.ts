import { processWide } from '../process-wide';
import { ValueRules } from '../values/rules';
import { eachField } from '../values/substitute';

/** The value rules of `log`. They also serve where no logger is at hand, as in `bind`. */
export const ofLog = processWide('rules', () => ({ rules: new ValueRules() }));

/** What the layers above keep on a snapshot. Each declares its own entry. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merged into
export interface SnapshotCache {}

/**
 * A set of fields that never changes. Binding makes a new one, so taking a context's snapshot is
 * reading one property, and work done on it holds for as long as it lives.
 */
export class Snapshot {
  cache: SnapshotCache | undefined = undefined;

  constructor(readonly fields: ReadonlyMap<string, unknown>) {}

  /** These fields and the given ones. A later value wins, and `undefined` removes. */
  with(added: object, rules = ofLog.rules): Snapshot {
    const fields = new Map<string, unknown>();
    for (const [name, value] of this.fields) fields.set(name, value);
    eachField(added, rules, (name, value) =>
      value === undefined ? fields.delete(name) : fields.set(name, value),
    );
    return new Snapshot(fields);
  }
}

export const NO_FIELDS = new Snapshot(new Map());
