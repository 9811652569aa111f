import { describeValue } from './checks';

/** winston's npm levels, most severe first. Third-party transports refuse any others. */
export const LEVELS = ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'] as const;

export type Level = (typeof LEVELS)[number];

/** The level of a line. */
export interface LineLevel {
  /** What the line has as its `level`. */
  readonly name: string;
  /** Its place among its logger's levels, 0 for the most severe. Thresholds are ranks too. */
  readonly rank: number;
  /** The standard level that it is nearest to. */
  readonly standard: Level;
}

/** The standard levels, by rank. */
export const BY_RANK: readonly LineLevel[] = LEVELS.map((name, rank) => ({
  name,
  rank,
  standard: name,
}));

/** The standard levels, by name. */
export const STANDARD = Object.fromEntries(BY_RANK.map((level) => [level.name, level])) as Readonly<
  Record<Level, LineLevel>
>;

/** The threshold that admits nothing. */
export const OFF = -1;

/** The nearest level for the names of syslog, pino, Nest and winston's `cli` set. */
const ALIASES: Partial<Record<Level, string[]>> = {
  error: ['fatal', 'critical', 'crit', 'alert', 'emerg', 'emergency', 'err'],
  warn: ['warning'],
  info: ['log', 'notice', 'help', 'data'],
  debug: ['prompt'],
  silly: ['trace', 'input'],
};

const THRESHOLDS = new Map<string, number>([
  ...LEVELS.flatMap((level, rank) =>
    [level, ...(ALIASES[level] ?? [])].map((name) => [name, rank] as const),
  ),
  ...['off', 'silent', 'none'].map((name) => [name, OFF] as const),
]);

/** The threshold for a level's name as people type it, or `undefined` for an unknown one. */
export function thresholdOf(typed: unknown): number | undefined {
  if (typeof typed !== 'string') return undefined;
  return THRESHOLDS.get(typed) ?? THRESHOLDS.get(typed.trim().toLowerCase());
}

/** The level for a name as people type it, or `undefined` for `off` and for an unknown one. */
export function levelNamed(typed: unknown): LineLevel | undefined {
  return BY_RANK[thresholdOf(typed) ?? OFF];
}

export function unknownLevel(given: unknown): string {
  return `unknown level ${describeValue(given)}. Use one of: ${LEVELS.join(', ')}, off.`;
}

/** Like {@link thresholdOf}, but throws on an unknown level. */
export function requireThreshold(typed: unknown): number {
  const threshold = thresholdOf(typed);
  if (threshold === undefined) throw new TypeError(`winston-scope: ${unknownLevel(typed)}`);
  return threshold;
}
