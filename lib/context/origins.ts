import { processWide } from '../process-wide';
import { read, readInto } from '../values/reading';
import type { FieldValues } from './fields';
import type { Scope } from './scope';

interface Origin {
  /** The innermost context that the error left. */
  readonly scope: Scope;
  /** The depth of the context that the error has come up to. */
  readonly reached: number;
}

interface History {
  /**
   * By the family that the error came up into. One error object can fail many requests, as a
   * cached rejection does, and none of them may be shown another's fields.
   */
  readonly origins: WeakMap<object, Origin>;
  latest?: Scope;
  annotations?: Map<string, unknown>;
}

const MOST_RELATIVES = 32;
const histories = processWide('errors', () => new WeakMap<object, History>());

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function historyOf(error: object): History {
  let history = histories.get(error);
  if (!history) histories.set(error, (history = { origins: new WeakMap() }));
  return history;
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
  return found.slice(1);
}

/** Notes that `error` left `scope` on its way up to `caller`. The error is not changed. */
export function rememberOrigin(error: unknown, scope: Scope, caller: Scope): void {
  if (!isObject(error) || scope.isBackground) return;
  const history = historyOf(error);
  const earlier = history.origins.get(scope.family);
  history.latest = earlier && earlier.reached >= scope.depth ? earlier.scope : scope;
  history.origins.set(caller.family, { scope: history.latest, reached: caller.depth });
  if (caller.family === scope.family) return;
  for (const relative of relativesOf(error)) {
    const origins = histories.get(relative)?.origins;
    const origin = origins?.get(scope.family);
    if (origin) origins?.set(caller.family, { scope: origin.scope, reached: caller.depth });
  }
}

/** The context that `error` came from, as far as code running in `viewer` may know. */
export function originOf(error: unknown, viewer: Scope): Scope | undefined {
  const history = isObject(error) ? histories.get(error) : undefined;
  return viewer.isBackground ? history?.latest : history?.origins.get(viewer.family)?.scope;
}

/** The fields for `error.context`: its origin's that the line lacks, and its annotations. */
export function errorContext(
  error: object,
  viewer: Scope,
  lineHas: (name: string, value: unknown) => boolean,
): object | undefined {
  const history = histories.get(error);
  if (!history) return undefined;
  const origin = [...(originOf(error, viewer)?.snapshot.fields ?? [])];
  const lacking = origin.filter(([name, value]) => !lineHas(name, value));
  const fields = [...lacking, ...(history.annotations ?? [])];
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
    readInto((historyOf(error).annotations ??= new Map<string, unknown>()), fields);
  }
  return error;
}
