import { isIdName } from '../context/key';
import type { Snapshot } from '../context/snapshot';
import { TRUNCATED_KEY } from '../values/limits';
import type { Data } from '../values/data';
import type { ValueRules } from '../values/rules';
import { read, unreadable } from '../values/reading';
import { toJson } from '../values/text';
import { Converter, type ErrorContexts } from '../values/converter';
import { isHeadName, Layer, NO_LAYER } from './layer';

/** No budget ever cuts a string this short. */
const SHORT_STRING = 256;

/** A snapshot's primitive fields, encoded once, and the objects that each line reads again. */
export interface Encoding {
  readonly rules: ValueRules;
  readonly fixed: Layer;
  readonly live: object | undefined;
}

/** The JSON, after `prefix`, of a value that is its own data and needs no walk, as most are. */
export function simpleJson(prefix: string, value: unknown, rules: ValueRules): string | undefined {
  if (typeof value === 'string') {
    const isPlain = value.length <= SHORT_STRING && rules.isPlain(value);
    return isPlain ? prefix + '"' + value + '"' : undefined;
  }
  if (typeof value === 'boolean') return prefix + (value ? 'true' : 'false');
  return typeof value === 'number' && Number.isFinite(value) ? prefix + `${value}` : undefined;
}

/** Encodes the fields of one line, which share a budget. */
export class Encoder {
  private walk: Converter | undefined = undefined;

  constructor(
    private readonly rules: ValueRules,
    private readonly errors?: ErrorContexts,
  ) {}

  /** A layer of an object's own fields, but for the one named `except`. */
  layerOf(fields: object | undefined, except?: string): Layer {
    if (fields === undefined) return NO_LAYER;
    let keys: string[];
    try {
      keys = Object.keys(fields);
    } catch (thrown) {
      return this.layerOf({ fields: unreadable(thrown) });
    }
    const most = Math.min(keys.length, this.rules.limits.entries);
    const layer = new Layer(most);
    for (let at = 0; at < most; at++) {
      const key = keys[at] as string;
      if (except === undefined || key !== except) this.add(layer, key, read(fields, key));
    }
    if (most < keys.length) markCut(layer, keys.length - most);
    return layer;
  }

  add(layer: Layer, key: string, value: unknown): void {
    const { rules } = this;
    const name = rules.name(key);
    if (name.isChanged || isHeadName(key)) layer.isRegular = false;
    const json =
      name.isSecret || rules.readsPaths ? undefined : simpleJson(name.prefix, value, rules);
    if (json !== undefined) return layer.push(name.text, value === 0 ? 0 : (value as Data), json);
    const data = (this.walk ??= new Converter(rules, this.errors)).field(name, value);
    if (data !== undefined) layer.push(name.text, data, name.prefix + toJson(data));
  }
}

/** It has a budget of its own, or one line's large field would cut these for every later line. */
function encode(fields: ReadonlyMap<string, unknown>, rules: ValueRules): Encoding {
  if (fields.size === 0) return { rules, fixed: NO_LAYER, live: undefined };
  const encoder = new Encoder(rules);
  let room = rules.limits.entries;
  const fixed = new Layer(Math.min(fields.size, room));
  let live: Record<string, unknown> | undefined;
  for (const [key, value] of fields) {
    if (!isIdName(key) && --room < 0) continue;
    if (typeof value !== 'object' || value === null) encoder.add(fixed, key, value);
    else (live ??= Object.create(null) as Record<string, unknown>)[key] = value;
  }
  if (room < 0) markCut(fixed, -room);
  // Converting it makes the engine join the pieces now, and not for every line.
  Number(fixed.json);
  return { rules, fixed, live };
}

/** The encoding of a snapshot, made on its first line and kept with it. */
export function encodingOf(snapshot: Snapshot, rules: ValueRules): Encoding {
  const known = snapshot.encoding as Encoding | undefined;
  if (known !== undefined && known.rules === rules) return known;
  return (snapshot.encoding = encode(snapshot.fields, rules));
}

function markCut(layer: Layer, lost: number): void {
  layer.push(TRUNCATED_KEY, `${lost} more fields`);
  layer.isRegular = false;
}
