import type { Snapshot } from '../context/snapshot';
import type { LineLevel } from '../levels';
import { LEVEL, type Info } from '../record';
import { put } from '../values/data';
import { TRUNCATED_KEY } from '../values/limits';
import { read, unreadable } from '../values/reading';
import type { ValueRules } from '../conversion/rules';
import type { Memo } from './field-encoder';

/** What a log call said. Its values are still as they were logged: nothing in it is masked. */
export interface Entry {
  readonly level: LineLevel;
  readonly message: string;
  /** The object of fields that the call was given. */
  readonly fields: object | undefined;
  /** The fields that belong to the line itself, such as `error`, `args` and `outcome`. */
  readonly lineFields: Readonly<Record<string, unknown>> | undefined;
  /** The configured fields, `defaultMeta` and the child's. */
  readonly loggerFields: Snapshot;
  /** How its logger masks and limits values. */
  readonly rules: ValueRules;
  /** As in `log.info({ message })`. */
  readonly isMessageInFields?: boolean;
  /** As in `log.error(err)`. */
  readonly isErrorAlone?: boolean;
  /** Whether the context's fields beat the call's. */
  readonly isStrict?: boolean;
  /** An audit line, or one that ends a unit or a span. */
  readonly kind?: 'audit' | 'closing';
  /** For a line that is made more than once, so that a `lazy` in it runs once. */
  readonly memo?: Memo;
}

export function isLineField({ lineFields }: Entry, name: string): boolean {
  return (
    lineFields !== undefined && lineFields[name] !== undefined && Object.hasOwn(lineFields, name)
  );
}

/** Whether a record needs this name for something else, so that the call's field cannot have it. */
function isTaken(entry: Entry, name: string): boolean {
  return name === 'level' || name === 'message' || name === '__proto__' || isLineField(entry, name);
}

/** The names of the call's fields, as far as the limit. Never throws. */
export function fieldNamesOf({ fields, rules }: Entry): string[] | undefined {
  try {
    const names = fields && Object.keys(fields);
    const most = rules.limits.entries;
    return names && names.length > most ? names.slice(0, most) : names;
  } catch {
    return undefined;
  }
}

function copyFields(record: Info, fields: object, entry: Entry): void {
  let room = entry.rules.limits.entries;
  for (const name in fields) {
    if (!Object.prototype.hasOwnProperty.call(fields, name) || --room < 0) continue;
    if (isTaken(entry, name)) continue;
    let value: unknown;
    try {
      // Reading it here, and not through `read`, lets the engine use what the loop knows.
      value = (fields as Record<string, unknown>)[name];
    } catch (thrown) {
      value = unreadable(thrown);
    }
    if (value !== undefined) record[name] = value;
  }
  if (room < 0) record[TRUNCATED_KEY] = `${-room} more fields`;
}

/** An ordinary winston record, new for each call: the logger's fields, the call's and the line's. */
export function recordOf(entry: Entry): Info {
  const { loggerFields, fields, lineFields } = entry;
  const level = entry.level.name;
  const record: Info = { level, message: entry.message, [LEVEL]: level };
  if (loggerFields.fields.size > 0) {
    for (const [name, value] of loggerFields.fields)
      if (name !== 'level' && name !== 'message') put(record, name, value);
  }
  try {
    if (fields) copyFields(record, fields, entry);
  } catch (thrown) {
    record.fields = unreadable(thrown);
  }
  if (lineFields)
    for (const name in lineFields)
      if (lineFields[name] !== undefined) record[name] = lineFields[name];
  return record;
}

function mayHaveTakenNames({ fields, lineFields }: Entry): boolean {
  if (!fields) return false;
  try {
    return (
      lineFields !== undefined ||
      'level' in fields ||
      'message' in fields ||
      Object.hasOwn(fields, '__proto__')
    );
  } catch {
    return true;
  }
}

/** The call's fields that its record had no place for, such as one named `level`. */
export function displacedFieldsOf(
  entry: Entry,
  names = mayHaveTakenNames(entry) ? fieldNamesOf(entry) : undefined,
): [name: string, value: unknown][] | undefined {
  if (!names?.some((name) => isTaken(entry, name))) return undefined;
  const displaced = names
    .filter((name) => isTaken(entry, name) && !(name === 'message' && entry.isMessageInFields))
    .map((name): [string, unknown] => [name, read(entry.fields as object, name)])
    .filter(([, value]) => value !== undefined);
  return displaced.length > 0 ? displaced : undefined;
}
