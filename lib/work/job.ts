import type { FieldValues } from '../context/fields';
import type { Context } from '../context/scope';
import type { Settled } from '../context/store';
import { carrierReader, extract } from '../propagation/extract';
import { REQUEST_ID_HEADER } from '../propagation/ids';
import { openRealSpan, SpanKind } from '../tracers/opentelemetry';
import { LEVELS, type Level } from '../levels';
import { check, checkOptions, FUNCTION, OBJECT, oneOf, STRING, type Rule } from '../checks';
import { UNIT_RULES, type UnitOptions } from './options';
import { Unit } from './unit';

export interface JobOptions extends UnitOptions {
  /** A carrier to continue from: what `inject()` gave, message headers, or `process.env`. */
  from?: unknown;
  /** Fields for every line of the job. */
  fields?: FieldValues;
  /** Raises the detail for this job alone. */
  logLevel?: Level;
}

const RULES: Record<keyof JobOptions, Rule> = {
  ...UNIT_RULES,
  // It comes from outside, and a bad one must not fail the job.
  from: [() => true, 'a carrier'],
  fields: OBJECT,
  logLevel: oneOf(LEVELS),
};

type Work<T> = (ctx: Context) => T;

/**
 * Runs `fn` as a unit of work outside HTTP, with its own IDs and one summary at its end.
 * Returns or rethrows what `fn` does.
 *
 * @example
 * await job('send receipt', { from: message.headers }, () => sendReceipt(message.body));
 */
export function job<T>(name: string, fn: Work<T>): Settled<T>;
export function job<T>(name: string, options: JobOptions, fn: Work<T>): Settled<T>;
export function job<T>(name: string, second: JobOptions | Work<T>, third?: Work<T>): Settled<T> {
  const [options = {}, fn] = typeof second === 'function' ? [undefined, second] : [second, third];
  check("a job's name", name, STRING);
  checkOptions('job', options, RULES);
  check('the last argument of job', fn, FUNCTION);
  const { from, idHeader = REQUEST_ID_HEADER, logLevel, fields } = options;
  const inbound = from ? extract(carrierReader(from), idHeader) : {};
  const kind = inbound.parent ? SpanKind.Consumer : SpanKind.Internal;
  const real = openRealSpan(name, kind, inbound.parent, inbound.tracestate);
  // The carrier may be a whole message, which the unit should not keep alive.
  const unit = new Unit({ ...options, from: undefined } as UnitOptions, {
    inbound,
    real,
    logLevel,
  });
  if (fields) unit.scope.bind(fields);
  return unit.run(fn as Work<T>, (thrown) => {
    const [outcome, level] = thrown ? (['error', 'error'] as const) : (['ok', 'info'] as const);
    unit.end({ subject: 'job', outcome, level, own: { log_type: 'job', name }, thrown });
  });
}
