import { types } from 'node:util';
import { describeScalar } from './built-ins';
import { put, type Data, type DataRecord } from './data';
import { classNameOf, disown, isError, isPlainObject } from './kinds';
import { truncated, TRUNCATED_KEY } from './limits';
import { isComplaint, isOfPairs, placesIn, type Places } from './masking/beside';
import { Echoes } from './masking/echoes';
import { MASK } from './masking/names';
import { isCardNumber } from './masking/shapes';
import { Brief } from './network';
import { read, unreadable } from './reading';
import type { Name, ValueRules } from './rules';
import { errorKeys, MOST_SUBSTITUTIONS, substituteFor } from './substitute';

/** Supplies `error.context` for the errors in one line. */
export interface ErrorContexts {
  contextOf(error: object): object | undefined;
}

/** What the surroundings of a value say of it: that it is a secret, or has some at these places. */
type Told = boolean | Places | undefined;

/** The least that a value costs of the budget: about its quotes, commas and brackets. */
const VALUE_COST = 2;
const BRIEF_BUDGET = 1024;
const SECOND: Places = new Set([1]);

/**
 * Turns the values of one line into plain, masked data. It never throws, and its work is bounded
 * by a budget of characters, whatever the size or shape of the input.
 */
export class Converter {
  /** What was masked inside errors and validators' findings. */
  echoes: Echoes | undefined = undefined;
  private remaining: number;
  private depth = 0;
  private openErrors = 0;
  private isEchoing = false;
  /** The name that the value in hand is under. */
  private key = '';
  private findsShapes: boolean;
  private readonly onSecret = this.hide.bind(this);
  private readonly ancestors: object[] = [];
  private readonly path: string[] = [];
  /** Listing a huge object's keys cannot be cut short, so it is done once at most. */
  private wideKeys: Map<object, string[]> | undefined = undefined;

  constructor(
    private readonly rules: ValueRules,
    private readonly errors?: ErrorContexts,
    private readonly budget = rules.limits.lineBytes,
  ) {
    this.remaining = budget;
    this.findsShapes = rules.findsShapes;
  }

  /** A top-level field. It gets a share of the budget even after a huge one spent it all. */
  field(name: Name, value: unknown, told?: Told): Data | undefined {
    this.remaining = Math.max(this.remaining, this.budget >> 5, 256);
    return this.member(name, value, told);
  }

  renewBudget(): void {
    this.remaining = this.budget;
  }

  value(value: unknown, substitutions = 0, places?: Places): Data | undefined {
    this.remaining -= VALUE_COST;
    switch (typeof value) {
      case 'string':
        return this.text(value);
      case 'number':
        if (this.findsShapes && isCardNumber(value)) return this.hide(value);
        // Adding zero turns -0 into the 0 that JSON would write.
        return Number.isFinite(value) ? value + 0 : String(value);
      case 'boolean':
      case 'undefined':
        return value;
      default:
        if (value === null) return null;
    }
    const { depth, openErrors, isEchoing } = this;
    const open = this.ancestors.length;
    try {
      if (typeof value !== 'object') return this.text(describeScalar(value));
      if (this.ancestors.includes(value)) return '[Circular]';
      this.ancestors.push(value);
      const data = this.object(value, substitutions, places);
      return this.isEchoing && !isEchoing && this.echoes && data ? this.echoes.mask(data) : data;
    } catch (thrown) {
      return this.text(unreadable(thrown));
    } finally {
      while (this.ancestors.length > open) this.ancestors.pop();
      this.depth = depth;
      this.openErrors = openErrors;
      this.isEchoing = isEchoing;
    }
  }

  private hide(secret: unknown): string {
    if (this.isEchoing) (this.echoes ??= new Echoes()).add(secret);
    return MASK;
  }

  private text(value: string): string {
    const bytes = Math.min(this.rules.limits.stringBytes, Math.max(this.remaining, 64));
    const text = this.rules.text(value, bytes, this.findsShapes, this.onSecret);
    this.remaining -= text.length;
    return text;
  }

  private member(
    name: Pick<Name, 'text' | 'hides' | 'keepsShapes'>,
    value: unknown,
    told?: Told,
  ): Data | undefined {
    if (value === undefined) return undefined;
    const { key, findsShapes, path } = this;
    const { redaction } = this.rules;
    if (redaction?.readsPaths) path.push(name.text);
    try {
      const isAllowed = redaction?.readsPaths && redaction.allows(path);
      const isSecret =
        told === true || (name.hides?.(value) && !isComplaint(key, name.text, value));
      if (!isAllowed && (isSecret || (redaction?.readsPaths && redaction.masks(path))))
        return this.hide(value);
      this.key = name.text || key;
      this.findsShapes &&= !isAllowed && !name.keepsShapes;
      const replaced = redaction?.replace ? redaction.replace(name.text, value, [...path]) : value;
      // An async `replace` has not decided yet.
      if (replaced !== value && types.isPromise(disown(replaced))) return MASK;
      return this.value(replaced, 0, typeof told === 'object' && !isAllowed ? told : undefined);
    } catch {
      return MASK;
    } finally {
      this.key = key;
      this.findsShapes = findsShapes;
      if (redaction?.readsPaths) path.pop();
    }
  }

  private object(
    value: object,
    substitutions: number,
    places: Places | undefined,
  ): Data | undefined {
    if (value instanceof Brief) return this.brief(value.value);
    const isPlain = Array.isArray(value) || isPlainObject(value);
    const substitute = substituteFor(value, isPlain, this.rules, this.openErrors > 0);
    if (substitute !== value) {
      if (substitutions >= MOST_SUBSTITUTIONS) return truncated('too deep');
      return this.value(substitute, substitutions + 1);
    }
    if (++this.depth > this.rules.limits.depth) return truncated('too deep');
    if (Array.isArray(value)) return this.list(value, value.length, places);
    if (isPlain) return this.record(value, this.keysOf(value));
    if (isError(value)) return this.error(value);
    if (types.isSet(value)) return this.list(this.head(value), value.size);
    if (types.isMap(value)) return this.map(value);
    const keys = this.keysOf(value);
    // Its state is private, if it has any.
    return keys.length === 0 && classNameOf(value) !== 'Object'
      ? this.text(`[${classNameOf(value)}]`)
      : this.record(value, keys);
  }

  private brief(value: unknown): Data | undefined {
    const spare = Math.max(this.remaining - BRIEF_BUDGET, 0);
    this.remaining -= spare;
    const data = this.value(value);
    this.remaining += spare;
    return data;
  }

  private list(given: readonly unknown[], length: number, told?: Places): Data[] {
    const names = this.rules.redaction?.names;
    const most = Math.min(length, this.rules.limits.entries, Math.max(this.remaining, 0));
    const items: unknown[] = [];
    while (items.length < most) items.push(read(given, items.length));
    const places = names && (told ?? placesIn(items, this.key, names));
    const isPairs = names && isOfPairs(items);
    const list: Data[] = [];
    for (let at = 0; at < most && this.remaining > 0; at++) {
      const item = items[at] as [string, unknown];
      const text = this.rules.readsPaths ? String(at) : '';
      const secret = isPairs && names.hides(item[0], read(item, 1)) ? SECOND : places?.has(at);
      list.push(this.member({ text, hides: undefined, keepsShapes: false }, item, secret) ?? null);
      this.remaining--;
    }
    if (list.length < length) list.push(truncated(`${length - list.length} more entries`));
    return list;
  }

  private record(holder: object, all: readonly string[], total = all.length): DataRecord {
    const { rules } = this;
    const keys = all.slice(0, Math.min(rules.limits.entries, Math.max(this.remaining, 0)));
    const values = keys.map((key) => read(holder, key));
    const beside = rules.beside(keys, values);
    if (beside?.size) this.isEchoing = true;
    const record: DataRecord = {};
    let at = 0;
    for (; at < keys.length && this.remaining > 0; at++) {
      const key = keys[at] as string;
      const name = rules.name(key);
      this.remaining -= name.prefix.length;
      const data = this.member(name, values[at], beside?.get(key));
      if (data !== undefined) put(record, name.text, data);
    }
    if (at < total) record[TRUNCATED_KEY] = `${total - at} more entries`;
    return record;
  }

  private map(map: Map<unknown, unknown>): Data {
    const pairs = this.head(map);
    const keys = pairs.map(([key]) => key);
    if (keys.every((key) => typeof key === 'string'))
      return this.record(Object.fromEntries(pairs) as object, keys, map.size);
    const hides = (key: unknown, value: unknown): unknown =>
      typeof key === 'string' && this.rules.name(key).hides?.(value);
    return this.list(
      pairs.map(([key, value]) => [key, hides(key, value) ? this.hide(value) : value]),
      map.size,
    );
  }

  private error(error: Error): DataRecord {
    this.openErrors++;
    this.isEchoing = true;
    const own = this.keysOf(error);
    const most = Math.min(own.length, this.rules.limits.entries);
    const keys = errorKeys(error, own.slice(0, most));
    const record = this.record(error, keys, keys.length + own.length - most);
    const context = this.errors?.contextOf(error);
    if (context) {
      if (record.context !== undefined) record.field_context = record.context;
      // These were top-level fields where they were bound, and path rules know them as such.
      const path = this.path.splice(0);
      record.context = this.record(context, Object.keys(context));
      this.path.push(...path);
    }
    return record;
  }

  private keysOf(value: object): string[] {
    const keys = this.wideKeys?.get(value) ?? Object.keys(value);
    if (keys.length > this.rules.limits.entries) (this.wideKeys ??= new Map()).set(value, keys);
    return keys;
  }

  private head<T>(items: Iterable<T>): T[] {
    const head: T[] = [];
    for (const item of items) if (head.push(item) >= this.rules.limits.entries) break;
    return head;
  }
}
