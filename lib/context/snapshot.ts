import { processWide } from '../process-wide';
import { ValueRules } from '../values/rules';
import { eachField } from '../values/substitute';

/** The value rules of `log`. They also serve where no logger is at hand, as in `bind`. */
export const ofLog = processWide('rules', () => ({ rules: new ValueRules() }));

/** What the layers above keep on a snapshot. Each declares its own entry. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merged into
export interface SnapshotCache {}

/**
 * A context's fields at one moment. Binding makes a new one, so taking a context's snapshot is
 * reading one property, and work done on it holds for as long as the context has it.
 */
export class Snapshot {
  cache: SnapshotCache | undefined = undefined;

  /** Whether its map was made for one context by `bind`, and no other has it. */
  isSole = false;

  constructor(readonly fields: ReadonlyMap<string, unknown>) {}

  /** These fields and the given ones. A later value wins, and `undefined` removes. */
  with(added: object, rules = ofLog.rules): Snapshot {
    const fields = new Map<string, unknown>();
    for (const [name, value] of this.fields) fields.set(name, value);
    return Snapshot.filled(fields, added, rules);
  }

  /** Like `with`, for a context that gives this one up. Copying each time would be quadratic. */
  replacedWith(added: object): Snapshot {
    const next = this.isSole
      ? Snapshot.filled(this.fields as Map<string, unknown>, added, ofLog.rules)
      : this.with(added);
    next.isSole = true;
    return next;
  }

  private static filled(fields: Map<string, unknown>, added: object, rules: ValueRules): Snapshot {
    eachField(added, rules, (name, value) =>
      value === undefined ? fields.delete(name) : fields.set(name, value),
    );
    return new Snapshot(fields);
  }
}

export const NO_FIELDS = new Snapshot(new Map());
