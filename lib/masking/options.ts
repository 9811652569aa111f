import { types } from 'node:util';
import { normalizeName, SecretNames } from './names';
import { Cursor, isPath, parseKey, parsePath } from './paths';
import { Patterns } from './patterns';
import { isShapeReason } from './shapes';
import { StackSearch } from './stacks';

/**
 * Sees every value that the other rules left readable, and returns what to log in its place.
 * `undefined` leaves the field out. If it throws, the value is masked.
 */
export type Redactor = (key: string, value: unknown, path: readonly string[]) => unknown;

/** The long form of the `redact` option. */
export interface RedactRules {
  /** More names whose values are masked, at any depth: `ssn`, or `user.email`. */
  keys?: readonly string[] | undefined;
  /** Dotted paths from the top of the line. `*` is any one key or index, and `**` any number. */
  paths?: readonly string[] | undefined;
  /** Regular expressions, whose matches are masked in every string. */
  patterns?: readonly RegExp[] | undefined;
  /** Whole names or dotted paths that stay readable, or rules to turn off, such as `URL user`. */
  allow?: readonly string[] | undefined;
  /** `false` leaves private keys, tokens and card numbers that only their shape gives away. */
  shapes?: boolean | undefined;
  /** `true` makes each mask name its rule, as in `[REDACTED: name "password"]`. */
  explain?: boolean | undefined;
  /** Sees each value that is not masked yet, and returns what to log in its place. */
  replace?: Redactor | undefined;
}

/** `false` turns masking off. An array adds keys and dotted paths. */
export type Redact = boolean | readonly string[] | Redactor | RedactRules;

const isDotted = (entry: string): boolean => /[.[]/.test(entry);

/** `*` or `**`, which in `allow` would show every secret. */
const isOnlyStars = (entry: string): boolean => /^[*.]+$/.test(entry);

/** Spells out the short forms of the `redact` option. */
export function toRules(redact: Exclude<Redact, false>): RedactRules {
  if (redact === true) return {};
  if (typeof redact === 'function') return { replace: redact };
  if (!Array.isArray(redact)) return redact as RedactRules;
  const entries = redact as readonly string[];
  return { keys: entries.filter((entry) => !isDotted(entry)), paths: entries.filter(isDotted) };
}

/** The `redact` option, compiled. */
export interface Policy {
  readonly names: SecretNames;
  readonly maskedPaths: Cursor;
  readonly allowedPaths: Cursor;
  readonly patterns: Patterns | undefined;
  readonly search: StackSearch;
  readonly findsShapes: boolean;
  readonly explains: boolean;
  readonly replace: Redactor | undefined;
  /** Whether any rule needs to know where a value is, beyond its own name. */
  readonly readsPaths: boolean;
}

export function toPolicy(rules: RedactRules): Policy {
  const { keys = [], paths = [], patterns = [], allow = [], shapes, explain, replace } = rules;
  const masked = [...paths.map((path) => parsePath(path)), ...keys.filter(isPath).map(parseKey)];
  const allowed = allow
    .filter((entry) => isPath(entry) && !isOnlyStars(entry))
    .map((entry) => (isDotted(entry) ? parsePath(entry) : parseKey(entry)));
  // A dotted entry may also be one flat name, such as `http.session`. And `**.email` is a name
  // wherever it stands, so it counts in text too.
  const flatNames = paths.filter((path) => /^[^*]*\.[^*]*$|^(\*\*|\$\.)\.[^.*[]+$/.test(path));
  return {
    names: new SecretNames(keys, allow, flatNames),
    maskedPaths: Cursor.atTop(masked),
    allowedPaths: Cursor.atTop(allowed),
    patterns: patterns.length > 0 ? new Patterns(patterns) : undefined,
    search: new StackSearch(),
    findsShapes: shapes ?? true,
    explains: explain ?? false,
    replace,
    readsPaths: masked.length + allowed.length > 0 || replace !== undefined,
  };
}

/** What to write in place of an entry of `keys`, `paths` or `allow` that can match nothing. */
function adviceFor(entry: string): string | undefined {
  const quoted = (text: string): string => `'${text.trim()}'`;
  if (/^\/.+\/[a-z]*$/.test(entry) && /[\\^$|+?(]|\/[gimsu]+$|^\/[^/]+\/$/.test(entry))
    return `For a regular expression, write patterns: [${entry}]`;
  if (/\\[dws]|^\^|[^$]\$$|\.[+?]/.test(entry))
    return `For a regular expression, write patterns: [/${entry}/]`;
  if (/[,|]/.test(entry) && !/[{(]/.test(entry))
    return `Give each name its own entry: ${entry.split(/[,|]/).map(quoted).join(', ')}`;
  if (/[,|]/.test(entry)) return 'Give each name or path its own entry';
  if (/^\/.+\//.test(entry))
    return `Write a path with dots: ${quoted(entry.slice(1).replaceAll('/', '.'))}`;
  if (normalizeName(entry) === '' && !entry.includes('*'))
    return "Write a name such as 'ssn', or a path such as 'user.email'";
  return undefined;
}

/** Reports for the parts of a `redact` option that cannot do what they say. None stops the logger. */
export function mistakesIn({ keys = [], paths = [], allow = [], replace }: RedactRules): string[] {
  const mistakes = [...keys, ...paths, ...allow].flatMap((entry) => {
    const advice = adviceFor(entry);
    return advice ? [`"${entry}" in option "redact" will match nothing. ${advice}.`] : [];
  });
  for (const entry of allow) {
    if (isOnlyStars(entry))
      mistakes.push(
        `"${entry}" in "redact.allow" is ignored. To mask nothing, write redact: false.`,
      );
    if (isShapeReason(entry))
      mistakes.push(
        `"${entry}" in "redact.allow" shows only a field of that name. ` +
          `To turn that rule off, write shapes: false.`,
      );
  }
  const own = new SecretNames(keys, allow);
  for (const entry of allow.filter(isPath)) {
    const outer = parsePath(entry).steps.slice(0, -1);
    const masked = outer.find((step) => own.ruleFor(step)?.isUsers);
    if (masked)
      mistakes.push(
        `"${entry}" in "redact.allow" shows nothing, because your own key masks all of "${masked}". ` +
          `Name the parts to mask in "redact.paths" instead.`,
      );
  }
  if (types.isAsyncFunction(replace))
    mistakes.push('the function in option "redact" cannot be async, so every value is masked.');
  return mistakes;
}
