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
  // As in `log.info({ shelf: 4 })`, where winston's message is that object.
  const names = message === '' ? fieldNames.filter((name) => name in fields) : [];
  const given = Object.fromEntries(names.map((name) => [name, fields[name]]));
  return names[0] === undefined ? undefined : { added: JSON.stringify(given), sign: names[0] };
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

/** winston's `splat()` copies a string argument onto the record, a field for each character. */
const REFUSE_INDEXES: ProxyHandler<Info> = {
  set: (info, name, value) =>
    (typeof name === 'string' && /^\d+$/.test(name)) || Reflect.set(info, name, value),
};

function runOnce(transform: Transform, info: Info, line: Line): FormatRun | undefined {
  const before = Object.hasOwn(info, MESSAGE) ? info[MESSAGE] : undefined;
  const given = line.argumentShape.hasArgs ? new Proxy(info, REFUSE_INDEXES) : info;
  const returned = requireSync(transform(given));
  if (!returned) return undefined;
  const result = typeof returned === 'object' && returned !== given ? returned : info;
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
 * message. So a format runs twice for one line: the first whose reason its text leaves out.
 */
export function runFormat(
  format: Format,
  line: Line,
  makeInfo: () => Info,
  transform: Transform = (info) => format.transform(info, format.options),
): FormatRun | undefined {
  const info = makeInfo();
  const reason = reasonIn(info, line);
  const isKnown = reason !== undefined && leaveReasonsOut.has(format);
  let run = isKnown ? runWithReason(transform, info, line, reason) : runOnce(transform, info, line);
  // A format that has removed or changed the error does not want it shown.
  const lacksReason =
    reason !== undefined &&
    !isKnown &&
    run?.text !== undefined &&
    !shows(run.text, reason.sign) &&
    reasonIn(fieldsOf(run.result), line)?.added === reason.added;
  if (lacksReason) {
    leaveReasonsOut.add(format);
    run = runWithReason(transform, makeInfo(), line, reason);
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
