import type { Snapshot } from '../context/snapshot';
import { OFF } from '../levels';
import type { Recipient } from '../transport/delivery';
import { put } from '../values/data';
import { isError } from '../values/kinds';
import { lazy } from '../values/lazy';
import type { ValueRules } from '../values/rules';
import { eachField } from '../values/substitute';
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

/** What can be assigned on a logger. Where nothing is, the parent's holds. */
export interface Assigned {
  readonly threshold?: number;
  readonly silent?: boolean;
  readonly defaultMeta?: object | null;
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
  /** The configured fields, `defaultMeta` and the child's. */
  readonly fields: Snapshot;
  /** The fields that `defaultMeta` had. It is the user's object, and may be changed in place. */
  readonly defaults: readonly [string, unknown][];
}

const ROOT: Traits = { fields: new Map(), name: '', callerSkip: 0, prefix: '' };

function entriesOf(fields: object | null | undefined, rules: ValueRules): [string, unknown][] {
  const entries: [string, unknown][] = [];
  if (fields) eachField(fields, rules, (name, value) => entries.push([name, value]));
  return entries;
}

function hasSameDefaults({ assigned, defaults, rules }: Standing): boolean {
  if (!assigned.defaultMeta) return true;
  const now = entriesOf(assigned.defaultMeta, rules);
  const isSame = ([name, value]: [string, unknown], at: number): boolean =>
    now[at]?.[0] === name && Object.is(now[at][1], value);
  return now.length === defaults.length && defaults.every(isSame);
}

/** What one logger or child adds to its core. `log` itself is the child with no parent. */
export class Child {
  private cached: Standing | undefined = undefined;
  private redirected: { into: Child; from: Standing; child: Child } | undefined = undefined;

  constructor(
    readonly core: Core,
    readonly traits = ROOT,
    readonly parent?: Child,
    private assigned: Assigned = {},
  ) {
    core.raiseCeiling(assigned.threshold ?? OFF);
  }

  get standing(): Standing {
    const { cached } = this;
    const isCurrent = cached?.revision === this.core.revision && hasSameDefaults(cached);
    return isCurrent ? cached : (this.cached = this.resolve());
  }

  assign(changes: Assigned): void {
    this.assigned = { ...this.assigned, ...changes };
    this.core.raiseCeiling(changes.threshold ?? OFF);
    this.core.revision++;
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

  /** A child with more fields, and with `traits` in place of this one's. */
  child(given: unknown, traits?: Partial<Traits>, assigned?: Assigned): Child {
    const fields = new Map(this.traits.fields);
    if (typeof given === 'object' && given !== null)
      eachField(given, this.core.valueRules, (name, value) => fields.set(name, value));
    return new Child(this.core, { ...this.traits, ...traits, fields }, this, assigned);
  }

  named(part: string): Child {
    const name = [this.traits.name, part].filter((each) => each !== '').join('.');
    return this.child(part === '' ? {} : { logger: name }, { name });
  }

  /** This child as a child of another logger. */
  within(into: Child): Child {
    const from = this.standing;
    if (this.redirected?.into !== into || this.redirected.from !== from) {
      const { fields, name, callerSkip, ...traits } = this.traits;
      const { threshold, silent } = from.assigned;
      const child = into.child(
        Object.fromEntries(fields),
        { ...traits, callerSkip: into.traits.callerSkip + callerSkip },
        { threshold, silent },
      );
      this.redirected = { into, from, child: child.named(name) };
    }
    return this.redirected.child;
  }

  private resolve(): Standing {
    const { core, traits } = this;
    const { settings } = core;
    let { threshold, silent, defaultMeta } = this.assigned;
    for (let { parent } = this; parent; { parent } = parent) {
      threshold ??= parent.assigned.threshold;
      silent ||= parent.assigned.silent;
      if (defaultMeta === undefined) ({ defaultMeta } = parent.assigned);
    }
    const rules = traits.redact ? settings.rulesWith(traits.redact) : settings.rules;
    const level = threshold ?? settings.levels.thresholdFor(traits.name);
    const defaults = entriesOf(defaultMeta, rules);
    const added = Object.fromEntries([...defaults, ...traits.fields]);
    return {
      revision: core.revision,
      settings,
      rules,
      assigned: { threshold, silent, defaultMeta },
      level,
      threshold: silent ? OFF : level,
      fields: settings.fields.with(this.serialize(added, rules), rules),
      defaults,
    };
  }
}
