import { types } from 'node:util';
import type { SecretBySibling, SiblingSecrets, Walk } from '../masking';
import { put, type Data, type DataRecord } from '../values/data';
import { classNameOf, isError, isPlainObject } from '../values/kinds';
import { truncated, TRUNCATED_KEY } from '../values/limits';
import { read, unreadable } from '../values/reading';
import { describeScalar } from './built-ins';
import { areErrorKeys, errorKeys, withinEntries } from './errors';
import { decoded, encoded, jsonOf, recordFrom } from './json';
import { Excerpt } from './network';
import { numbered, type FieldName, type ValueRules } from './rules';
import { keysOfCopy, MOST_SUBSTITUTES, substituteFor, type Substitute } from './substitute';

/** Supplies `error.context` for the errors in one line. */
export interface ErrorContexts {
  contextOf(error: object): object | undefined;
}

/** The least that a value costs of the budget: about its quotes, commas and brackets. */
const VALUE_COST = 2;
const EXCERPT_BUDGET = 1024;
/** Once the budget is spent, each further field still gets one such share of it. */
const USUAL_SHARES = 32;
const LEAST_SHARE = 256;
/** A longer text, such as a stack, is seldom plain, so it is not checked before the walk too. */
const USUAL_LENGTH = 256;

/**
 * Turns the values of one line into plain, masked data. It never throws, and its work is bounded
 * by a budget of characters, whatever the size or shape of the input.
 */
export class Converter {
  private readonly walk: Walk;
  /** What is left of the budget. */
  private remaining: number;
  private shares = USUAL_SHARES;
  /** What fields were given after the budget was spent. */
  private overspent = 0;
  /** A second budget, for the properties of an error that come after a large one. */
  private reserve = 0;
  private depth = 0;
  private openErrors = 0;
  private isShrinking = false;
  private readonly ancestors: object[] = [];
  /** Listing a huge object's keys cannot be cut short, so it is done once at most. */
  private wideKeys: Map<object, string[]> | undefined = undefined;

  constructor(
    private readonly rules: ValueRules,
    private readonly errors?: ErrorContexts,
    private readonly budget = rules.limits.lineBytes,
    /** With this, an object or a list may come back `Encoded`, for `jsonOf` to read. */
    private readonly encodes = false,
  ) {
    this.remaining = budget;
    this.walk = rules.masker.walk(this);
  }

  /** Whether so many fields were large that it is time for {@link shareAmong}. */
  get isFarOverBudget(): boolean {
    return this.overspent > this.budget / 8;
  }

  /** Gives each further field only what a line can hold of it, beside so many large fields. */
  shareAmong(fields: number): void {
    this.shares = Math.max(fields, USUAL_SHARES);
  }

  renewBudget(): void {
    this.remaining = this.budget;
  }

  message(value: unknown): Data | undefined {
    return this.walk.message(value);
  }

  /** A top-level field. It gets a share of the budget even after a huge one spent it all. */
  field(name: FieldName, value: unknown, bySibling?: SecretBySibling): Data | undefined {
    const share = Math.max(Math.floor(this.budget / this.shares), LEAST_SHARE);
    if (this.remaining < share) {
      this.overspent += share - this.remaining;
      this.remaining = share;
    }
    return this.walk.property(name.rule, value, bySibling);
  }

  /** A value that is under no name. `secretParts` are those that its siblings gave away. */
  value(value: unknown, secretParts?: SiblingSecrets, previous?: Substitute): Data | undefined {
    this.remaining -= VALUE_COST;
    switch (typeof value) {
      case 'string':
        return this.text(value);
      case 'number':
        // Adding zero turns -0 into the 0 that JSON would write.
        return Number.isFinite(value) ? this.walk.number(value + 0) : String(value);
      case 'boolean':
      case 'undefined':
        return value;
      default:
        if (value === null) return null;
    }
    const { depth, openErrors } = this;
    const open = this.ancestors.length;
    try {
      if (typeof value !== 'object') return this.text(describeScalar(value));
      if (this.ancestors.includes(value)) return '[Circular]';
      this.ancestors.push(value);
      return this.object(value, secretParts, previous);
    } catch (thrown) {
      return this.text(unreadable(thrown));
    } finally {
      while (this.ancestors.length > open) this.ancestors.pop();
      this.depth = depth;
      this.openErrors = openErrors;
    }
  }

  /** Cuts data that was converted before to this converter's budget. Its errors are known by shape. */
  shrink(data: Data): Data {
    this.isShrinking = true;
    return this.value(data) as Data;
  }

  isKnownClean(text: string): boolean {
    return this.rules.isKnownPlain(text);
  }

  /** Masks in `text` the secrets that were masked inside errors and validators' findings. */
  maskSeenSecrets(text: string): string {
    return this.walk.maskSeenSecrets(text);
  }

  private text(value: string): string {
    const bytes = Math.min(this.rules.limits.stringBytes, Math.max(this.remaining, 64));
    const text = this.rules.text(value, bytes, this.walk);
    this.remaining -= text.length;
    return text;
  }

  private object(
    value: object,
    secretParts: SiblingSecrets | undefined,
    previous: Substitute | undefined,
  ): Data | undefined {
    if (value instanceof Excerpt) return this.excerpt(value.value);
    const isPlain = Array.isArray(value) || isPlainObject(value);
    const inError = this.openErrors > 0 && !this.isShrinking;
    const substitute = substituteFor(value, isPlain, this.rules, inError, previous);
    if (substitute) {
      if (substitute.count > MOST_SUBSTITUTES) return truncated('too deep');
      return this.value(substitute.value, undefined, substitute);
    }
    if (++this.depth > this.rules.limits.depth) return truncated('too deep');
    if (Array.isArray(value)) return this.list(value, value.length, secretParts);
    if (!isPlain) {
      if (isError(value)) return this.error(value);
      if (types.isSet(value)) return this.list(this.firstEntries(value), value.size);
      if (types.isMap(value)) return this.map(value);
    }
    const keys = previous?.isJson ? keysOfCopy(value) : this.keysOf(value);
    if (this.isShrinking && areErrorKeys(keys)) {
      this.openError();
      return this.record(value, keys, keys.length, true);
    }
    // Its state is private, if it has any.
    return !isPlain && keys.length === 0 && classNameOf(value) !== 'Object'
      ? this.text(`[${classNameOf(value)}]`)
      : this.record(value, keys, keys.length, false, secretParts);
  }

  private excerpt(value: unknown): Data | undefined {
    const { reserve } = this;
    const withheld = Math.max(this.remaining - EXCERPT_BUDGET, 0);
    this.remaining -= withheld;
    this.reserve = 0;
    const data = this.value(value);
    this.remaining += withheld;
    this.reserve = reserve;
    return data;
  }

  private list(given: readonly unknown[], length: number, secretParts?: SiblingSecrets): Data {
    const most = Math.min(length, this.rules.limits.entries, Math.max(this.remaining, 0));
    const items: unknown[] = [];
    while (items.length < most) items.push(read(given, items.length));
    const secrets = this.walk.itemSecrets(items);
    const list: Data[] = [];
    for (let at = 0; at < most && this.remaining > 0; at++) {
      list.push(this.walk.item(at, items[at], secretParts?.get(at) ?? secrets?.get(at)) ?? null);
      this.remaining--;
    }
    if (list.length < length) list.push(truncated(`${length - list.length} more entries`));
    if (!this.encodes || typeof list[0] !== 'object') return list;
    let json = '';
    for (const item of list) json += (json === '' ? '[' : ',') + jsonOf(item);
    return encoded(json + ']');
  }

  /** `total` counts the entries that `all` leaves out too. */
  private record(
    holder: object,
    all: readonly string[],
    total = all.length,
    ofError = false,
    secretParts?: SiblingSecrets,
  ): Data {
    const room = Math.max(this.remaining, 0) + (ofError ? Math.max(this.reserve, 0) : 0);
    const most = Math.min(this.rules.limits.entries, room);
    const keys = all.length > most ? all.slice(0, most) : all;
    const values = keys.map((key) => read(holder, key));
    const own = this.rules.siblingSecrets(keys, values);
    const secrets = secretParts ? new Map([...(own ?? []), ...secretParts]) : own;
    // A validator's finding may quote the value that it refused.
    return secrets?.size
      ? this.maskingQuotes(() => this.properties(keys, values, secrets, total, ofError))
      : this.properties(keys, values, undefined, total, ofError);
  }

  private properties(
    keys: readonly string[],
    values: readonly unknown[],
    secrets: SiblingSecrets | undefined,
    total: number,
    ofError: boolean,
  ): Data {
    // Members are written as JSON while they can be, and into a record from then on.
    let json = '';
    let record: DataRecord | undefined = this.encodes ? undefined : {};
    let at = 0;
    for (; at < keys.length; at++) {
      const loan = ofError ? this.borrow(keys.length - at) : 0;
      if (this.remaining <= 0) break;
      const key = keys[at] as string;
      let name = this.rules.name(key);
      if (name.mayMove) record ??= recordFrom(json);
      if (name.isChanged && record && Object.hasOwn(record, name.text))
        name = numbered(name, at + 1);
      this.remaining -= name.prefix.length;
      const value = values[at];
      const bySibling = secrets?.get(key);
      const plain = bySibling || name.rule.needsWalk ? undefined : this.plainJson(value);
      if (plain !== undefined && !record) json += (json ? name.prefix : name.opening) + plain;
      else {
        const data = plain ? (value as Data) : this.walk.property(name.rule, value, bySibling);
        if (data !== undefined && record) put(record, name.text, data);
        else if (data !== undefined) json += (json ? name.prefix : name.opening) + jsonOf(data);
      }
      if (loan > 0) this.repay(loan);
    }
    if (at < total) (record ??= recordFrom(json))[TRUNCATED_KEY] = `${total - at} more entries`;
    return record ?? encoded(json ? json + '}' : '{}');
  }

  /** The JSON of a value that has nothing to convert, mask or escape. It is then paid for. */
  private plainJson(value: unknown): string | undefined {
    const { rules } = this;
    if (typeof value === 'string') {
      const bytes = Math.min(rules.limits.stringBytes, this.remaining - VALUE_COST, USUAL_LENGTH);
      if (!rules.isPlain(value, bytes)) return undefined;
      this.remaining -= VALUE_COST + value.length;
      return '"' + value + '"';
    }
    // JSON has no -0.
    const isPlain =
      typeof value === 'number'
        ? Number.isFinite(value) && !Object.is(value, -0) && rules.masker.isPlainNumber(value)
        : typeof value === 'boolean';
    if (!isPlain) return undefined;
    this.remaining -= VALUE_COST;
    return `${value as number | boolean}`;
  }

  private maskingQuotes(convert: () => Data): Data {
    return this.walk.maskingQuotes(convert, decoded);
  }

  private map(map: Map<unknown, unknown>): Data {
    const pairs = this.firstEntries(map);
    const keys = pairs.map(([key]) => key);
    if (keys.every((key) => typeof key === 'string'))
      return this.record(Object.fromEntries(pairs) as object, keys, map.size);
    return this.list(
      pairs.map(([key, value]) => [key, this.walk.mapValue(key, value)]),
      map.size,
    );
  }

  private error(error: Error): Data {
    this.openError();
    const { entries } = this.rules.limits;
    const own = this.keysOf(error);
    const keys = errorKeys(error, own.slice(0, entries));
    const total = keys.length + Math.max(own.length - entries, 0);
    return this.maskingQuotes(() => {
      const kept = withinEntries(keys, entries);
      const data = this.record(error, kept, total, true);
      // The message may quote a secret from a property that had to go.
      const cut = kept === keys ? [] : keys.filter((key) => !kept.includes(key));
      if (cut.length > 0) this.record(error, cut, cut.length, true);
      const context = this.errors?.contextOf(error);
      if (!context) return data;
      const record = decoded(data) as DataRecord;
      if (record.context !== undefined) record.field_context = record.context;
      const loan = this.borrow(1);
      record.context = this.walk.fromTop(() => this.record(context, Object.keys(context)));
      if (loan > 0) this.repay(loan);
      return record;
    });
  }

  /** An error and all the errors inside it share one reserve, so their work is at most doubled. */
  private openError(): void {
    if (this.openErrors++ === 0) this.reserve = Math.max(this.remaining, 0);
  }

  /**
   * Tops up the budget for an error's next property, so that a large property does not cost the
   * error its `code` and `cause`. One share stays in the reserve, for the errors around this one.
   */
  private borrow(propertiesLeft: number): number {
    const share = Math.floor(this.reserve / (propertiesLeft + 1));
    const loan = share - Math.max(this.remaining, 0);
    if (loan <= 0) return 0;
    this.reserve -= loan;
    this.remaining = share;
    return loan;
  }

  /** Puts what the property did not use of a loan back in the reserve. */
  private repay(loan: number): void {
    this.reserve += Math.min(this.remaining, loan);
    this.remaining = Math.max(this.remaining - loan, 0);
  }

  private keysOf(value: object): string[] {
    const keys = this.wideKeys?.get(value) ?? Object.keys(value);
    if (keys.length > this.rules.limits.entries) (this.wideKeys ??= new Map()).set(value, keys);
    return keys;
  }

  private firstEntries<T>(items: Iterable<T>): T[] {
    const first: T[] = [];
    for (const item of items) if (first.push(item) >= this.rules.limits.entries) break;
    return first;
  }
}
