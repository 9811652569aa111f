import { reduceBuiltIn } from './built-ins';
import { isRecord } from './data';
import { classNameOf, disown, isError, isPlainObject, tagOf } from './kinds';
import { computationOf } from './lazy';
import { reduceClientObject, reduceNetworkObject } from './network';
import type { ValueRules } from './rules';
import { read, unreadable } from './reading';

/**
 * What to log in an object's place: the object itself when its own entries are what counts.
 * `isPlain` is true for an array or an object literal.
 */
export function substituteFor(
  value: object,
  isPlain: boolean,
  rules: ValueRules,
  inError: boolean,
): unknown {
  for (const [type, convert] of rules.serializers) {
    if (value instanceof type) return disown(convert(value as never));
  }
  if (!isPlain) {
    // An error's own `toJSON` is passed over: axios's, for one, returns the whole request.
    if (isError(value)) return value;
    const compute = computationOf(value);
    if (compute) return disown(compute());
    const reduced = reduceBuiltIn(value, rules.limits.entries) ?? reduceNetworkObject(value);
    if (reduced !== undefined) return reduced;
  }
  const reduced = reduceClientObject(value, isPlain, inError);
  if (reduced) return reduced;
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? disown(toJSON.call(value)) : value;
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
      substituteFor(value, false, rules, false) === value
    );
  } catch {
    return false;
  }
}

/** How often one value may stand in for another, through `toJSON`, `lazy` or a serializer. */
export const MOST_SUBSTITUTIONS = 8;

/** The object whose properties are the fields that `given` means: what its `toJSON` gives, say. */
export function fieldSetOf(given: object, rules: ValueRules): object {
  let fields = given;
  let isLiteral = false;
  try {
    for (let round = 0; round < MOST_SUBSTITUTIONS; round++) {
      const isPlain = isPlainObject(fields);
      if (isPlain && !('toJSON' in fields)) break;
      isLiteral = isPlain && round === 0;
      const substitute = substituteFor(fields, isPlain, rules, false);
      if (substitute === fields) break;
      if (!isRecord(substitute)) return { fields: substitute ?? undefined };
      fields = substitute;
    }
    return fields;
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

/** What errors inherit or do not list: `SuppressedError`'s two, and zod's `issues`. */
const UNLISTED = [
  'code',
  'status',
  'statusCode',
  'issues',
  'error',
  'suppressed',
  'cause',
  'errors',
];

/** The properties of an error that are logged, in order. `own` are those that it lists. */
export function errorKeys(error: Error, own: readonly string[]): string[] {
  const listed = own.filter((key) => key !== 'cause' && key !== 'errors');
  const unlisted = UNLISTED.filter(
    (key) =>
      key in error &&
      !listed.includes(key) &&
      typeof Reflect.getOwnPropertyDescriptor(Object.getPrototypeOf(error) ?? {}, key)?.value !==
        'function',
  );
  return [...new Set(['name', 'message', 'stack', ...listed, ...unlisted])];
}
