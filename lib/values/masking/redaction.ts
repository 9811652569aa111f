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

export function toRules(redact: Exclude<Redact, false>): RedactRules {
  if (redact === true) return {};
  if (typeof redact === 'function') return { replace: redact };
  if (!Array.isArray(redact)) return redact as RedactRules;
  const entries = redact as readonly string[];
  return { keys: entries.filter((entry) => !isPath(entry)), paths: entries.filter(isPath) };
}

/** The `redact` option, compiled. */
export class Redaction {
  readonly names: SecretNames;
  readonly replace: Redactor | undefined;
  readonly findsShapes: boolean;
  /** Whether any rule needs to know where a value is, beyond its own name. */
  readonly readsPaths: boolean;
  private readonly masked: Pattern[];
  private readonly allowed: Pattern[];

  constructor(redact: Exclude<Redact, false>) {
    const rules = toRules(redact);
    const { keys = [], paths = [], allow = [] } = rules;
    // A dotted entry may also be one flat name, such as `http.session`.
    this.names = new SecretNames([...keys, ...paths.filter(isFlatName)], allow);
    this.masked = paths.map(parsePath);
    this.allowed = allow.filter(isPath).map(parsePath);
    this.replace = rules.replace;
    this.findsShapes = rules.shapes ?? true;
    this.readsPaths = this.masked.length + this.allowed.length > 0 || this.replace !== undefined;
  }

  allows(path: readonly string[]): boolean {
    return this.allowed.some((pattern) => matches(pattern, path));
  }

  masks(path: readonly string[]): boolean {
    return this.masked.some((pattern) => matches(pattern, path));
  }
}

function isFlatName(path: string): boolean {
  return path.includes('.') && !path.includes('*');
}
