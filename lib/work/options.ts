import { LOGGER } from '../logger/custom-logger';
import type { Logger, LogLine } from '../logger/types';
import { HEADER_NAME } from '../propagation/carrier';
import type { Level } from '../levels';
import { BOOLEAN, DURATION, FUNCTION, STRINGS, type Rule } from '../checks';
import type { Outcome } from './step';

/** A unit's closing line, as masked data under our own field names. */
export interface Summary extends LogLine {
  /** `access` for a request, and `job` for a job. */
  log_type: 'access' | 'job';
  /** How it ended: `ok`, `error` or `aborted`. */
  outcome: Outcome;
  /** How long it took, in milliseconds. */
  duration_ms: number;
  /** A job's name. */
  name?: string;
  /** A request's method. */
  method?: string;
  /** A request's path, without its query. */
  path?: string;
  /** The pattern of the route that matched, such as `/orders/:id`. */
  route?: string;
  /** The status of the answer, if one was sent. */
  status_code?: number;
}

/** The options that requests and jobs share. */
export interface UnitOptions {
  /** Writes the summary, and whatever `log` is given within the unit. */
  logger?: Logger | undefined;
  /** The request ID's header. Default `x-request-id`. */
  idHeader?: string | undefined;
  /** Mints a request ID when none came in. Default: 21 letters and digits. */
  generateId?: (() => string) | undefined;
  /** Mints `req_…` IDs that sort by time. */
  sortableIds?: boolean | undefined;
  /** The baggage members that become fields. All are sent on, listed or not. */
  baggage?: readonly string[] | undefined;
  /** Holds the last lines below the level, and writes them if the unit fails or logs an error. */
  debugOnError?: boolean | undefined;
  /** The share of successful summaries to keep, from 0 to 1. Decided from the trace ID. */
  summarySampleRate?: number | undefined;
  /** Summaries of units slower than this are never sampled out or skipped. */
  slowMs?: number | undefined;
  /** Chooses a summary's level. `undefined` keeps the usual one. */
  summaryLevel?: ((summary: Summary) => Level | undefined) | undefined;
  /** Gives a summary's message, which is masked like any other. `undefined` keeps the usual one. */
  summaryMessage?: ((summary: Summary) => string | undefined) | undefined;
  /** Called for every unit, whether or not its summary is written. */
  onSummary?: ((summary: Summary) => unknown) | undefined;
}

export const UNIT_RULES: Record<keyof UnitOptions, Rule> = {
  logger: LOGGER,
  idHeader: HEADER_NAME,
  generateId: FUNCTION,
  sortableIds: BOOLEAN,
  baggage: STRINGS,
  debugOnError: BOOLEAN,
  summarySampleRate: [
    (value) => typeof value === 'number' && value >= 0 && value <= 1,
    'a number from 0 to 1',
  ],
  slowMs: DURATION,
  summaryLevel: FUNCTION,
  summaryMessage: FUNCTION,
  onSummary: FUNCTION,
};

/** Those of an adapter's options that any unit has. */
export function unitOptionsOf(options: object): UnitOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([name]) => Object.hasOwn(UNIT_RULES, name)),
  );
}
