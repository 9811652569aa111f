import { describeValue } from './checks';

/** The standard levels, which are winston's npm levels, most severe first. */
export const LEVELS = ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'] as const;

/** The name of a standard level. */
export type Level = (typeof LEVELS)[number];

/** The level of a line. */
export interface LineLevel {
  /** What the line has as its `level`. */
  readonly name: string;
  /** Its place in its set, 0 for the most severe. A threshold is the last rank that it admits. */
  readonly rank: number;
  /** The standard level that it is nearest to. */
  readonly standard: Level;
  /** Missing for a name that only some sets have, such as `trace`. */
  readonly set?: LevelSet;
}

/** The threshold that admits nothing. */
export const OFF = -1;
const OFF_NAMES = ['off', 'silent', 'none'];

/** The nearest level for the names of syslog, pino, Nest and winston's `cli` set. */
const ALIASES: Partial<Record<Level, string[]>> = {
  error: ['fatal', 'critical', 'crit', 'alert', 'emerg', 'emergency', 'err'],
  warn: ['warning'],
  info: ['log', 'notice', 'help', 'data'],
  debug: ['prompt'],
  silly: ['trace', 'input'],
};

const STANDARD_BY_NAME = new Map(
  LEVELS.flatMap((level) => [level, ...(ALIASES[level] ?? [])].map((name) => [name, level])),
);

const plain = (typed: string): string => typed.trim().toLowerCase();

/** The standard level for a well-known name, such as `warn` for `WARNING`. */
export function standardOf(name: unknown): Level | undefined {
  return typeof name === 'string' ? STANDARD_BY_NAME.get(plain(name)) : undefined;
}

/**
 * The standard level for each name, most severe first. A made-up name goes by the known one before
 * it, so `success` after `info` is `info`. But nothing counts as a warning or an error only because
 * it follows one: that name goes by the known one after it.
 */
function standardsOf(names: readonly string[]): Level[] {
  const known = names.map(standardOf);
  if (known.every((each) => each === undefined)) {
    const byPlace: Level[] = names.length > 2 ? ['error', 'warn', 'info'] : ['error', 'info'];
    return names.map((_name, at) => (names.length === 1 ? 'info' : (byPlace[at] ?? 'debug')));
  }
  return known.map((own, at) => {
    const before = known.slice(0, at).findLast(Boolean);
    const isAfterTrouble = !before || before === 'error' || before === 'warn';
    return own ?? (isAfterTrouble ? (known.slice(at).find(Boolean) ?? 'info') : before);
  });
}

/** A logger's levels: the standard ones, or those of its option `levels`. */
export class LevelSet {
  /** Most severe first. */
  readonly all: readonly LineLevel[];
  readonly nearest: Readonly<Record<Level, LineLevel>>;
  private readonly byName: ReadonlyMap<string, LineLevel>;

  /** `numbers` are as winston takes them: by name, with the lowest for the most severe. */
  constructor(readonly numbers: Readonly<Record<string, number>>) {
    const sorted = Object.entries(numbers).sort(([, a], [, b]) => a - b);
    const ranks = [...new Set(sorted.map(([, number]) => number))];
    const standards = standardsOf(sorted.map(([name]) => name));
    this.all = sorted.map(([name, number], at) => ({
      name,
      rank: ranks.indexOf(number),
      standard: standards[at] as Level,
      set: this,
    }));
    this.byName = new Map(
      [plain, String].flatMap((spell) => this.all.map((level) => [spell(level.name), level])),
    );
    const nearest = LEVELS.map((standard) => [standard, this.findNearest(standard)]);
    this.nearest = Object.fromEntries(nearest) as Record<Level, LineLevel>;
  }

  has(name: string): boolean {
    return Object.hasOwn(this.numbers, name);
  }

  /** The level of this set that stands for `level`, which may be from another. */
  own(level: LineLevel): LineLevel {
    return level.set === this
      ? level
      : (this.byName.get(level.name) ?? this.nearest[level.standard]);
  }

  /** The level for a name as people type it, or `undefined` for `off` and for an unknown one. */
  named(typed: unknown): LineLevel | undefined {
    if (typeof typed !== 'string') return undefined;
    const own = this.byName.get(typed) ?? this.byName.get(plain(typed));
    const standard = own ? undefined : standardOf(typed);
    return standard ? this.nearest[standard] : own;
  }

  /** The threshold for a name as people type it, or `undefined` for an unknown one. */
  thresholdOf(typed: unknown): number | undefined {
    const isOff = (): boolean => typeof typed === 'string' && OFF_NAMES.includes(plain(typed));
    return this.named(typed)?.rank ?? (isOff() ? OFF : undefined);
  }

  /** Like {@link thresholdOf}, but throws on an unknown level. */
  requireThreshold(typed: unknown): number {
    const threshold = this.thresholdOf(typed);
    if (threshold === undefined) throw new TypeError(`winston-scope: ${this.unknown(typed)}`);
    return threshold;
  }

  /** The last level that a threshold admits. */
  at(threshold: number): LineLevel | undefined {
    return this.all.findLast(({ rank }) => rank === threshold);
  }

  /** Says that a name is no level of this set, and which ones are. */
  unknown(typed: unknown): string {
    const names = this.all.map(({ name }) => name).join(', ');
    return `unknown level ${describeValue(typed)}. Use one of: ${names}, off.`;
  }

  private findNearest(standard: Level): LineLevel {
    const place = LEVELS.indexOf(standard);
    const distance = (level: LineLevel): number => {
      const steps = LEVELS.indexOf(level.standard) - place;
      // Of two that are as far away, the less severe wins, and then a well-known name.
      return Math.abs(steps) * 4 + (steps < 0 ? 2 : 0) + (standardOf(level.name) ? 0 : 1);
    };
    const closest = this.all.reduce((best, each) =>
      distance(each) <= distance(best) ? each : best,
    );
    return this.byName.get(standard) ?? closest;
  }
}

export const STANDARD_SET = new LevelSet(Object.fromEntries(LEVELS.map((name, at) => [name, at])));

/** The standard levels, by name. A logger with levels of its own takes each for its nearest. */
export const STANDARD = STANDARD_SET.nearest;
