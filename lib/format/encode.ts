import winston from 'winston';
import { LEVELS, type Level } from '../levels';
import { LEVEL, MESSAGE, type Format, type Info } from '../record';
import { Converter } from '../values/converter';
import type { DataRecord } from '../values/data';
import { read } from '../values/reading';
import type { ValueRules } from '../values/rules';
import { toJson } from '../values/text';
import { CALL, callOf, withCall, type Call } from './call';
import { now } from './clock';
import { fit } from './fit';
import { Members } from './members';
import { applyPrecedence } from './precedence';

function cleanMessage(message: unknown, rules: ValueRules): string {
  const data = new Converter(rules).field(rules.name('message'), message) ?? '';
  return typeof data === 'string' ? data : toJson(data);
}

/** Whether a field of the record only repeats one of the child's or the context's. */
function isRepeat(name: string, value: unknown, call: Call): boolean {
  const { child, context, fields } = call;
  if (!context.fields.has(name)) return Object.is(value, child.fields.get(name));
  if (!child.fields.has(name)) return Object.is(value, context.fields.get(name));
  // The record has the child's fields too, and those give way to the context's.
  const isGiven = call.owns(name) || (fields !== undefined && Object.is(read(fields, name), value));
  return !isGiven && Object.is(value, child.fields.get(name));
}

function overlaps({ child, context }: Call): boolean {
  if (child.fields.size === 0) return false;
  for (const name of child.fields.keys()) if (context.fields.has(name)) return true;
  return false;
}

const parse = (members: string): DataRecord => JSON.parse(`{${members.slice(1)}}`) as DataRecord;

function isTooLong(json: string, { limits }: ValueRules): boolean {
  return json.length * 3 > limits.lineBytes && Buffer.byteLength(json) > limits.lineBytes;
}

/** The JSON of a line whose parts cannot just be joined, because names clash or it is too long. */
function settle(head: DataRecord, parts: Parts, call: Call): string {
  const sources = {
    head,
    child: parse(parts.child),
    context: parse(parts.context),
    call: parse(parts.call),
    own: parse(parts.own),
  };
  const join = (message: unknown, fields: Iterable<[string, unknown]>): string => {
    let json = toJson({ ...head, message }).slice(0, -1);
    for (const [name, value] of fields) json += `,${toJson(name)}:${toJson(value)}`;
    return `${json}}`;
  };
  const fields = applyPrecedence(sources, call.isStrict);
  const json = join(head.message, fields);
  if (!isTooLong(json, call.rules)) return json;
  return join(...fit(head.message as string, fields, (name) => call.owns(name), call.rules.limits));
}

/** The members of a line's JSON, by where their fields came from. */
type Parts = Record<'child' | 'context' | 'call' | 'own', string>;

/** Symbols that others put on the record, as OpenTelemetry does for its transport. */
function foreignSymbols(record: Info): Partial<Info> | undefined {
  // Listing them is slow, and only a patch of `write` can have added one.
  if (!Object.hasOwn(winston.Logger.prototype, 'write')) return undefined;
  let symbols: Partial<Info> | undefined;
  for (const symbol of Object.getOwnPropertySymbols(record)) {
    if (symbol !== LEVEL && symbol !== CALL) (symbols ??= {})[symbol] = record[symbol];
  }
  return symbols;
}

/**
 * The one encoder. It reads every value of the record and the context, applies precedence, masking
 * and limits, and returns a new record whose text is the line's JSON. That record has the fields
 * only with `isRead`, as copying them is not free.
 */
export function encode(isRead: boolean): Format {
  return { transform: (record) => encodeRecord(record, isRead) };
}

function encodeRecord(record: Info, isRead: boolean): Info {
  const call = callOf(record);
  const { rules, child, context, displaced } = call;
  const moment = now();
  const { timestamp } = moment;
  const level = LEVELS[call.severity] as Level;
  const given = record.message;
  let isPlain = typeof given === 'string' && !rules.readsPaths && rules.isPlain(given);
  let message = isPlain ? (given as string) : cleanMessage(given, rules);

  let masked: Info | undefined;
  if (isRead) masked = { timestamp, level, message, [LEVEL]: level, [MESSAGE]: '' };
  const members = new Members(rules, masked, call, call.memo);
  const ofChild = members.ofSnapshot(child);
  const ofContext = members.ofSnapshot(context);
  let ofCall = '';
  let own = '';
  members.neighbours = record;
  let clashes = displaced !== undefined || overlaps(call);
  for (const name in record) {
    if (name === 'level' || name === 'message') continue;
    if (!Object.prototype.hasOwnProperty.call(record, name)) continue;
    const value = record[name];
    if (context.fields.has(name) || (child.fields.size > 0 && child.fields.has(name))) {
      if (isRepeat(name, value, call)) continue;
      clashes = true;
    }
    if (call.owns(name)) {
      // A huge field must not use up what an error needs.
      if (own === '') members.renewBudget();
      own += members.of(name, value);
    } else ofCall += members.of(name, value);
  }
  if (displaced) for (const field of Object.entries(displaced)) ofCall += members.of(...field);

  const quiet = members.withoutEchoes(message);
  if (quiet !== message) [message, isPlain, clashes] = [quiet, false, true];

  const head = moment.opening(call.severity) + (isPlain ? message + '"' : toJson(message).slice(1));
  let json = head + ofChild + ofContext + ofCall + own + '}';
  if (clashes || members.mayClash || isTooLong(json, rules)) {
    const parts = { child: ofChild, context: ofContext, call: ofCall, own };
    json = settle({ timestamp, level, message }, parts, call);
    masked &&= Object.assign(JSON.parse(json) as Info, { [LEVEL]: level });
  }

  call.json = call.logged = json;
  if (!masked) return { level, message, [MESSAGE]: json, [CALL]: call };
  call.errorClasses = members.errorClasses;
  call.extras = foreignSymbols(record);
  masked[MESSAGE] = json;
  return withCall(masked, call);
}
