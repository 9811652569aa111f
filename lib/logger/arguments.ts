import { types } from 'node:util';
import type { Entry } from '../format/entry';
import { describeScalar } from '../conversion/built-ins';
import { ignoreRejection, isError } from '../values/kinds';
import { computationOf } from '../values/lazy';
import { read, unreadable } from '../values/reading';
import type { ValueRules } from '../conversion/rules';
import { fieldSetOf, isBareLiteral, isFieldSet } from '../conversion/substitute';
import { interpolate } from './interpolate';

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;

function resolveLazy(value: unknown): unknown {
  try {
    const compute = isScalar(value) ? undefined : computationOf(value as object);
    return compute ? ignoreRejection(compute()) : value;
  } catch (thrown) {
    return unreadable(thrown);
  }
}

function messageOfError(error: unknown): string | undefined {
  if (!isError(error)) return undefined;
  const parts = [read(error, 'message'), read(error, 'name')];
  return parts.find((part): part is string => typeof part === 'string' && part !== '');
}

/** For a call with no message, as in pino's `({ err })`. */
function messageOfErrorIn(fields: object | undefined, error: unknown, given: unknown): string {
  const inFields = fields ? [given, read(fields, 'error'), read(fields, 'err')] : [];
  return messageOfError([error, ...inFields].find(isError)) ?? '';
}

/** What a call's arguments mean. Its `lineFields` are an error, and `args` for what is left over. */
export type SortedArguments = Pick<
  Entry,
  'message' | 'fields' | 'lineFields' | 'isMessageInFields' | 'isErrorAlone'
>;

export function sortArguments(args: readonly unknown[], rules: ValueRules): SortedArguments {
  const first = args[0];
  const second = args[1];
  // Nearly every call is a message, alone or with fields or an error. These come out the same below.
  if (typeof first !== 'string') return sortAnyArguments(args, rules);
  const isPair = args.length === 2 && !first.includes('%');
  const fields = isPair && isBareLiteral(second) ? second : undefined;
  const hasError = isPair && !fields && types.isNativeError(second);
  if (!fields && !hasError && args.length > 1) return sortAnyArguments(args, rules);
  return {
    message: first,
    fields,
    lineFields: hasError ? { args: undefined, error: second } : undefined,
    isMessageInFields: false,
    isErrorAlone: false,
  };
}

/** Masks each argument that comes after a label, as in `('user:', name, 'password:', password)`. */
function maskAfterLabels(args: readonly unknown[], { masker }: ValueRules): unknown[] {
  let before: unknown;
  return args.map((value) => (before = masker.argument(before, value)));
}

function sortAnyArguments(args: readonly unknown[], rules: ValueRules): SortedArguments {
  let rest = args.map(resolveLazy);
  let error: unknown;
  let fields: object | undefined;
  if (isError(rest[0])) error = rest.shift();
  else if (isFieldSet(rest[0], rules)) fields = rest.shift() as object;
  else if (rest[0] == null && typeof rest[1] === 'string') rest.shift();

  // Only a first argument becomes the message without being a string.
  const isFirst = rest.length === args.length && rest.length > 0;
  const hasMessage = typeof rest[0] === 'string' || (isFirst && isScalar(rest[0]));
  const endsInFields = (): boolean => !fields && isFieldSet(rest.at(-1), rules);
  let message = hasMessage ? describeScalar(rest.shift()) : undefined;
  if (rest.length > 0 && message?.includes('%'))
    message = interpolate(message, rest, endsInFields(), rules);

  rest = maskAfterLabels([message, ...rest], rules).slice(1);

  // An optional argument that was not given.
  while (rest.length > 0 && rest.at(-1) === undefined) rest.pop();
  const errorAt = error ? -1 : rest.findIndex(isError);
  if (errorAt >= 0) [error] = rest.splice(errorAt, 1);
  if (endsInFields()) fields = rest.pop() as object;
  fields &&= fieldSetOf(fields, rules);

  // winston's `({ message })`, in which the message may be an error.
  const given = hasMessage ? undefined : fields && read(fields, 'message');
  if (!error && isError(given)) error = given;
  const isMessageInFields = given !== undefined && isScalar(given);
  message ??= isMessageInFields ? describeScalar(given) : messageOfErrorIn(fields, error, given);
  const lineFields =
    error || rest.length > 0 ? { args: rest.length > 0 ? rest : undefined, error } : undefined;
  return {
    message,
    fields,
    lineFields,
    isMessageInFields,
    isErrorAlone: error !== undefined && !hasMessage,
  };
}
