import { processWide } from '../process-wide';
import { ValueRules } from '../conversion/rules';
import { eachField, entriesOf } from '../conversion/substitute';

const ofLog = processWide('rules', () => ({ rules: undefined as ValueRules | undefined }));

/** The value rules of `log`. They also serve where no logger is at hand, as in `bind`. */
export function defaultRules(): ValueRules {
  return (ofLog.rules ??= new ValueRules());
}

export function setDefaultRules(rules: ValueRules): void {
  ofLog.rules = rules;
}

/**
 * A context's fields at one moment. Binding makes a new one, so taking a context's snapshot is
 * reading one property, and work done on it holds for as long as the context has it.
 */
export class Snapshot {
  /** The fields as `FieldEncoder` encoded them. Nothing else reads or writes it. */
  cache: object | undefined = undefined;

  /** Whether its map was made for one context by `bind`, and nothing else has taken it. */
  private isSole = false;

  constructor(
    readonly fields: ReadonlyMap<string, unknown>,
    /** Whether we minted all three of its IDs, which are then only letters and digits. */
    readonly hasMintedIds = false,
  ) {}

  /** These fields and the given ones. A later value wins, and `undefined` removes. */
  with(added: object, rules = defaultRules()): Snapshot {
    const fields = this.copy();
    eachField(added, rules, (name, value) => assign(fields, name, value));
    return new Snapshot(fields);
  }

  /** Like `with`, for a context that gives this one up. Copying each time would be quadratic. */
  replacedWith(added: object): Snapshot {
    // A getter may take this snapshot, so all are read first.
    const entries = entriesOf(added, defaultRules());
    const fields = this.isSole ? (this.fields as Map<string, unknown>) : this.copy();
    for (const [name, value] of entries) assign(fields, name, value);
    const next = new Snapshot(fields);
    next.isSole = true;
    return next;
  }

  /** This snapshot, to keep: no later `bind` will change it. */
  taken(): this {
    this.isSole = false;
    return this;
  }

  private copy(): Map<string, unknown> {
    const fields = new Map<string, unknown>();
    for (const [name, value] of this.fields) fields.set(name, value);
    return fields;
  }
}

function assign(fields: Map<string, unknown>, name: string, value: unknown): void {
  if (value === undefined) fields.delete(name);
  else fields.set(name, value);
}

export const NO_FIELDS = new Snapshot(new Map());
