import type { FieldValues } from '../context/fields';
import { asScope } from '../context/other-releases';
import type { Context } from '../context/scope';
import type { Settled } from '../context/store';
import { carrierReader, extract } from '../propagation/extract';
import { REQUEST_ID_HEADER } from '../propagation/ids';
import { openTracerSpan } from '../tracers/running';
import { SpanKind } from '../tracers/tracer';
import { LEVELS, type Level } from '../levels';
import { check, checkOptions, FUNCTION, OBJECT, oneOf, STRING, type Rule } from '../checks';
import { warnIgnored } from '../faults';
import { isObject } from '../values/kinds';
import type { Sources } from './identity';
import { UNIT_RULES, type UnitOptions } from './options';
import type { Outcome, Thrown } from './step';
import { Unit } from './unit';

/** The options of `job`. */
export interface JobOptions extends UnitOptions {
  /** A carrier to continue from: what `inject()` gave, message headers, or `process.env`. */
  from?: unknown;
  /** Fields for every line of the job. */
  fields?: FieldValues | undefined;
  /** Raises the detail for this job alone. */
  logLevel?: Level | undefined;
}

export const JOB_RULES: Record<keyof JobOptions, Rule> = {
  ...UNIT_RULES,
  // It comes from outside, and a bad one must not fail the job.
  from: [() => true, 'a carrier'],
  fields: OBJECT,
  logLevel: oneOf(LEVELS),
};

/** A job whose end is not the return of one function. */
export class Job extends Unit {
  constructor(
    private readonly name: string,
    { from, fields, ...options }: JobOptions,
    sources?: Sources,
  ) {
    if (typeof from === 'function' || (from && typeof from === 'string') || asScope(from))
      warnIgnored('job', 'a "from" that is no object of headers', '{ from: inject() }');
    // The carrier may be a whole message, which the unit should not keep alive.
    const inbound = from ? extract(carrierReader(from), options.idHeader ?? REQUEST_ID_HEADER) : {};
    const kind = inbound.parent ? SpanKind.Consumer : SpanKind.Internal;
    const tracerSpan = openTracerSpan(name, kind, inbound.parent, inbound.tracestate);
    super(options, { ...sources, inbound, tracerSpan, logLevel: options.logLevel });
    if (fields) this.scope.bind(fields);
  }

  finish(thrown?: Thrown): void {
    this.endAs(thrown ? 'error' : 'ok', thrown ? 'error' : 'info', thrown);
  }

  override abandon(): void {
    this.endAs('aborted', 'warn', undefined);
  }

  private endAs(outcome: Outcome, level: Level, thrown: Thrown | undefined): void {
    const own = { log_type: 'job', name: this.name };
    this.end({ subject: 'job', outcome, level, own, thrown, isCancelled: outcome === 'aborted' });
  }
}

type Work<T> = (ctx: Context) => T;

/**
 * Runs `fn` as a unit of work outside HTTP, with its own IDs and one summary at its end.
 * Returns or rethrows what `fn` does.
 *
 * @example
 * await job('nightly import', () => importOrders());
 */
export function job<T>(name: string, fn: Work<T>): Settled<T>;
/**
 * Runs `fn` as a unit of work outside HTTP, with its own IDs and one summary at its end.
 * Returns or rethrows what `fn` does.
 *
 * @example
 * await job('send receipt', { from: message.headers }, () => sendReceipt(message.body));
 */
export function job<T>(name: string, options: JobOptions, fn: Work<T>): Settled<T>;
export function job<T>(name: string, second: JobOptions | Work<T>, third?: Work<T>): Settled<T> {
  const [options = {}, fn] = typeof second === 'function' ? [undefined, second] : [second, third];
  check("a job's name", name, STRING);
  checkOptions('job', options, JOB_RULES);
  check('the last argument of job', fn, FUNCTION);
  if (fn === second && isObject(third))
    warnIgnored('job', 'the options after its function', 'job(name, options, fn)');
  const unit = new Job(name, options);
  return unit.run(fn as Work<T>, (thrown) => unit.finish(thrown));
}
