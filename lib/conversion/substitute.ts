import { reduceBuiltIn } from './built-ins';
import { isRecord } from '../values/data';
import {
  classNameOf,
  ignoreRejection,
  isError,
  isObject,
  isPlainObject,
  tagOf,
} from '../values/kinds';
import { computationOf } from '../values/lazy';
import { reduceClientObject, reduceNetworkObject } from './network';
import type { ValueRules } from './rules';
import { read, unreadable } from '../values/reading';

/** What to log in an object's place: the result of its serializer or its `toJSON`, for example. */
export interface Substitute {
  readonly value: unknown;
  /** How many substitutes in a row led here, this one included. */
  readonly count: number;
  /** The serializer that made `value` as a copy of its argument, if one did. */
  readonly copiedBy?: unknown;
  /** Whether `value` is a copy that `toJSON` made, and so has that same `toJSON`. */
  readonly isJson: boolean;
}

/** How often one value may stand in for another, through `toJSON`, `lazy` or a serializer. */
export const MOST_SUBSTITUTES = 8;

/**
 * Whether `result` is a new object of the original's class, or of a class that it extends. An
 * object that the original holds is no copy: a wrapper may return the next wrapper inside it.
 */
function isCopy(result: object, original: object): boolean {
  const prototype = Object.getPrototypeOf(result) as object | null;
  if (prototype && !Object.prototype.isPrototypeOf.call(prototype, original)) return false;
  return Reflect.ownKeys(original).every(
    (key) => Reflect.getOwnPropertyDescriptor(original, key)?.value !== result,
  );
}

/**
 * Whether `step` would make new copies for ever, starting from `first`. If it stops, then `first` is
 * an object that was held in private, and its own `toJSON` or serializer may hide something.
 */
function copiesForEver(first: object, step: (from: object) => unknown): boolean {
  const chain = [first];
  try {
    for (let last = first; chain.length < MOST_SUBSTITUTES; chain.push(last)) {
      const next = ignoreRejection(step(last));
      if (!isObject(next) || chain.includes(next) || !isCopy(next, last) || isPlainObject(next))
        return false;
      last = next;
    }
    return true;
  } catch {
    return false;
  }
}

/**
 * What to log in an object's place, or `undefined` when its own entries are what counts.
 * `isPlain` is true for an array or an object literal. If the object is itself a substitute, give
 * that as `previous`, so that a function does not run again on the copy that it returned.
 */
export function substituteFor(
  object: object,
  isPlain: boolean,
  rules: ValueRules,
  inError: boolean,
  previous?: Substitute,
): Substitute | undefined {
  const count = (previous?.count ?? 0) + 1;
  for (const [type, convert] of rules.serializers) {
    if (convert === previous?.copiedBy || !(object instanceof type)) continue;
    const value = ignoreRejection(convert(object as never));
    if (value === object) return undefined;
    const isCopied =
      isObject(value) &&
      value instanceof type &&
      isCopy(value, object) &&
      (isPlainObject(value) || copiesForEver(value, (from) => convert(from as never)));
    return { value, count, copiedBy: isCopied ? convert : undefined, isJson: false };
  }
  let reduced: unknown;
  if (!isPlain) {
    // An error's own `toJSON` is passed over: axios's, for one, returns the whole request.
    if (isError(object)) return undefined;
    const compute = computationOf(object);
    if (compute) {
      const value = ignoreRejection(compute());
      return value === object ? undefined : { value, count, isJson: false };
    }
    reduced = reduceBuiltIn(object, rules.limits.entries) ?? reduceNetworkObject(object);
  }
  reduced ??= reduceClientObject(object, isPlain, inError);
  if (reduced !== undefined) return { value: reduced, count, isJson: false };

  const { toJSON } = object as { toJSON?: unknown };
  if (typeof toJSON !== 'function' || previous?.isJson) return undefined;
  const value = ignoreRejection(toJSON.call(object));
  if (value === object) return undefined;
  const isJson =
    isObject(value) &&
    read(value, 'toJSON') === toJSON &&
    isCopy(value, object) &&
    (isPlainObject(value) || copiesForEver(value, (from) => toJSON.call(from)));
  return { value, count, copiedBy: isJson ? previous?.copiedBy : undefined, isJson };
}

/** A copy's keys, less the `toJSON` that came along in `{ ...this }`. */
export function keysOfCopy(copy: object): string[] {
  return Object.keys(copy).filter((key) => key !== 'toJSON');
}

/** A quick test for an object literal that nothing stands in for. Never throws. */
export function isBareLiteral(value: unknown): value is object {
  try {
    if (typeof value !== 'object' || value === null) return false;
    if ('toJSON' in value || 'headers' in value) return false;
    return Object.getPrototypeOf(value) === Object.prototype;
  } catch {
    return false;
  }
}

/** True for an object whose own properties are what it means, so that they can be fields. */
export function isFieldSet(value: unknown, rules: ValueRules): value is object {
  if (typeof value !== 'object' || value === null) return false;
  try {
    if (isPlainObject(value)) return !reduceClientObject(value, true, false);
    // `toJSON` is ruled out first, so that looking at an argument runs none of its code.
    return (
      !Array.isArray(value) &&
      !isError(value) &&
      !('toJSON' in value) &&
      tagOf(value) === undefined &&
      (Object.keys(value).length > 0 || classNameOf(value) === 'Object') &&
      !computationOf(value) &&
      !rules.serializers.some(([type]) => value instanceof type) &&
      !substituteFor(value, false, rules, false)
    );
  } catch {
    return false;
  }
}

/** The object whose properties are the fields that `given` means: what its `toJSON` gives, say. */
export function fieldSetOf(given: object, rules: ValueRules): object {
  let fields = given;
  let isLiteral = false;
  let last: Substitute | undefined;
  try {
    for (let round = 0; round < MOST_SUBSTITUTES; round++) {
      const isPlain = isPlainObject(fields);
      if (isPlain && !('toJSON' in fields)) break;
      isLiteral = isPlain && round === 0;
      const substitute = substituteFor(fields, isPlain, rules, false, last);
      if (!substitute) break;
      if (!isRecord(substitute.value)) return { fields: substitute.value ?? undefined };
      fields = substitute.value;
      last = substitute;
    }
    if (!last?.isJson && !last?.copiedBy) return fields;
    // Fields are merged and read again later. As a bare literal, they are not converted again.
    return Object.fromEntries(keysOfCopy(fields).map((key) => [key, read(fields, key)]));
  } catch (thrown) {
    // Only a class is trusted to hide its properties. In a literal, `toJSON` may be just a field.
    return isLiteral ? given : { fields: unreadable(thrown) };
  }
}

/** Calls `visit` with each of the fields that `given` means. Never throws. */
export function eachField(
  given: object,
  rules: ValueRules,
  visit: (name: string, value: unknown) => void,
): void {
  const fields = fieldSetOf(given, rules);
  try {
    for (const name of Object.keys(fields)) visit(name, read(fields, name));
  } catch (thrown) {
    visit('fields', unreadable(thrown));
  }
}

/** What {@link eachField} gives, read at one time. */
export function entriesOf(fields: object, rules: ValueRules): [name: string, value: unknown][] {
  const entries: [string, unknown][] = [];
  eachField(fields, rules, (name, value) => entries.push([name, value]));
  return entries;
}
