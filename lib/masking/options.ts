import { normalizeName, SecretNames } from './names';

/**
 * Sees every value that the other rules left readable, and returns what to log in its place.
 * `undefined` leaves the field out. If it throws, the value is masked.
 */
export type Redactor = (key: string, value: unknown, path: readonly string[]) => unknown;

export interface RedactRules {
  /** More secret names, matched like the built-in ones. */
  keys?: readonly string[];
  /** Dotted paths from the top of the line. `*` is any one key or index. */
  paths?: readonly string[];
  /** Whole names or dotted paths that stay readable. */
  allow?: readonly string[];
  /** `false` leaves private keys, tokens and card numbers that only their shape gives away. */
  shapes?: boolean;
  replace?: Redactor;
}

/** `false` turns masking off. An array adds keys and dotted paths. */
export type Redact = boolean | readonly string[] | Redactor | RedactRules;

type Pattern = readonly string[];

const isPath = (entry: string): boolean => /[.[]/.test(entry);

function parsePath(path: string): Pattern {
  return path
    .split(/[.[\]]+/)
    .filter((step) => step !== '')
    .map((step) => (step === '*' ? step : normalizeName(step)));
}

function matches(pattern: Pattern, path: readonly string[]): boolean {
  return (
    pattern.length === path.length &&
    pattern.every((step, at) => step === '*' || step === normalizeName(path[at] ?? ''))
  );
}

/** Spells out the short forms of the `redact` option. */
export function toRules(redact: Exclude<Redact, false>): RedactRules {
  if (redact === true) return {};
  if (typeof redact === 'function') return { replace: redact };
  if (!Array.isArray(redact)) return redact as RedactRules;
  const entries = redact as readonly string[];
  return { keys: entries.filter((entry) => !isPath(entry)), paths: entries.filter(isPath) };
}

/** Dotted paths from the top of the line, such as `users.*.email`. */
class PathSet {
  private readonly patterns: Pattern[];

  constructor(paths: readonly string[]) {
    this.patterns = paths.map(parsePath);
  }

  has(path: readonly string[]): boolean {
    return this.patterns.some((pattern) => matches(pattern, path));
  }
}

/** The `redact` option, compiled. */
export interface Policy {
  readonly names: SecretNames;
  readonly maskedPaths: PathSet;
  readonly allowedPaths: PathSet;
  readonly findsShapes: boolean;
  readonly replace: Redactor | undefined;
  /** Whether any rule needs to know where a value is, beyond its own name. */
  readonly readsPaths: boolean;
}

export function toPolicy(redact: Exclude<Redact, false>): Policy {
  const { keys = [], paths = [], allow = [], shapes, replace } = toRules(redact);
  const allowedPaths = allow.filter(isPath);
  // A dotted entry may also be one flat name, such as `http.session`.
  const flatNames = paths.filter((path) => path.includes('.') && !path.includes('*'));
  return {
    names: new SecretNames([...keys, ...flatNames], allow),
    maskedPaths: new PathSet(paths),
    allowedPaths: new PathSet(allowedPaths),
    findsShapes: shapes ?? true,
    replace,
    readsPaths: paths.length + allowedPaths.length > 0 || replace !== undefined,
  };
}
