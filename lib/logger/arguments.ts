import type { Draft } from '../format/compose';
import { describeScalar } from '../values/built-ins';
import { isError } from '../values/kinds';
import { computationOf } from '../values/lazy';
import type { ValueRules } from '../values/rules';
import { read, unreadable } from '../values/reading';
import { isFieldSet } from '../values/substitute';
import { interpolate } from './interpolate';

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;

function resolveLazy(value: unknown): unknown {
  try {
    const compute = isScalar(value) ? undefined : computationOf(value as object);
    return compute ? compute() : value;
  } catch (thrown) {
    return unreadable(thrown);
  }
}

function messageOfError(error: unknown): string | undefined {
  if (!isError(error)) return undefined;
  const parts = [read(error, 'message'), read(error, 'name')];
  return parts.find((part): part is string => typeof part === 'string' && part !== '');
}

/** For a call with no message: `({ message })` as in winston, or `({ err })` as in pino. */
function findMessage(draft: Draft, error: unknown): void {
  const { fields } = draft;
  const given = fields && read(fields, 'message');
  draft.isMessageInFields = given !== undefined && isScalar(given);
  if (draft.isMessageInFields) draft.message = describeScalar(given);
  else {
    const inFields = fields ? [given, read(fields, 'error'), read(fields, 'err')] : [];
    draft.message = messageOfError([error, ...inFields].find(isError)) ?? '';
  }
}

/** Sorts a call's arguments into a message, fields, an error, and `args` for the rest. */
export function parseArguments(args: readonly unknown[], rules: ValueRules): Draft {
  const first = args[0];
  const second = args[1];
  const draft: Draft = { message: '', fields: undefined, isMessageInFields: false, own: undefined };
  // Nearly every call is a message with fields or an error, which come out the same below.
  if (typeof first === 'string' && args.length === 2 && !first.includes('%')) {
    draft.message = first;
    if (isError(second)) draft.own = { error: second };
    else if (isFieldSet(second, rules)) draft.fields = second;
    if (draft.own || draft.fields) return draft;
  }

  const rest = args.map(resolveLazy);
  let error: unknown;
  if (isError(rest[0])) error = rest.shift();
  else if (isFieldSet(rest[0], rules)) draft.fields = rest.shift() as object;
  else if (rest[0] == null && typeof rest[1] === 'string') rest.shift();

  // Only a first argument becomes the message without being a string.
  const isFirst = rest.length === args.length && rest.length > 0;
  const hasMessage = typeof rest[0] === 'string' || (isFirst && isScalar(rest[0]));
  const endsInFields = (): boolean => !draft.fields && isFieldSet(rest.at(-1), rules);
  if (hasMessage) {
    draft.message = describeScalar(rest.shift());
    if (rest.length > 0 && draft.message.includes('%'))
      draft.message = interpolate(draft.message, rest, endsInFields(), rules);
  }

  // An optional argument that was not given.
  while (rest.length > 0 && rest.at(-1) === undefined) rest.pop();
  const errorAt = error ? -1 : rest.findIndex(isError);
  if (errorAt >= 0) [error] = rest.splice(errorAt, 1);
  if (endsInFields()) draft.fields = rest.pop() as object;
  if (!hasMessage) findMessage(draft, error);
  if (error || rest.length > 0) draft.own = { args: rest.length > 0 ? rest : undefined, error };
  return draft;
}
