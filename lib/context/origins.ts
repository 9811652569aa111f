import { warnIgnored } from '../faults';
import { setImmediate, setTimeout } from 'node:timers';
import { processWide } from '../process-wide';
import { isIdName } from '../record';
import { read } from '../values/reading';
import { eachField } from '../conversion/substitute';
import type { FieldValues } from './fields';
import type { Scope } from './scope';
import { defaultRules } from './snapshot';
import { isObject } from '../values/kinds';

/** How an error came up into one family of contexts. */
interface Arrival {
  /** The innermost context that it left, or `undefined` once it has come from two. */
  readonly origin: Scope | undefined;
  /** The context that it has come up to. */
  readonly reached: Scope;
  readonly turn: Turn;
}

interface History {
  /**
   * By family. One error object can fail many requests, as a cached rejection does, and none of
   * them may be shown another's fields.
   */
  readonly arrivals: WeakMap<object, Arrival>;
  readonly annotations: Map<string, unknown>;
}

/** One turn of the event loop. */
interface Turn {
  isOver: boolean;
}

const MOST_RELATIVES = 32;
const histories = processWide('error histories', () => new WeakMap<object, History>());
let latestTurn: Turn = { isOver: true };

/** All code outside any context counts as one family. */
const familyOf = (scope: Scope): object => (scope.isBackground ? histories : scope.family);

function currentTurn(): Turn {
  if (!latestTurn.isOver) return latestTurn;
  const turn: Turn = { isOver: false };
  latestTurn = turn;
  const end = (): void => void (turn.isOver = true);
  setImmediate(end).unref();
  setTimeout(end).unref();
  return turn;
}

function historyOf(error: object): History {
  let history = histories.get(error);
  if (!history)
    histories.set(error, (history = { arrivals: new WeakMap(), annotations: new Map() }));
  return history;
}

function arrivalIn(scope: Scope, error: unknown): Arrival | undefined {
  return isObject(error) ? histories.get(error)?.arrivals.get(familyOf(scope)) : undefined;
}

function arrive(error: object, origin: Scope | undefined, reached: Scope): void {
  const earlier = arrivalIn(reached, error);
  const isOnlyOrigin = !earlier || earlier.origin === origin;
  const arrival = { origin: isOnlyOrigin ? origin : undefined, reached, turn: currentTurn() };
  historyOf(error).arrivals.set(familyOf(reached), arrival);
}

/** The errors that `error` wraps, through `cause` and `errors`. */
function relativesOf(error: object): object[] {
  const found = [error];
  for (const each of found) {
    const errors = read(each, 'errors');
    const inner: unknown[] = Array.isArray(errors) ? errors.slice(0, MOST_RELATIVES) : [];
    for (const relative of [read(each, 'cause'), ...inner]) {
      if (isObject(relative) && found.length < MOST_RELATIVES) found.push(relative);
    }
  }
  return found.filter((each) => each !== error);
}

/** Notes that `error` left `scope` on its way up to `caller`. The error is not changed. */
export function rememberOrigin(error: unknown, scope: Scope, caller: Scope): void {
  if (!isObject(error) || scope.isBackground) return;
  const innerOrigin = (each: object): Scope | undefined => {
    const inner = arrivalIn(scope, each);
    return inner?.reached === scope ? inner.origin : undefined;
  };
  arrive(error, innerOrigin(error) ?? scope, caller);
  for (const relative of relativesOf(error)) {
    const origin = innerOrigin(relative);
    // A cause that the caller also knows from elsewhere has come from two contexts.
    if (origin || arrivalIn(caller, relative)) arrive(relative, origin, caller);
  }
}

/**
 * The context that an uncaught error has just left. If it left one in an earlier turn, it was
 * thrown again since, by other code, and that origin is forgotten.
 */
export function originOfCrash(error: unknown, viewer: Scope): Scope | undefined {
  const arrival = arrivalIn(viewer, error);
  if (!arrival?.turn.isOver) return arrival?.origin;
  histories.get(error as object)?.arrivals.delete(familyOf(viewer));
  return undefined;
}

/**
 * Whether `viewer` is where an error has come up to, or around or just inside that. A context with
 * fields of its own is another branch of the work, which met the same error, such as a cached rejection.
 */
function isOnItsWay(viewer: Scope, reached: Scope): boolean {
  if (viewer === reached || viewer === viewer.family) return true;
  const { fields } = reached.snapshot;
  const isShared = ([name, value]: [string, unknown]): boolean =>
    isIdName(name) || Object.is(fields.get(name), value);
  return [...viewer.snapshot.fields].every(isShared);
}

/** The fields for `error.context`: its origin's that the line lacks, and its annotations. */
export function errorContext(
  error: object,
  viewer: Scope,
  lineHas: (name: string, value: unknown) => boolean,
): object | undefined {
  const history = histories.get(error);
  if (!history) return undefined;
  const arrival = arrivalIn(viewer, error);
  const isShown = arrival?.origin && isOnItsWay(viewer, arrival.reached);
  const origin = isShown ? [...arrival.origin.snapshot.fields] : [];
  const lacking = origin.filter(([name, value]) => !lineHas(name, value));
  const fields = [...lacking, ...history.annotations];
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

/**
 * Attaches fields to an error for whoever logs it later, without changing it. Returns the error.
 *
 * @example
 * throw annotate(error, { order_id: order.id });
 */
export function annotate<E>(error: E, fields: FieldValues): E {
  // It is called in `catch` blocks, where a second error would hide the first.
  if (isObject(error) && isObject(fields)) {
    const { annotations } = historyOf(error);
    eachField(fields, defaultRules(), (name, value) => annotations.set(name, value));
  } else if (fields && !isObject(fields)) {
    warnIgnored('annotate', `a ${typeof fields}`, 'annotate(error, { name: value })');
  }
  return error;
}
