import type { Name, ValueRules } from '../values/rules';
import { MASK } from '../values/secret-names';
import { simpleJson } from './encoder';

// JSON straight from small trees of plain objects and arrays, for lines that nothing reads as data.
// Whatever the walk would do more with than copy gives `undefined`, and is left to the walk.

const DEEPEST = 8;
const MOST_VALUES = 200;
const MASKED = `"${MASK}"`;
/** An array's items are encoded like members that have no name. */
const ITEM: Name = { text: '', label: '', prefix: ',', isChanged: false, isSecret: false };

/** How many more values the field in hand may have. */
let room = 0;

/** `prefix` is the name's, without the comma for a first member. */
function memberJson(
  name: Name,
  prefix: string,
  value: unknown,
  rules: ValueRules,
  depth: number,
): string | undefined {
  if (--room < 0 || name.isChanged) return undefined;
  if (name.isSecret) return typeof value === 'string' ? prefix + MASKED : undefined;
  if (typeof value !== 'object') return simpleJson(prefix, value, rules);
  if (value === null) return prefix + 'null';
  const isList = Array.isArray(value);
  const isPlain = Object.getPrototypeOf(value) === (isList ? Array.prototype : Object.prototype);
  if (!isPlain || depth === 0 || Object.hasOwn(value, 'toJSON')) return undefined;
  if (isList && /headers$/i.test(name.text)) return undefined;
  const members = isList ? listJson(value, rules, depth - 1) : recordJson(value, rules, depth - 1);
  return members && prefix + members;
}

function listJson(list: unknown[], rules: ValueRules, depth: number): string | undefined {
  let json = '';
  for (let at = 0; at < list.length; at++) {
    const item = memberJson(ITEM, at === 0 ? '' : ',', list[at], rules, depth);
    if (item === undefined) return undefined;
    json += item;
  }
  return '[' + json + ']';
}

function recordJson(record: object, rules: ValueRules, depth: number): string | undefined {
  let json = '';
  for (const key in record) {
    if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
    if (key === 'headers') return undefined;
    const name = rules.name(key);
    const member = memberJson(
      name,
      json === '' ? name.label : name.prefix,
      (record as Record<string, unknown>)[key],
      rules,
      depth,
    );
    if (member === undefined) return undefined;
    json += member;
  }
  return '{' + json + '}';
}

/** `,"name":value` for a top-level field. A getter within it may throw. */
export function treeJson(name: Name, value: unknown, rules: ValueRules): string | undefined {
  const { depth, entries } = rules.limits;
  room = Math.min(MOST_VALUES, entries);
  return rules.serializers.length > 0
    ? undefined
    : memberJson(name, name.prefix, value, rules, Math.min(DEEPEST, depth));
}
