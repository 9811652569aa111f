import { performance } from 'node:perf_hooks';
import { keys } from '../context/key';
import type { Scope } from '../context/scope';
import { enter, runIn, runInScope, type Settled } from '../context/store';
import type { TracerSpan } from '../tracers/tracer';
import { isThenable } from '../values/kinds';
import { Capped } from './capped';
import { isRedirect } from './thrown-answer';

export type Outcome = 'ok' | 'error' | 'aborted';

/** What was thrown. It is boxed, because anything can be, `undefined` too. */
export interface Thrown {
  readonly error: unknown;
}

const MOST_CALLS = 100;
const VERBS = { ok: 'completed', error: 'failed', aborted: 'aborted' } as const;

export function closingMessage(subject: string, outcome: Outcome): string {
  return `${subject} ${VERBS[outcome]}`;
}

/** What spans and units share: a context of their own, a clock, and one closing line. */
export abstract class Step {
  abstract readonly scope: Scope;
  protected abstract readonly tracerSpan: TracerSpan | undefined;
  isOver = false;
  protected endedAt = Infinity;
  private readonly startedAt: number;
  private callIds: Capped<string> | undefined;

  /** It goes on with the clock and the calls of `previous`. */
  constructor(previous?: Step) {
    this.startedAt = previous?.startedAt ?? performance.now();
    this.callIds = previous?.callIds;
  }

  /** Names and describes this step's span in the tracer. It is missing where there is none to describe. */
  get describe(): TracerSpan['describe'] {
    return this.tracerSpan?.describe;
  }

  /** Notes the parent ID of an outgoing call, which links the callee's lines to this step. */
  noteCall(spanId: string): void {
    (this.callIds ??= new Capped(MOST_CALLS)).add(spanId);
  }

  /** Calls `fn` with this step's span in the tracer active, if it has one. */
  activate<T>(fn: () => T): T {
    return this.tracerSpan ? this.tracerSpan.activate(fn) : fn();
  }

  /** Calls `fn` in this step's context. */
  enter<T>(fn: () => T): T {
    return this.activate(() => enter(this.scope, fn));
  }

  /** Runs `fn` as this step, and calls `end` once when it has returned or thrown. */
  run<T>(fn: (scope: Scope) => T, end: (thrown?: Thrown) => void): Settled<T> {
    const fail = (error: unknown): never => {
      end(isRedirect(error) ? undefined : { error });
      throw error;
    };
    const succeed = <V>(value: V): V => {
      end();
      return value;
    };
    let result: Settled<T>;
    try {
      result = this.activate(() => runIn(this.scope, fn));
    } catch (error) {
      return fail(error);
    }
    return isThenable(result) ? (result.then(succeed, fail) as Settled<T>) : succeed(result);
  }

  /** Ends the step. `write` runs in its context, and gets the fields that close it. */
  protected close(
    outcome: Outcome,
    own: Record<string, unknown>,
    write: (own: Record<string, unknown> & { duration_ms: number }) => void,
  ): void {
    this.isOver = true;
    this.endedAt = performance.now();
    own.outcome = outcome;
    own.duration_ms = Math.round((this.endedAt - this.startedAt) * 1000) / 1000;
    const parentId = this.scope.get(keys.parentSpanId);
    if (parentId !== undefined) own.parent_span_id = parentId;
    if (this.callIds) own.call_ids = this.callIds.toArray();
    this.activate(() => runInScope(this.scope, write, own as Parameters<typeof write>[0]));
    this.tracerSpan?.end?.(outcome === 'error');
  }
}

/** The value of the field `error`. A field that is `undefined` would not be written. */
export function errorField({ error }: Thrown): unknown {
  return error === undefined ? 'undefined' : error;
}
