import { types } from 'node:util';
import { describeScalar } from './built-ins';
import { put, type Data, type DataRecord } from './data';
import { disown, isError, isPlainObject } from './kinds';
import { truncated, TRUNCATED_KEY } from './limits';
import type { Name, ValueRules } from './rules';
import { read, unreadable } from './reading';
import { MASK } from './secret-names';
import { maskAfterNames, maskHeaderList, MOST_SUBSTITUTIONS, substituteFor } from './substitute';

/** Supplies `error.context` for the errors in one line. */
export interface ErrorContexts {
  contextOf(error: object): object | undefined;
}

/** The least that a value costs of the budget: about its quotes, commas and brackets. */
const VALUE_COST = 2;
const ERROR_KEYS = new Set(['name', 'message', 'stack', 'cause', 'errors']);

/**
 * Turns the values of one line into plain, masked data. It never throws, and its work is bounded
 * by a budget of characters, whatever the size or shape of the input.
 */
export class Converter {
  private remaining: number;
  private depth = 0;
  private openErrors = 0;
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
  }

  /** A top-level field. It gets a share of the budget even after a huge one spent it all. */
  field(name: Name, value: unknown): Data | undefined {
    this.remaining = Math.max(this.remaining, this.budget >> 5, 256);
    return this.member(name.text, name.isSecret, value);
  }

  value(value: unknown, substitutions = 0): Data | undefined {
    this.remaining -= VALUE_COST;
    switch (typeof value) {
      case 'string':
        return this.text(value);
      case 'number':
        // Adding zero turns -0 into the 0 that JSON would write.
        return Number.isFinite(value) ? value + 0 : String(value);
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
      return this.object(value, substitutions);
    } catch (thrown) {
      return this.text(unreadable(thrown));
    } finally {
      while (this.ancestors.length > open) this.ancestors.pop();
      this.depth = depth;
      this.openErrors = openErrors;
    }
  }

  private text(value: string): string {
    const room = Math.max(this.remaining, 64);
    const text = this.rules.text(value, Math.min(this.rules.limits.stringBytes, room));
    this.remaining -= text.length;
    return text;
  }

  private member(key: string, hasSecretName: boolean, given: unknown): Data | undefined {
    if (given === undefined) return undefined;
    const isSecret = hasSecretName && !(typeof given === 'number' && /tokens$/i.test(key));
    const { redaction } = this.rules;
    const value = typeof given === 'object' ? maskHeaderList(key, given, this.rules) : given;
    if (!redaction?.readsPaths) return isSecret ? MASK : this.value(value);
    this.path.push(key);
    try {
      if (redaction.masks(this.path, isSecret)) return MASK;
      if (!redaction.replace) return this.value(value);
      const replaced = redaction.replace(key, value, [...this.path]);
      // An async `replace` has not decided yet.
      return replaced !== value && types.isPromise(disown(replaced)) ? MASK : this.value(replaced);
    } catch {
      return MASK;
    } finally {
      this.path.pop();
    }
  }

  private object(value: object, substitutions: number): Data | undefined {
    const isPlain = Array.isArray(value) || isPlainObject(value);
    const substitute = substituteFor(value, isPlain, this.rules, this.openErrors > 0);
    if (substitute !== value) {
      if (substitutions >= MOST_SUBSTITUTIONS) return truncated('too deep');
      return this.value(substitute, substitutions + 1);
    }
    if (++this.depth > this.rules.limits.depth) return truncated('too deep');
    if (Array.isArray(value)) return this.list(value, value.length);
    if (!isPlain) {
      if (isError(value)) return this.error(value);
      if (types.isSet(value)) return this.list(this.head(value), value.size);
      if (types.isMap(value)) return this.map(value);
    }
    return this.record(value, this.keysOf(value));
  }

  private list(items: readonly unknown[], length: number): Data[] {
    const list: Data[] = [];
    const most = Math.min(length, this.rules.limits.entries);
    for (let at = 0; at < most && this.remaining > 0; at++) {
      const item = read(items, at);
      if (this.rules.readsPaths) list.push(this.member(String(at), false, item) ?? null);
      else list.push(this.value(item) ?? null);
      this.remaining--;
    }
    if (list.length < length) list.push(truncated(`${length - list.length} more entries`));
    return list;
  }

  private record(holder: object, keys: readonly string[], total = keys.length): DataRecord {
    const record: DataRecord = {};
    const most = Math.min(keys.length, this.rules.limits.entries);
    let at = 0;
    for (; at < most && this.remaining > 0; at++) {
      const key = keys[at] as string;
      const name = this.rules.name(key);
      this.remaining -= name.prefix.length;
      const data = this.member(name.text, name.isSecret, read(holder, key));
      if (data !== undefined) put(record, name.text, data);
    }
    if (at < total) record[TRUNCATED_KEY] = `${total - at} more entries`;
    return record;
  }

  private map(map: Map<unknown, unknown>): Data {
    const pairs = this.head(map);
    if (pairs.every((pair): pair is [string, unknown] => typeof pair[0] === 'string')) {
      const keys = pairs.map(([key]) => key);
      return this.record(Object.fromEntries(pairs), keys, map.size);
    }
    return this.list(
      pairs.map((pair) => maskAfterNames(pair, this.rules)),
      map.size,
    );
  }

  private error(error: Error): DataRecord {
    this.openErrors++;
    const own = this.keysOf(error);
    const keys = ['name', 'message', 'stack'];
    const most = Math.min(own.length, this.rules.limits.entries);
    for (let at = 0; at < most; at++)
      if (!ERROR_KEYS.has(own[at] as string)) keys.push(own[at] as string);
    if ('cause' in error) keys.push('cause');
    if ('errors' in error) keys.push('errors');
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
