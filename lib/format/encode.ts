import { errorContext } from '../context/origins';
import type { Snapshot } from '../context/snapshot';
import type { ArgumentShape, Line } from '../line';
import { LEVEL, MESSAGE, type Info } from '../record';
import { Converter, type ErrorContexts } from '../conversion/converter';
import { recordFrom } from '../conversion/json';
import type { DataRecord } from '../values/data';
import { read } from '../values/reading';
import type { ValueRules } from '../conversion/rules';
import { toJson } from '../values/text';
import { now } from './clock';
import type { LineContext } from './context';
import { displacedFieldsOf, fieldNamesOf, isLineField, type Entry } from './entry';
import { fit } from './fit';
import { FieldEncoder } from './field-encoder';
import { applyPrecedence } from './precedence';
import { isWritePatched } from './winston-hooks';

/** What each step of `finish` gives. */
export interface Formatted {
  readonly line: Line;
  /** The line's fields as masked data, where something will read them. It saves parsing the JSON. */
  readonly record: Info | undefined;
}

/** The members of a line's JSON, by where their fields came from. */
type Parts = Record<'logger' | 'context' | 'call' | 'line', string>;

const NO_ARGUMENTS: ArgumentShape = { error: undefined, hasArgs: false, fieldNames: undefined };

/** Gives each error in a line those fields of its origin that the line lacks. */
class OriginFields implements ErrorContexts {
  constructor(
    private readonly entry: Entry,
    private readonly context: LineContext,
  ) {}

  contextOf(error: object): object | undefined {
    const { loggerFields, fields } = this.entry;
    const { scope, snapshot } = this.context;
    const lineHas = (name: string, value: unknown): boolean =>
      [snapshot.fields.get(name), loggerFields.fields.get(name), fields && read(fields, name)].some(
        (present) => Object.is(present, value),
      );
    return errorContext(error, scope, lineHas);
  }
}

function cleanMessage(message: unknown, rules: ValueRules): string {
  const data = new Converter(rules).message(message) ?? '';
  return typeof data === 'string' ? data : toJson(data);
}

/** Whether a field of the record only repeats one of the logger's or the context's. */
function isRepeat(name: string, value: unknown, entry: Entry, context: Snapshot): boolean {
  const { loggerFields, fields } = entry;
  if (!context.fields.has(name)) return Object.is(value, loggerFields.fields.get(name));
  if (!loggerFields.fields.has(name)) return Object.is(value, context.fields.get(name));
  // The record has the logger's fields too, and those give way to the context's.
  const isGiven =
    isLineField(entry, name) || (fields !== undefined && Object.is(read(fields, name), value));
  return !isGiven && Object.is(value, loggerFields.fields.get(name));
}

function overlap(one: Snapshot, other: Snapshot): boolean {
  if (one.fields.size === 0) return false;
  for (const name of one.fields.keys()) if (other.fields.has(name)) return true;
  return false;
}

function isTooLong(json: string, { limits }: ValueRules): boolean {
  return json.length * 3 > limits.lineBytes && Buffer.byteLength(json) > limits.lineBytes;
}

/** The JSON of a line whose parts cannot just be joined, because names clash or it is too long. */
function mergeAndFit(head: DataRecord, parts: Parts, entry: Entry): string {
  const sources = {
    head,
    child: recordFrom(parts.logger),
    context: recordFrom(parts.context),
    call: recordFrom(parts.call),
    own: recordFrom(parts.line),
  };
  const join = (message: unknown, fields: Iterable<[string, unknown]>): string => {
    let json = toJson({ ...head, message }).slice(0, -1);
    for (const [name, value] of fields) json += `,${toJson(name)}:${toJson(value)}`;
    return `${json}}`;
  };
  const fields = applyPrecedence(sources, entry.isStrict ?? false);
  const json = join(head.message, fields);
  if (!isTooLong(json, entry.rules)) return json;
  const isFavoured = (name: string): boolean => isLineField(entry, name);
  return join(...fit(head.message as string, fields, isFavoured, entry.rules.limits));
}

/** Symbols that others put on the record, as OpenTelemetry does for its transport. */
function othersSymbols(record: Info): Partial<Info> | undefined {
  // Listing them is slow, and only a patch of `write` can have added one.
  if (!isWritePatched()) return undefined;
  let symbols: Partial<Info> | undefined;
  for (const symbol of Object.getOwnPropertySymbols(record))
    if (symbol !== LEVEL) (symbols ??= {})[symbol] = record[symbol];
  return symbols;
}

function argumentShapeOf(entry: Entry, fieldNames: string[] | undefined): ArgumentShape {
  const error = entry.isErrorAlone ? 'alone' : 'argument';
  return {
    error: isLineField(entry, 'error') ? error : undefined,
    hasArgs: isLineField(entry, 'args'),
    isClosing: entry.kind === 'closing',
    fieldNames,
  };
}

/**
 * The one encoder. It reads every value of the record and the context, and applies precedence,
 * masking and limits. `record` is the entry's, but a patch of winston may have changed it.
 * Only with `needsRecord` does the result have what formats and transports read, as that is not free.
 */
export function encode(
  record: Info,
  entry: Entry,
  context: LineContext,
  needsRecord: boolean,
): Formatted {
  const { rules, loggerFields, lineFields, level } = entry;
  const { snapshot } = context;
  const moment = now();
  const { timestamp } = moment;
  const given = record.message;
  let isPlain = typeof given === 'string' && rules.isPlainMessage(given);
  let message = isPlain ? (given as string) : cleanMessage(given, rules);

  let masked: Info | undefined;
  if (needsRecord)
    masked = { timestamp, level: level.name, message, [LEVEL]: level.name, [MESSAGE]: '' };
  const encoder = new FieldEncoder(rules, masked, new OriginFields(entry, context), entry.memo);
  const ofLogger = encoder.snapshot(loggerFields);
  const ofContext = encoder.snapshot(snapshot);
  let ofCall = '';
  let ofLine = '';
  encoder.siblings = record;
  encoder.lineFields = lineFields;
  const fieldNames = needsRecord ? fieldNamesOf(entry) : undefined;
  const displaced = displacedFieldsOf(entry, fieldNames);
  let clashes = displaced !== undefined || overlap(loggerFields, snapshot);
  for (const key in record) {
    if (key === 'level' || key === 'message') continue;
    if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
    const value = record[key];
    const name = rules.name(key);
    if (
      encoder.mayBeInSnapshot(name) &&
      (snapshot.fields.has(key) || loggerFields.fields.has(key))
    ) {
      if (isRepeat(key, value, entry, snapshot)) continue;
      clashes = true;
    }
    if (lineFields && (lineFields[key] === value || isLineField(entry, key))) {
      // A huge field must not use up what an error needs.
      if (ofLine === '') encoder.renewBudget();
      ofLine += encoder.field(name, value);
    } else ofCall += encoder.field(name, value);
  }
  if (displaced)
    for (const [key, value] of displaced) ofCall += encoder.field(rules.name(key), value);

  const quiet = encoder.maskSeenSecrets(message);
  if (quiet !== message) [message, isPlain, clashes] = [quiet, false, true];

  const head = moment.opening(level) + (isPlain ? message + '"' : toJson(message).slice(1));
  let json = head + ofLogger + ofContext + ofCall + ofLine + '}';
  if (clashes || encoder.mayClash || isTooLong(json, rules)) {
    const parts = { logger: ofLogger, context: ofContext, call: ofCall, line: ofLine };
    json = mergeAndFit({ timestamp, level: level.name, message }, parts, entry);
    masked &&= Object.assign(JSON.parse(json) as Info, { [LEVEL]: level.name });
  }

  if (masked) masked[MESSAGE] = json;
  const line: Line = {
    level,
    isAudit: entry.kind === 'audit',
    json,
    logged: json,
    text: json,
    styled: json,
    argumentShape: masked ? argumentShapeOf(entry, fieldNames) : NO_ARGUMENTS,
    errorClasses: encoder.errorClasses,
    extras: masked && othersSymbols(record),
  };
  return { line, record: masked };
}
