import { classNameOf, isPlainObject } from './values/kinds';
import { maskUrl } from './masking';
import { nameMeant } from './option-names';

/** What an option must be: a test, and the words that finish "Use …". */
export type Rule = readonly [accepts: (value: unknown) => boolean, expected: string];

export const BOOLEAN: Rule = [(value) => typeof value === 'boolean', 'true or false'];
export const FUNCTION: Rule = [(value) => typeof value === 'function', 'a function'];
export const STRING: Rule = [(value) => typeof value === 'string', 'a string'];
export const OBJECT: Rule = [
  (value) => typeof value === 'object' && value !== null && isPlainObject(value),
  'a plain object',
];
export const STRINGS: Rule = [
  (value) => Array.isArray(value) && value.every((item) => typeof item === 'string' && item !== ''),
  'an array of names',
];
export const DURATION: Rule = [
  (value) => typeof value === 'number' && value >= 0,
  'a number of milliseconds, 0 or more',
];

export function integer(least: number, most = Number.MAX_SAFE_INTEGER): Rule {
  return [
    (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
    most === Number.MAX_SAFE_INTEGER
      ? `a whole number, ${least} or more`
      : `a whole number from ${least} to ${most}`,
  ];
}

export function oneOf(choices: readonly string[]): Rule {
  return [(value) => choices.includes(value as string), `one of: ${choices.join(', ')}`];
}

export function either(...rules: Rule[]): Rule {
  return [
    (value) => rules.some(([accepts]) => accepts(value)),
    rules.map(([, expected]) => expected).join(', or '),
  ];
}

/** Names a bad value in an error. An object's values stay out, as they may be secret. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(maskUrl(value.slice(0, 200)));
  if (typeof value === 'function') return `function ${value.name || '(anonymous)'}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) {
    const items = value
      .slice(0, 5)
      .map((item) => (Array.isArray(item) ? '[…]' : describeValue(item)));
    return `[${items.join(', ')}]`;
  }
  if (isPlainObject(value)) return `{ ${Object.keys(value).slice(0, 5).join(', ')} }`;
  return `an instance of ${classNameOf(value)}`;
}

/** Throws a TypeError that names the value and the fix, unless the rule accepts the value. */
export function check(name: string, value: unknown, [accepts, expected]: Rule): void {
  if (accepts(value)) return;
  throw new TypeError(`winston-scope: ${name} cannot be ${describeValue(value)}. Use ${expected}.`);
}

/** Throws if `options` has one of `names`, which are not `owner`'s but belong in `place`. */
export function checkPlace(owner: string, options: unknown, names: string[], place: string): void {
  const name = OBJECT[0](options) && names.find((each) => Object.hasOwn(options as object, each));
  if (!name) return;
  throw new TypeError(`winston-scope: unknown option "${name}" for ${owner}. Give it to ${place}.`);
}

/** Checks an object of options. An unknown name throws; `undefined` means the default. */
export function checkOptions(owner: string, options: unknown, rules: Record<string, Rule>): void {
  check(`the options of ${owner}`, options, OBJECT);
  for (const [name, value] of Object.entries(options as object)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const known = Object.keys(rules);
      const meant = nameMeant(name, known);
      const fix = meant
        ? `Did you mean "${meant}"? It takes ${rules[meant]?.[1]}.`
        : `Use one of: ${known.join(', ')}.`;
      throw new TypeError(`winston-scope: unknown option "${name}" for ${owner}. ${fix}`);
    }
    if (value !== undefined) check(`option "${name}" of ${owner}`, value, rule);
  }
}
