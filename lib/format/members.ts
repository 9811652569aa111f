import type { Snapshot, SnapshotCache } from '../context/snapshot';
import { isHeadName, isIdName } from '../record';
import { Converter, type ErrorContexts } from '../values/converter';
import { put, type Data } from '../values/data';
import { isError } from '../values/kinds';
import { TRUNCATED_KEY } from '../values/limits';
import type { Beside, Places } from '../values/masking/beside';
import { isCardNumber } from '../values/masking/shapes';
import { read } from '../values/reading';
import type { Name, ValueRules } from '../values/rules';
import { toJson } from '../values/text';

/** Values that were encoded already, with their JSON, by the name of their field. */
export type Memo = Map<string, [value: unknown, json: string | undefined]>;

declare module '../context/snapshot' {
  /** A snapshot's primitive fields, encoded once, and the objects that each line reads again. */
  interface SnapshotCache {
    readonly rules: ValueRules;
    readonly json: string;
    /** The same fields as data, once a line has needed them so. */
    readonly data: Record<string, unknown> | undefined;
    readonly objects: readonly [name: string, value: object][];
    readonly mayClash: boolean;
  }
}

/** No budget ever cuts a string this short. */
const SHORT_STRING = 256;

/** The member for a value that has nothing to convert, mask or escape, as most have not. */
function plainMember(name: Name, value: unknown, rules: ValueRules): string | undefined {
  if (name.hides || rules.readsPaths) return undefined;
  if (typeof value === 'string') {
    const isPlain =
      value.length <= SHORT_STRING &&
      (name.keepsShapes ? rules.isPlainId(value) : rules.isPlain(value));
    return isPlain ? name.prefix + '"' + value + '"' : undefined;
  }
  if (typeof value === 'boolean') return name.prefix + (value ? 'true' : 'false');
  return typeof value === 'number' && Number.isFinite(value) && !isCardNumber(value)
    ? name.prefix + `${value}`
    : undefined;
}

/** Turns fields into masked members of a JSON object, `,"name":value`, within one budget. */
export class Members {
  /** Whether a name was written that the line may have already, for all that its key is new. */
  mayClash = false;
  /** The class of each field that was an error. */
  errorClasses: Map<string, unknown> | undefined = undefined;
  /** The object or map that the next fields are of. One of its names may give away another's value. */
  neighbours: object | undefined = undefined;
  private converter: Converter | undefined = undefined;

  constructor(
    private readonly rules: ValueRules,
    /** Gets each field as masked data too. */
    private readonly data: Record<string, unknown> | undefined,
    private readonly errors?: ErrorContexts,
    private readonly memo?: Memo,
  ) {}

  /** One field's member, or nothing if its value comes to `undefined`. */
  of(key: string, value: unknown): string {
    let told: true | Places | undefined;
    const { rules, data } = this;
    const name = rules.name(key);
    if (name.isChanged || isHeadName(key)) this.mayClash = true;
    if (name.mayBeTold && this.neighbours) told = this.besideOf(this.neighbours)?.get(key);
    if (told) return this.converted(name, value, told);
    if (value !== name.lastValue) {
      const member = plainMember(name, value, rules);
      if (member === undefined) return this.converted(name, value);
      name.lastValue = value;
      name.lastMember = member;
    }
    // JSON has no -0.
    if (data) put(data, name.text, value === 0 ? 0 : value);
    return name.lastMember;
  }

  /** The members for all of a snapshot's fields. */
  ofSnapshot(snapshot: Snapshot): string {
    if (snapshot.fields.size === 0) return '';
    const { rules, data } = this;
    let { cache } = snapshot;
    if (cache?.rules !== rules || (data && !cache.data))
      cache = snapshot.cache = cacheFor(snapshot, rules, data && {});
    let { json } = cache;
    if (cache.mayClash) this.mayClash = true;
    if (data) for (const name in cache.data) put(data, name, cache.data[name]);
    this.neighbours = snapshot.fields;
    for (const field of cache.objects) json += this.of(field[0], field[1]);
    return json;
  }

  /** Gives the fields that follow a budget of their own. */
  renewBudget(): void {
    this.converter?.renewBudget();
  }

  /** Masks in `text` what was masked inside an error, whose message it may repeat. */
  withoutEchoes(text: string): string {
    return this.converter?.echoes?.maskText(text) ?? text;
  }

  private besideOf(fields: object): Beside | undefined {
    try {
      return fields instanceof Map
        ? this.rules.beside(
            [...(fields.keys() as Iterable<string>)],
            [...(fields.values() as Iterable<unknown>)],
          )
        : this.rules.beside(Object.keys(fields), Object.values(fields));
    } catch {
      // A proxy threw. The converter says so in that value's place.
      return undefined;
    }
  }

  private converted(name: Name, value: unknown, told?: true | Places): string {
    const known = this.memo?.get(name.text);
    let data: Data | undefined;
    let json: string | undefined;
    if (known && known[0] === value) {
      json = known[1];
      if (this.data && json !== undefined) data = JSON.parse(json) as Data;
    } else {
      data = (this.converter ??= new Converter(this.rules, this.errors)).field(name, value, told);
      json = data === undefined ? undefined : toJson(data);
      this.memo?.set(name.text, [value, json]);
    }
    if (json === undefined) return '';
    if (this.data) {
      put(this.data, name.text, data);
      if (isError(value))
        (this.errorClasses ??= new Map()).set(name.text, read(value, 'constructor'));
    }
    return name.prefix + json;
  }
}

/** It has a budget of its own, or one line's large field would cut these for every later line. */
function cacheFor(
  { fields }: Snapshot,
  rules: ValueRules,
  data: SnapshotCache['data'],
): SnapshotCache {
  const members = new Members(rules, data);
  members.neighbours = fields;
  const objects: [string, object][] = [];
  const texts: string[] = [];
  let room = rules.limits.entries;
  fields.forEach((value, key) => {
    if (!isIdName(key) && --room < 0) return;
    if (typeof value === 'object' && value !== null) objects.push([key, value]);
    else texts.push(members.of(key, value));
  });
  if (room < 0) texts.push(members.of(TRUNCATED_KEY, `${-room} more fields`));
  // Unlike `+`, `join` gives one flat string, which is cheaper to copy into each line.
  return { rules, json: texts.join(''), data, objects, mayClash: members.mayClash || room < 0 };
}
