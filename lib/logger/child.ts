import type { Snapshot } from '../context/snapshot';
import { OFF } from '../levels';
import type { Recipient } from '../line';
import { put } from '../values/data';
import { isError } from '../values/kinds';
import { lazy } from '../values/lazy';
import type { ValueRules } from '../conversion/rules';
import { eachField, entriesOf } from '../conversion/substitute';
import { Overrides, type OverrideValues } from './overrides';
import type { Core } from './core';
import type { Settings } from './settings';

/** What a child is made with. Its own children inherit it. */
export interface ChildOptions {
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

/** A child as it stands, with what was assigned on it and its parents, and its core's settings applied. */
export interface EffectiveOptions {
  readonly revision: number;
  readonly settings: Settings;
  readonly rules: ValueRules;
  readonly overridden: OverrideValues;
  /** The assigned or configured threshold. */
  readonly level: number;
  /** The same, or `OFF` while the logger is silent. */
  readonly threshold: number;
}

const ROOT: ChildOptions = { fields: new Map(), name: '', callerSkip: 0, prefix: '' };

type Entries = readonly (readonly [name: string, value: unknown])[];

const NONE: Entries = [];

const areSame = (a: Entries, b: Entries): boolean =>
  a === b ||
  (a.length === b.length &&
    a.every(([name, value], at) => b[at]?.[0] === name && Object.is(b[at][1], value)));

/** What one logger or child adds to its core. `log` itself is the child with no parent. */
export class Child {
  private cached: EffectiveOptions | undefined = undefined;
  private merged: { effective: EffectiveOptions; defaults: Entries; fields: Snapshot } | undefined =
    undefined;
  private redirected: { into: Child; from: EffectiveOptions; child: Child } | undefined = undefined;

  constructor(
    readonly core: Core,
    readonly options = ROOT,
    private readonly overrides = new Overrides({}),
    private readonly parent?: Child,
  ) {
    core.raiseCeiling(overrides.own.level);
  }

  get isRoot(): boolean {
    return !this.parent;
  }

  /** The logger that `createLogger` gave, or `log`. */
  get root(): Child {
    return Child.lineageOf(this).at(-1) as Child;
  }

  get effective(): EffectiveOptions {
    const { cached } = this;
    return cached?.revision === this.core.revision ? cached : (this.cached = this.resolve());
  }

  assign(changes: OverrideValues): void {
    this.overrides.own = { ...this.overrides.own, ...changes };
    this.core.raiseCeiling(changes.level);
    this.core.revision++;
  }

  /** The configured fields, `defaultMeta`, which may have been changed in place, and this child's. */
  fieldsIn(effective: EffectiveOptions): Snapshot {
    const { overridden, rules, settings } = effective;
    const defaults = overridden.defaultMeta ? entriesOf(overridden.defaultMeta, rules) : NONE;
    if (this.merged?.effective !== effective || !areSame(this.merged.defaults, defaults)) {
      const added = this.serialize(
        Object.fromEntries([...defaults, ...this.options.fields]),
        rules,
      );
      this.merged = { effective, defaults, fields: settings.fields.with(added, rules) };
    }
    return this.merged.fields;
  }

  /** The fields with the serializers applied. Errors are left to the encoder, which masks them. */
  serialize(fields: object, rules: ValueRules): object {
    const { serializers } = this.options;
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
    more: Partial<Omit<ChildOptions, 'fields'>> = {},
    overridden: OverrideValues = {},
  ): Child {
    const { core, options } = this;
    const fields = new Map(options.fields);
    if (typeof given === 'object' && given !== null)
      eachField(given, core.valueRules, (name, value) => fields.set(name, value));
    const merged: ChildOptions = {
      fields,
      name: more.name ?? options.name,
      callerSkip: options.callerSkip + (more.callerSkip ?? 0),
      prefix: options.prefix + (more.prefix ?? ''),
      serializers: more.serializers
        ? { ...options.serializers, ...more.serializers }
        : options.serializers,
      redact: more.redact ? [...(options.redact ?? []), ...more.redact] : options.redact,
      recipient: more.recipient ?? options.recipient,
    };
    return new Child(core, merged, new Overrides(overridden, this.overrides), this);
  }

  named(part: string): Child {
    const name = [this.options.name, part].filter((each) => each !== '').join('.');
    return this.child(part === '' ? {} : { logger: name }, { name });
  }

  /** This child as a child of another logger. What the two have from one parent is not added again. */
  within(into: Child): Child {
    const from = this.effective;
    if (this.redirected?.into !== into || this.redirected.from !== from) {
      const shared = this.sharedAncestor(into);
      const { fields, name, prefix, callerSkip, ...rest } = this.options;
      const above = shared?.options ?? ROOT;
      const ownFields = [...fields].filter(
        ([key, value]) => !above.fields.has(key) || above.fields.get(key) !== value,
      );
      const own = {
        ...rest,
        prefix: prefix.slice(above.prefix.length),
        callerSkip: callerSkip - above.callerSkip,
      };
      const { level, silent } = from.overridden;
      const isOwnLevel = level !== shared?.effective.overridden.level;
      const child = into.child(Object.fromEntries(ownFields), own, {
        level: isOwnLevel ? level : undefined,
        silent,
      });
      const ownName = above.name ? name.slice(above.name.length + 1) : name;
      this.redirected = { into, from, child: child.named(ownName) };
    }
    return this.redirected.child;
  }

  /** The nearest logger that this one and `other` both are, or descend from. */
  private sharedAncestor(other: Child): Child | undefined {
    const ofOther = new Set(Child.lineageOf(other));
    return Child.lineageOf(this).find((each) => ofOther.has(each));
  }

  private static lineageOf(child: Child): Child[] {
    const lineage: Child[] = [];
    for (let each: Child | undefined = child; each; each = each.parent) lineage.push(each);
    return lineage;
  }

  private resolve(): EffectiveOptions {
    const { core, options } = this;
    const { settings } = core;
    const { revision } = core;
    const overridden = this.overrides.resolve(revision);
    const rules = options.redact ? settings.rulesWith(options.redact) : settings.rules;
    for (const warning of rules.masker.warnings) core.warnOnce(warning);
    const level =
      settings.levelSet.thresholdOf(overridden.level) ?? settings.levels.thresholdFor(options.name);
    return {
      revision,
      settings,
      rules,
      overridden,
      level,
      threshold: overridden.silent ? OFF : level,
    };
  }
}
