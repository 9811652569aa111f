import { show } from './checks';

/** winston's npm levels, most severe first. Third-party transports refuse any others. */
export const LEVELS = ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'] as const;

export type Level = (typeof LEVELS)[number];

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
  ...LEVELS.flatMap((level, severity) =>
    [level, ...(ALIASES[level] ?? [])].map((name) => [name, severity] as const),
  ),
  ...['off', 'silent', 'none'].map((name) => [name, OFF] as const),
]);

/** A level's number, 0 for `error`. A line is admitted when it is at or below a threshold. */
export function severityOf(level: Level): number {
  return THRESHOLDS.get(level) as number;
}

/** The threshold for a level's name as people type it, or `undefined` for an unknown one. */
export function thresholdOf(typed: unknown): number | undefined {
  if (typeof typed !== 'string') return undefined;
  return THRESHOLDS.get(typed) ?? THRESHOLDS.get(typed.trim().toLowerCase());
}

export function unknownLevel(given: unknown): string {
  return `unknown level ${show(given)}. Use one of: ${LEVELS.join(', ')}, off.`;
}

/** Like {@link thresholdOf}, but throws on an unknown level. */
export function requireThreshold(typed: unknown): number {
  const threshold = thresholdOf(typed);
  if (threshold === undefined) throw new TypeError(`winston-scope: ${unknownLevel(typed)}`);
  return threshold;
}
