import type { Outcome } from '../work/step';

/** What was seen of a request by its end. They are the same facts in every protocol. */
export interface Facts {
  /** The status in the head that was sent, if one was. */
  readonly status: number | undefined;
  /** Whether all of the answer went out. */
  readonly isWhole: boolean;
  /** Whether the application had an error while the client was still there. */
  readonly hasThrown?: boolean;
  /** Whether a streamed body failed after the head. Some frameworks then end the answer cleanly. */
  readonly hasBodyFailed?: boolean;
  /** Whether the answer was a `text/event-stream`, which usually ends by the client leaving. */
  readonly isEventStream?: boolean;
}

export interface Judgement {
  readonly outcome: Outcome;
  /** `undefined` is the level of a success, which the option `levels` may set. */
  readonly level: 'error' | 'warn' | undefined;
}

/** Decides how a request went. docs/requests.md shows the same rules as a table. */
export function judge(facts: Facts): Judgement {
  const { status = 0, isWhole, hasThrown, hasBodyFailed, isEventStream } = facts;
  if (status >= 500 || hasBodyFailed || (hasThrown && !isWhole))
    return { outcome: 'error', level: 'error' };
  const outcome = isWhole ? 'ok' : 'aborted';
  const isUsualEnd = isWhole || (isEventStream && status > 0);
  return { outcome, level: isUsualEnd && status < 400 ? undefined : 'warn' };
}

export function isEventStream(contentType: unknown): boolean {
  return typeof contentType === 'string' && /^text\/event-stream\b/i.test(contentType);
}
