import { requireSync } from '../faults';
import type { Line } from '../line';
import { MESSAGE, type Format, type Info } from '../record';
import { isRecord, type Data, type DataRecord } from '../values/data';
import { guardRendered } from '../values/guard';
import { withoutColours } from '../values/text';
import { toInfo } from './winston-info';

// Runs a user's winston format, a logger's or a transport's. Most `printf` formats name only the
// time, the level and the message. Their text must still say why a call failed, as it does under
// winston, and which request a summary is about.

export interface FormatRun {
  /** What the format was given. */
  readonly info: Info;
  readonly result: Info;
  /** The text that the format rendered, made safe, if it rendered one. */
  readonly text: string | undefined;
}

type Transform = (info: Info) => ReturnType<Format['transform']>;

/** The formats whose text has been seen to leave a reason out. */
const leaveReasonsOut = new WeakSet<Format>();

/** What winston has in a record's message, and our line has in its fields. */
interface Reason {
  /** As it follows the message. */
  readonly added: string;
  /** A part of it, which a text has if it shows the reason in any form. */
  readonly sign: string;
  /** Whether it is made of fields, which a format may remove or mask by their names. */
  readonly isOfFields?: true;
}

function reasonIn(fields: Info | DataRecord, { argumentShape }: Line): Reason | undefined {
  const { error: role, fieldNames = [] } = argumentShape;
  const { message, field_message: other } = fields;
  const error = role === 'argument' && isRecord(fields.error) ? fields.error : undefined;
  const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';
  if ((fields.exception ?? fields.rejection) === true && isText(error?.stack))
    return { added: `\n${error.stack}`, sign: error.stack.split('\n').at(-1)?.trim() ?? '' };
  const said = error ? error.message : fieldNames.includes('message') && other;
  if (isText(said)) return { added: ` ${said}`, sign: said };
  if (message !== '') return undefined;
  // As in `log.info({ shelf: 4 })` or `log.info(list)`, where winston's message is that value.
  const names = [...fieldNames, ...(argumentShape.hasArgs ? ['args'] : [])]
    .map((name) => (name === 'message' ? 'field_message' : name))
    .filter((name) => name in fields);
  const added = JSON.stringify(Object.fromEntries(names.map((name) => [name, fields[name]])));
  return names[0] === undefined ? undefined : { added, sign: names[0], isOfFields: true };
}

/** A result's fields, also where `metadata()` has moved them. */
function fieldsOf(result: Info): DataRecord {
  return { ...(isRecord(result.metadata) && result.metadata), ...result } as DataRecord;
}

/** Whether `text` has `part`, as it is or escaped. */
function shows(text: string, part: string): boolean {
  const [firstWords = ''] = /^[^\n"'\\]*/.exec(part) ?? [];
  return text.includes(firstWords || part) || text.includes(JSON.stringify(part).slice(1, -1));
}

const REFUSE_INDEXES: ProxyHandler<object> = {
  set: (prototype, name, value, info) =>
    (typeof name === 'string' && /^\d+$/.test(name)) || Reflect.set(prototype, name, value, info),
};

/**
 * winston's `splat()` copies a string argument onto the record, a field for each character. The
 * guard is on the prototype, because `structuredClone` refuses a record that is a proxy.
 */
function withoutCharacterFields(transform: Transform, info: Info): ReturnType<Transform> {
  const prototype = Object.getPrototypeOf(info) as object;
  Object.setPrototypeOf(info, new Proxy(prototype, REFUSE_INDEXES));
  try {
    return transform(info);
  } finally {
    Reflect.setPrototypeOf(info, prototype);
  }
}

function runOnce(transform: Transform, info: Info, line: Line): FormatRun | undefined {
  const before = Object.hasOwn(info, MESSAGE) ? info[MESSAGE] : undefined;
  const returned = requireSync(
    line.argumentShape.hasArgs ? withoutCharacterFields(transform, info) : transform(info),
  );
  if (!returned) return undefined;
  const result = typeof returned === 'object' ? returned : info;
  const text = result[MESSAGE];
  // The record of a lone error inherits the JSON as its text, and `errors()` copies that.
  const isInherited =
    text === line.json && line.argumentShape.error === 'alone' && !Object.hasOwn(info, MESSAGE);
  const isRendered = typeof text === 'string' && text !== before && !isInherited;
  return { info, result, text: isRendered ? text : undefined };
}

/** Runs the format with the reason in the message, as winston would, and then takes it out again. */
function runWithReason(
  transform: Transform,
  info: Info,
  line: Line,
  { added }: Reason,
): FormatRun | undefined {
  info.message = `${String(info.message)}${added}`;
  const run = runOnce(transform, info, line);
  const { message } = run?.result ?? {};
  const at = typeof message === 'string' ? message.lastIndexOf(added) : -1;
  if (run && at !== -1)
    run.result.message =
      (message as string).slice(0, at) + (message as string).slice(at + added.length);
  return run;
}

const IS_JSON = /^\s*\{\s*"/;
const textOf = (value: Data | undefined): string =>
  typeof value === 'object' ? '' : String(value ?? '');

/** Adds `GET /shelves 409 3 ms` after the message of a closing line, if the text has none of it. */
function withHeadline(text: string, result: Info): string {
  const {
    message,
    log_type: type,
    method,
    path,
    url,
    name,
    status_code,
    duration_ms,
  } = fieldsOf(result);
  const target = type === 'access' ? path : url;
  const subject = target === undefined ? name : `${textOf(method)} ${textOf(target)}`;
  if (typeof subject !== 'string' || typeof message !== 'string' || IS_JSON.test(text)) return text;
  const words = withoutColours(message).trim();
  const at = text.lastIndexOf(words);
  const isShown =
    target === undefined
      ? text.includes(subject)
      : [method, target].every((each) => text.includes(textOf(each)));
  if (at === -1 || isShown) return text;
  const duration = typeof duration_ms === 'number' ? `${Math.round(duration_ms)} ms` : '';
  const headline = [subject, textOf(status_code), duration].filter(Boolean).join(' ');
  return `${text.slice(0, at + words.length)} ${headline}${text.slice(at + words.length)}`;
}

/**
 * Gives `undefined` if the format drops the line. It throws what the format throws. `makeInfo` gives
 * a new record for the line each time.
 *
 * The reason goes through the format, and is not added to its text, because a format may mask the
 * message. So a format runs twice for one line: the first whose reason its text leaves out. It
 * does so too for a line that has no message, whose fields it must see before they become one.
 */
export function runFormat(
  format: Format,
  line: Line,
  makeInfo: () => Info,
  transform: Transform = (info) => format.transform(info, format.options),
): FormatRun | undefined {
  const info = makeInfo();
  const reason = reasonIn(info, line);
  const isKnown = reason !== undefined && !reason.isOfFields && leaveReasonsOut.has(format);
  let run = isKnown ? runWithReason(transform, info, line, reason) : runOnce(transform, info, line);
  if (reason && !isKnown && run?.text !== undefined && !shows(run.text, reason.sign)) {
    // A format that has removed or changed the error does not want it shown.
    const left = reasonIn(fieldsOf(run.result), line);
    if (left && (reason.isOfFields ? !shows(run.text, left.sign) : left.added === reason.added)) {
      leaveReasonsOut.add(format);
      // A format that drops repeats takes the second run for one.
      run = runWithReason(transform, makeInfo(), line, left) ?? run;
    }
  }
  if (run?.text === undefined) return run;
  const text = line.argumentShape.isClosing ? withHeadline(run.text, run.result) : run.text;
  return { ...run, text: guardRendered(text, line.logged) };
}

/** A transport's record, after its own format. `undefined` if that drops it. It may throw. */
export function infoForTransport(line: Line, record?: Info, format?: Format): Info | undefined {
  if (!format) return withText(toInfo(line, record, false), line.text);
  const records = [record];
  const run = runFormat(format, line, () => withText(toInfo(line, records.pop(), true), line.text));
  return run?.text === undefined ? run?.result : withText(run.result, run.text);
}

function withText(info: Info, text: string): Info {
  info[MESSAGE] = text;
  return info;
}
