import { reduceBuiltIn } from './built-ins';
import { isError, isPlainObject, tagOf } from './kinds';
import { computationOf } from './lazy';
import { reduceClientObject, reduceNetworkObject } from './network';
import type { ValueRules } from './rules';
import { MASK } from './secret-names';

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
    if (value instanceof type) return convert(value as never);
  }
  if (!isPlain) {
    // An error's own `toJSON` is passed over: axios's, for one, returns the whole request.
    if (isError(value)) return value;
    const compute = computationOf(value);
    if (compute) return compute();
    const reduced = reduceBuiltIn(value, rules.limits.entries) ?? reduceNetworkObject(value);
    if (reduced !== undefined) return reduced;
  }
  const reduced = reduceClientObject(value, isPlain, inError);
  if (reduced) return reduced;
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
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
      !computationOf(value) &&
      !rules.serializers.some(([type]) => value instanceof type) &&
      substituteFor(value, false, rules, false) === value
    );
  } catch {
    return false;
  }
}

/** In a list that alternates names and values, masks each value that follows a secret name. */
export function maskAfterNames(items: readonly unknown[], rules: ValueRules): unknown[] {
  return items.map((item, at) => {
    const name = at % 2 === 1 ? items[at - 1] : undefined;
    return typeof name === 'string' && rules.name(name).isSecret ? MASK : item;
  });
}

/** Masks headers that come as a list, flat like `rawHeaders` or in pairs. */
export function maskHeaderList(key: string, value: unknown, rules: ValueRules): unknown {
  try {
    if (!Array.isArray(value) || !(key.endsWith('eaders') || key.endsWith('EADERS'))) return value;
    const head: unknown[] = value.slice(0, rules.limits.entries + 1);
    return maskAfterNames(head, rules).map((item) =>
      Array.isArray(item) && item.length === 2 ? maskAfterNames(item, rules) : item,
    );
  } catch {
    return value;
  }
}
