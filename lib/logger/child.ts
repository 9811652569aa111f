import type { Snapshot } from '../context/snapshot';
import { OFF } from '../levels';
import type { Recipient } from '../transport/delivery';
import { put } from '../values/data';
import { isError } from '../values/kinds';
import { lazy } from '../values/lazy';
import type { ValueRules } from '../values/rules';
import { eachField, entriesOf } from '../values/substitute';
import { Assignments, type Assigned } from './assigned';
import type { Core } from './core';
import type { Settings } from './settings';

/** What a child is made with. Its own children inherit it. */
export interface Traits {
  /** An `undefined` value removes a configured field. */
  readonly fields: ReadonlyMap<string, unknown>;
  readonly name: string;
  readonly callerSkip: number;
  /** Goes before each message. */
  readonly prefix: string;
  /** Converters for fields, by their names. */
  readonly serializers?: Readonly<Record<string, (value: never) => unknown>>;
  /** More names and paths to mask. */
  readonly redact?: readonly string[];
  /** Takes the lines in place of the destinations. */
  readonly recipient?: Recipient;
}

/** A child as it stands, with its parents' assignments and its core's settings applied. */
export interface Standing {
  readonly revision: number;
  readonly settings: Settings;
  readonly rules: ValueRules;
  readonly assigned: Assigned;
  /** The assigned or configured threshold. */
  readonly level: number;
  /** The same, or `OFF` while the logger is silent. */
  readonly threshold: number;
}

const ROOT: Traits = { fields: new Map(), name: '', callerSkip: 0, prefix: '' };

type Entries = readonly (readonly [name: string, value: unknown])[];

const NONE: Entries = [];

const areSame = (a: Entries, b: Entries): boolean =>
  a === b ||
  (a.length === b.length &&
    a.every(([name, value], at) => b[at]?.[0] === name && Object.is(b[at][1], value)));

/** What one logger or child adds to its core. `log` itself is the child with no parent. */
export class Child {
  private cached: Standing | undefined = undefined;
  private merged: { standing: Standing; defaults: Entries; fields: Snapshot } | undefined =
    undefined;
  private redirected: { into: Child; from: Standing; child: Child } | undefined = undefined;

  constructor(
    readonly core: Core,
    readonly traits = ROOT,
    private readonly assignments = new Assignments({}),
  ) {
    core.raiseCeiling(assignments.own.threshold ?? OFF);
  }

  get isRoot(): boolean {
    return !this.assignments.parent;
  }

  get standing(): Standing {
    const { cached } = this;
    return cached?.revision === this.core.revision ? cached : (this.cached = this.resolve());
  }

  assign(changes: Assigned): void {
    this.assignments.own = { ...this.assignments.own, ...changes };
    this.core.raiseCeiling(changes.threshold ?? OFF);
    this.core.revision++;
  }

  /** The configured fields, `defaultMeta`, which may have been changed in place, and this child's. */
  fieldsIn(standing: Standing): Snapshot {
    const { assigned, rules, settings } = standing;
    const defaults = assigned.defaultMeta ? entriesOf(assigned.defaultMeta, rules) : NONE;
    if (this.merged?.standing !== standing || !areSame(this.merged.defaults, defaults)) {
      const added = this.serialize(Object.fromEntries([...defaults, ...this.traits.fields]), rules);
      this.merged = { standing, defaults, fields: settings.fields.with(added, rules) };
    }
    return this.merged.fields;
  }

  /** The fields with the serializers applied. Errors are left to the encoder, which masks them. */
  serialize(fields: object, rules: ValueRules): object {
    const { serializers } = this.traits;
    if (!serializers) return fields;
    const serialized: Record<string, unknown> = {};
    eachField(fields, rules, (name, value) => {
      const convert = Object.hasOwn(serializers, name) ? serializers[name] : undefined;
      const isConverted = typeof convert === 'function' && value !== undefined && !isError(value);
      put(serialized, name, isConverted ? lazy(() => convert(value as never)) : value);
    });
    return serialized;
  }

  /** A child with more fields and traits. `name` is its whole name. */
  child(
    given: unknown,
    more: Partial<Omit<Traits, 'fields'>> = {},
    assigned: Assigned = {},
  ): Child {
    const { core, traits } = this;
    const fields = new Map(traits.fields);
    if (typeof given === 'object' && given !== null)
      eachField(given, core.valueRules, (name, value) => fields.set(name, value));
    const merged: Traits = {
      fields,
      name: more.name ?? traits.name,
      callerSkip: traits.callerSkip + (more.callerSkip ?? 0),
      prefix: traits.prefix + (more.prefix ?? ''),
      serializers: more.serializers
        ? { ...traits.serializers, ...more.serializers }
        : traits.serializers,
      redact: more.redact ? [...(traits.redact ?? []), ...more.redact] : traits.redact,
      recipient: more.recipient ?? traits.recipient,
    };
    return new Child(core, merged, new Assignments(assigned, this.assignments));
  }

  named(part: string): Child {
    const name = [this.traits.name, part].filter((each) => each !== '').join('.');
    return this.child(part === '' ? {} : { logger: name }, { name });
  }

  /** This child as a child of another logger. */
  within(into: Child): Child {
    const from = this.standing;
    if (this.redirected?.into !== into || this.redirected.from !== from) {
      const { fields, name, ...traits } = this.traits;
      const { threshold, silent } = from.assigned;
      const child = into.child(Object.fromEntries(fields), traits, { threshold, silent });
      this.redirected = { into, from, child: child.named(name) };
    }
    return this.redirected.child;
  }

  private resolve(): Standing {
    const { core, traits } = this;
    const { settings } = core;
    const { revision } = core;
    const assigned = this.assignments.resolve(revision);
    const rules = traits.redact ? settings.rulesWith(traits.redact) : settings.rules;
    const level = assigned.threshold ?? settings.levels.thresholdFor(traits.name);
    return { revision, settings, rules, assigned, level, threshold: assigned.silent ? OFF : level };
  }
}
