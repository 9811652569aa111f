import { isHeadName, isIdName, LEVEL, MESSAGE, SPLAT, type Info } from '../record';
import { isRecord, put } from '../values/data';
import type { ArgumentShape, Line } from '../line';

// Formats and transports get masked data only. This puts it where winston's ecosystem looks.

/** What winston's `splat()` would fill. A message that still has one is not to be filled again. */
const PLACEHOLDER = /%[scdjifoO%]/;
const hasPlaceholder = (text: string): boolean => text.includes('%') && PLACEHOLDER.test(text);
const ERROR_PARTS = ['name', 'message', 'stack', 'cause'];

function define(target: object, name: string | symbol, value: unknown, enumerable = false): void {
  Object.defineProperty(target, name, { value, enumerable, writable: true, configurable: true });
}

const hasStack = (value: unknown): value is Record<string, unknown> & { stack: string } =>
  isRecord(value) && typeof value.stack === 'string';

/** An error with the properties of `data`. Those that `isListed` are enumerable. */
function errorFrom(data: object, type: unknown, isListed: (name: string) => boolean): Error {
  const error = Object.create(Error.prototype) as Error;
  if (typeof type === 'function') define(error, 'constructor', type);
  for (const [name, value] of Object.entries(data)) {
    const isCause = name === 'cause' && hasStack(value);
    define(error, name, isCause ? errorFrom(value, undefined, () => true) : value, isListed(name));
  }
  return error;
}

/**
 * Gives the record a property that follows its fields, so that what a format removes from those is
 * gone here too. It is an accessor until a format assigns a value of its own.
 */
function defineGetter(
  info: Info,
  name: string | symbol,
  get: () => unknown,
  enumerable: boolean,
): void {
  const set = (value: unknown): void => define(info, name, value, true);
  Object.defineProperty(info, name, { get, set, enumerable, configurable: true });
}

/** Puts a field, and those that follow it, behind the record's last field. */
function moveBehindLast(info: Info, first: string): void {
  const names = Object.keys(info);
  for (const name of names.slice(names.indexOf(first), -1)) {
    const value = info[name];
    delete info[name];
    put(info, name, value);
  }
}

export function hasStackGetter(info: Info): boolean {
  return Object.getOwnPropertyDescriptor(info, 'stack')?.get !== undefined;
}

function reviveErrors(
  info: Info,
  { argumentShape, errorClasses, json }: Line,
  isForFormat: boolean,
): void {
  const role = argumentShape.error;
  errorClasses?.forEach((type, name) => {
    const data = info[name];
    if (hasStack(data))
      put(
        info,
        name,
        errorFrom(data, type, () => true),
      );
  });
  const { error } = info;
  if (!role || !hasStack(error)) return;
  // Formats copy records, and only a listed stack survives that. A transport would send it twice.
  const stackOf = (): unknown => (hasStack(info.error) ? info.error.stack : undefined);
  if (!Object.hasOwn(info, 'stack')) {
    const isListed = isForFormat && role === 'argument';
    defineGetter(info, 'stack', stackOf, isListed);
    // `metadata()` deletes each field as it moves it, so it must come to the stack first.
    if (isListed) moveBehindLast(info, 'error');
  }
  if (role === 'argument') {
    // winston spreads such an error over the record, so a `printf` may name its `code`.
    const isMissing = (name: string): boolean => !ERROR_PARTS.includes(name) && !(name in info);
    const partOf = (name: string): unknown => (isRecord(info.error) ? info.error[name] : undefined);
    for (const name of isForFormat ? Object.keys(error).filter(isMissing) : [])
      defineGetter(info, name, () => partOf(name), false);
    return;
  }
  // In winston, the record of `logger.error(err)` is the error itself.
  const prototype = errorFrom(error, error.constructor, () => false);
  // Without a text, `errors()` would make the bare message the text of the line.
  define(prototype, MESSAGE, json);
  Object.setPrototypeOf(info, prototype);
}

/** The call's arguments before its fields. */
function leadingArguments(info: Info, { error: role, hasArgs }: ArgumentShape): unknown[] {
  const { error, args } = info;
  const splat: unknown[] = [];
  if (role && hasStack(error)) {
    // Formats copy what this error lists onto the record, or delete it from there.
    const isListed = (name: string): boolean =>
      !ERROR_PARTS.includes(name) && !Object.prototype.propertyIsEnumerable.call(info, name);
    splat.push(errorFrom(error, error.constructor, isListed));
  }
  // `splat()` copies each argument's properties onto the record.
  const withoutOwnNames = (arg: unknown): unknown =>
    isRecord(arg)
      ? Object.fromEntries(
          Object.entries(arg).filter(([name]) => !isHeadName(name) && !isIdName(name)),
        )
      : arg;
  if (hasArgs && Array.isArray(args)) splat.push(...args.map(withoutOwnNames));
  return splat;
}

/** The record's own fields of those names, apart from its head, if it has any. */
function pick(info: Info, names: readonly string[]): Record<string, unknown> | undefined {
  let fields: Record<string, unknown> | undefined;
  let at = 0;
  // The record mostly has them in the same order, and `for…in` reads them several times quicker.
  for (const name in info) {
    if (at === names.length) break;
    if (name !== names[at] || !Object.prototype.hasOwnProperty.call(info, name)) continue;
    at++;
    if (!isHeadName(name)) put((fields ??= {}), name, info[name]);
  }
  for (; at < names.length; at++) {
    const name = names[at] as string;
    if (!isHeadName(name) && Object.hasOwn(info, name)) put((fields ??= {}), name, info[name]);
  }
  return fields;
}

function splatOf(info: Info, shape: ArgumentShape): unknown[] {
  const fields = shape.fieldNames && pick(info, shape.fieldNames);
  const last = fields ? [fields] : [];
  return shape.error || shape.hasArgs ? [...leadingArguments(info, shape), ...last] : last;
}

/** A line as a winston record that shares nothing with any other. It takes `fields` over. */
export function toInfo(line: Line, fields: Info | undefined, isForFormat: boolean): Info {
  const { extras, json } = line;
  const info = fields ?? (JSON.parse(json) as Info);
  info[LEVEL] ??= line.level.name;
  if (line.errorClasses) reviveErrors(info, line, isForFormat);
  const { argumentShape: shape } = line;
  const hasSplat =
    (shape.error || shape.hasArgs || shape.fieldNames) && !hasPlaceholder(String(info.message));
  // A getter is slower to add, and only a format changes the fields that the splat must follow.
  if (hasSplat && isForFormat) defineGetter(info, SPLAT, () => splatOf(info, shape), true);
  else if (hasSplat) info[SPLAT] = splatOf(info, shape);
  return extras ? Object.assign(info, extras) : info;
}
