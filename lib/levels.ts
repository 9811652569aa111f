/** winston's npm levels, most severe first. Third-party transports refuse any others. */
export const LEVELS = ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'] as const;

export type Level = (typeof LEVELS)[number];

/** The threshold that admits nothing. */
export const OFF = -1;

const SEVERITIES = new Map<unknown, number>(LEVELS.map((level, severity) => [level, severity]));

/** A level's number, 0 for `error`. A line is admitted when it is at or below a threshold. */
export function severityOf(level: Level): number;
export function severityOf(level: unknown): number | undefined;
export function severityOf(level: unknown): number | undefined {
  return SEVERITIES.get(level);
}
