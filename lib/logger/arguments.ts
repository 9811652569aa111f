import { CALL, type Call } from '../format/call';
import { LEVELS, type Level } from '../levels';
import { LEVEL, type Info } from '../record';
import { describeScalar } from '../values/built-ins';
import { put } from '../values/data';
import { disown, isError } from '../values/kinds';
import { computationOf } from '../values/lazy';
import { TRUNCATED_KEY } from '../values/limits';
import { MASK } from '../values/masking/names';
import { read, unreadable } from '../values/reading';
import { fieldSetOf, isBareLiteral, isFieldSet } from '../values/substitute';
import { interpolate } from './interpolate';

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;

function resolveLazy(value: unknown): unknown {
  try {
    const compute = isScalar(value) ? undefined : computationOf(value as object);
    return compute ? disown(compute()) : value;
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
function findMessage(call: Call, error: unknown): string {
  const { fields } = call;
  const given = fields && read(fields, 'message');
  call.isMessageInFields = given !== undefined && isScalar(given);
  if (call.isMessageInFields) return describeScalar(given);
  const inFields = fields ? [given, read(fields, 'error'), read(fields, 'err')] : [];
  return messageOfError([error, ...inFields].find(isError)) ?? '';
}

/** Returns the message, and gives `call` the fields, an error, and `args` for the rest. */
export function sortArguments(call: Call, args: readonly unknown[]): string {
  const { rules } = call;
  const first = args[0];
  const second = args[1];
  // Nearly every call is a message, with or without fields. These come out the same below.
  if (typeof first === 'string' && args.length <= 2) {
    if (args.length === 1) return first;
    if (isBareLiteral(second) && !first.includes('%')) {
      call.fields = second;
      return first;
    }
  }

  const rest = args.map(resolveLazy);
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

  if (message && isScalar(rest[0]) && rules.isLabelOf(message, rest[0])) rest[0] = MASK;

  // An optional argument that was not given.
  while (rest.length > 0 && rest.at(-1) === undefined) rest.pop();
  const errorAt = error ? -1 : rest.findIndex(isError);
  if (errorAt >= 0) [error] = rest.splice(errorAt, 1);
  if (endsInFields()) fields = rest.pop() as object;
  call.fields = fields && fieldSetOf(fields, rules);
  if (!hasMessage && !error && call.fields) {
    // winston's `{ message: error }`.
    error = [read(call.fields, 'message')].find(isError);
  }
  call.isErrorAlone = error !== undefined && !hasMessage;
  if (error || rest.length > 0) call.own = { args: rest.length > 0 ? rest : undefined, error };
  return message ?? findMessage(call, error);
}

function copyFields(record: Info, fields: object, call: Call): void {
  let room = call.rules.limits.entries;
  for (const name in fields) {
    if (!Object.prototype.hasOwnProperty.call(fields, name) || --room < 0) continue;
    if (name === 'message' && call.isMessageInFields) continue;
    let value: unknown;
    try {
      // Reading it here, and not through `read`, lets the engine use what the loop knows.
      value = (fields as Record<string, unknown>)[name];
    } catch (thrown) {
      value = unreadable(thrown);
    }
    if (value === undefined) continue;
    const isTaken = name === 'level' || name === 'message' || name === '__proto__';
    if (isTaken || call.owns(name)) put((call.displaced ??= {}), name, value);
    else record[name] = value;
  }
  if (room < 0) record[TRUNCATED_KEY] = `${-room} more fields`;
}

/** An ordinary winston record, new for each call: the child's fields, the call's, the line's own. */
export function recordOf(call: Call, message: string): Info {
  const { child, fields, own } = call;
  const level = LEVELS[call.severity] as Level;
  const record: Info = { level, message, [LEVEL]: level, [CALL]: call };
  if (child.fields.size > 0) {
    for (const [name, value] of child.fields)
      if (name !== 'level' && name !== 'message') put(record, name, value);
  }
  try {
    if (fields) copyFields(record, fields, call);
  } catch (thrown) {
    record.fields = unreadable(thrown);
    call.fields = undefined;
  }
  if (own) for (const name in own) if (own[name] !== undefined) record[name] = own[name];
  return record;
}
