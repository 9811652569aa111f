import type { Snapshot } from '../context/snapshot';
import { Converter, type ErrorContexts } from '../conversion/converter';
import { jsonOf } from '../conversion/json';
import { numbered, type FieldName, type ValueRules } from '../conversion/rules';
import type { SecretBySibling } from '../masking';
import { isHeadName, isIdName } from '../record';
import { put, type Data } from '../values/data';
import { isError, isObject } from '../values/kinds';
import { TRUNCATED_KEY } from '../values/limits';
import { read } from '../values/reading';
import { detached, flattened, SHORTEST_SLICE } from '../values/text';

/** A snapshot's primitive fields, encoded once, and the objects that each line reads again. */
interface SnapshotCache {
  readonly rules: ValueRules;
  readonly json: string;
  /** The same fields as data, once a line has needed them so. */
  readonly data: Record<string, unknown> | undefined;
  /** Has the `bit` of each of its names set, so a name whose bit is clear is not among them. */
  readonly nameBits: number;
  readonly objects: readonly [name: FieldName, value: object][] | undefined;
  readonly mayClash: boolean;
}

/** Values that were encoded already, with their JSON, by the name of their field. */
export type Memo = Map<string, [value: unknown, json: string | undefined]>;

/** No budget ever cuts a string this short. */
const SHORT_STRING = 256;

const mayBeLarge = (value: unknown): boolean =>
  isObject(value) || (typeof value === 'string' && value.length > SHORT_STRING);

function remember(name: FieldName, value: unknown, member: string): string {
  name.lastValue = value;
  name.lastMember = member;
  name.repeats = 0;
  return member;
}

/** Once a member has come again this often, it is worth making into one flat string. */
const REPEATS_TO_FLATTEN = 16;

function lastMemberOf(name: FieldName): string {
  if (name.repeats <= REPEATS_TO_FLATTEN && ++name.repeats === REPEATS_TO_FLATTEN)
    name.lastMember = detached(name.lastMember);
  return name.lastMember;
}

/** The member for a value that has nothing to convert, mask or escape, as most have not. */
function plainMember(
  name: FieldName,
  value: unknown,
  rules: ValueRules,
  hasMintedIds: boolean,
): string | undefined {
  if (name.rule.needsWalk) return undefined;
  if (typeof value === 'string') {
    if (typeof name.lastValue === 'string' && value === name.lastValue) return lastMemberOf(name);
    if (value.length > SHORT_STRING || value.length > rules.limits.stringBytes) return undefined;
    const isPlain =
      (hasMintedIds && isIdName(name.key)) ||
      rules.masker.isPlainId(name.rule, value) ||
      rules.isPlain(value);
    if (!isPlain) return undefined;
    const member = name.textPrefix + (value + '"');
    // A longer value may be a slice of a large string, which the name must not keep alive.
    return value.length < SHORTEST_SLICE ? remember(name, value, member) : member;
  }
  if (typeof value === 'number') {
    if (typeof name.lastValue === 'number' && value === name.lastValue) return lastMemberOf(name);
    const isPlain = Number.isFinite(value) && rules.masker.isPlainNumber(value);
    return isPlain ? remember(name, value, name.prefix + `${value}`) : undefined;
  }
  if (value === true) return (name.whenTrue ??= detached(`${name.prefix}true`));
  if (value === false) return (name.whenFalse ??= detached(`${name.prefix}false`));
  return undefined;
}

/** Nearly every context has the first five. Code that names a property sets it several times quicker. */
function copyContext(to: Record<string, unknown>, from: Record<string, unknown>): void {
  for (const name in from) {
    const value = from[name];
    if (name === 'request_id') to.request_id = value;
    else if (name === 'trace_id') to.trace_id = value;
    else if (name === 'span_id') to.span_id = value;
    else if (name === 'method') to.method = value;
    else if (name === 'path') to.path = value;
    else put(to, name, value);
  }
}

function keysAndValues(fields: object = {}): [keys: string[], values: unknown[]] {
  try {
    return fields instanceof Map
      ? [[...(fields.keys() as Iterable<string>)], [...(fields.values() as Iterable<unknown>)]]
      : [Object.keys(fields), Object.values(fields)];
  } catch {
    // A proxy threw. The converter says so in that value's place.
    return [[], []];
  }
}

/** Turns fields into masked members of a JSON object, `,"name":value`, within one budget. */
export class FieldEncoder {
  /** Whether the line may now have a name twice: a field is called `level`, or its name was changed. */
  mayClash = false;
  /** The class of each field that was an error. */
  errorClasses: Map<string, unknown> | undefined = undefined;
  /** The object or map that the next fields come from. Its `name` may say that its `value` is secret. */
  siblings: object | undefined = undefined;
  /** Those of the siblings that are the line's own, such as a job's `name`. They name no secret. */
  lineFields: object | undefined = undefined;
  /** Whether the IDs among the siblings are minted ones, in which there is nothing to search for. */
  hasMintedIds = false;
  /** Each name that masking or a limit has changed, with the key that it was made from. */
  private changedNames: Map<string, string> | undefined = undefined;
  private countedSiblings: object | undefined = undefined;
  private converter: Converter | undefined = undefined;
  private nameBits = 0;

  constructor(
    private readonly rules: ValueRules,
    /** Gets each field as masked data too. */
    private readonly data: Record<string, unknown> | undefined,
    private readonly errors?: ErrorContexts,
    private readonly memo?: Memo,
  ) {}

  /** One field's member, or nothing if its value comes to `undefined`. */
  field(name: FieldName, value: unknown): string {
    const isUsual = !name.isChanged && !name.rule.mayBeSecretBySibling && !isHeadName(name.key);
    return isUsual ? this.member(name, value) : this.unusualMember(name, value);
  }

  /** The members for all of a snapshot's fields. */
  snapshot(snapshot: Snapshot): string {
    if (snapshot.fields.size === 0) return '';
    const { rules, data } = this;
    let cache = snapshot.cache as SnapshotCache | undefined;
    if (cache?.rules !== rules || (data && !cache.data))
      cache = snapshot.cache = cacheFor(snapshot, rules, data && {});
    let { json } = cache;
    if (cache.mayClash) this.mayClash = true;
    this.nameBits |= cache.nameBits;
    if (data && cache.data) copyContext(data, cache.data);
    if (!cache.objects) return json;
    this.siblings = snapshot.fields;
    for (const field of cache.objects) json += this.field(field[0], field[1]);
    return json;
  }

  /** False if no snapshot so far had this name. It is quicker than asking each of them. */
  mayBeInSnapshot(name: FieldName): boolean {
    return (this.nameBits & name.bit) !== 0;
  }

  /** Gives the fields that follow a budget of their own. */
  renewBudget(): void {
    this.converter?.renewBudget();
  }

  /** Masks in `text` what was masked inside an error, whose message it may repeat. */
  maskSeenSecrets(text: string): string {
    return this.converter?.maskSeenSecrets(text) ?? text;
  }

  private member(name: FieldName, value: unknown): string {
    const member = plainMember(name, value, this.rules, this.hasMintedIds);
    if (member === undefined) return this.convertedMember(name, value);
    // JSON has no -0.
    if (this.data) put(this.data, name.text, Object.is(value, -0) ? 0 : value);
    return member;
  }

  private unusualMember(given: FieldName, value: unknown): string {
    const name = given.isChanged ? this.unusedName(given) : given;
    if (name.isChanged || isHeadName(name.key)) this.mayClash = true;
    const bySibling = name.rule.mayBeSecretBySibling && this.secretBySibling(name.key);
    return bySibling ? this.convertedMember(name, value, bySibling) : this.member(name, value);
  }

  private unusedName(name: FieldName): FieldName {
    const { key } = name;
    const keys = (this.changedNames ??= new Map<string, string>());
    const isTaken = (keys.get(name.text) ?? key) !== key;
    const unused = isTaken ? numbered(name, keys.size + 1) : name;
    keys.set(unused.text, key);
    return unused;
  }

  private secretBySibling(key: string): SecretBySibling | undefined {
    const { lineFields } = this;
    const [keys, values] = keysAndValues(this.siblings);
    keys.forEach((other, at) => {
      if (lineFields && other !== key && read(lineFields, other) === values[at])
        values[at] = undefined;
    });
    return this.rules.siblingSecrets(keys, values)?.get(key);
  }

  private convert(name: FieldName, value: unknown, bySibling?: SecretBySibling): Data | undefined {
    const converter = (this.converter ??= new Converter(
      this.rules,
      this.errors,
      undefined,
      !this.data,
    ));
    const { siblings } = this;
    if (converter.isFarOverBudget && siblings !== this.countedSiblings) {
      this.countedSiblings = siblings;
      converter.shareAmong(keysAndValues(siblings)[1].filter(mayBeLarge).length);
    }
    return converter.field(name, value, bySibling);
  }

  private convertedMember(name: FieldName, value: unknown, bySibling?: SecretBySibling): string {
    const known = this.memo?.get(name.text);
    let data: Data | undefined;
    let json: string | undefined;
    if (known && known[0] === value) {
      json = known[1];
      if (this.data && json !== undefined) data = JSON.parse(json) as Data;
    } else {
      data = this.convert(name, value, bySibling);
      json = data === undefined ? undefined : jsonOf(data);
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

/** The cache has its own budget, or one line's large field would cut these fields on later lines. */
function cacheFor(
  { fields, hasMintedIds }: Snapshot,
  rules: ValueRules,
  data: SnapshotCache['data'],
): SnapshotCache {
  const encoder = new FieldEncoder(rules, data);
  encoder.siblings = fields;
  encoder.hasMintedIds = hasMintedIds;
  let objects: [FieldName, object][] | undefined;
  let json = '';
  let room = rules.limits.entries;
  let nameBits = 0;
  fields.forEach((value, key) => {
    if (!isIdName(key) && --room < 0) return;
    const name = rules.name(key);
    nameBits |= name.bit;
    if (typeof value === 'object' && value !== null) (objects ??= []).push([name, value]);
    else json += encoder.field(name, value);
  });
  if (room < 0) json += encoder.field(rules.name(TRUNCATED_KEY), `${-room} more fields`);
  return {
    rules,
    json: flattened(json),
    data,
    nameBits: room < 0 ? ~0 : nameBits,
    objects,
    mayClash: encoder.mayClash || room < 0,
  };
}
