import winston from 'winston';
import { processWide, RELEASE } from '../process-wide';
import type { Info } from '../record';
import { onFirstUse } from '../values/first-use';
import { holderOf, isPlainObject, isObject } from '../values/kinds';

// Behind a slow transport, winston runs a format later, in the context of whatever drains its
// queue. So a note is taken when a record is written, and is at hand again while formats run on
// it. The record itself gets no mark, which formats such as `prettyPrint` would print.

/** What was true of a record when it was written. */
export interface Note {
  /** The context's fields, masked. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** The object that the caller logged, which may be logged again and so must stay as it is. */
  readonly written: object;
  /** Called with what the logger's formats made of the record. */
  onFormatted?: (result: Info) => void;
}

interface Hookable {
  [OWN_LOGGER]?: true;
  [HOOKED]?: true;
  format?: unknown;
  logv?: unknown;
  transports: Hookable[];
  write(info: unknown, ...rest: unknown[]): boolean;
  push(info: unknown): boolean;
  _transform: Step;
  _write: Step;
  _writev?: (writes: { chunk: unknown }[], done: () => void) => void;
}

type Step = (this: Hookable, info: unknown, ...rest: unknown[]) => void;

/** Marks the Loggers inside our own loggers, of any release. They read the context themselves. */
export const OWN_LOGGER: unique symbol = Symbol.for('winston-scope.own-logger');
const HOOKED: unique symbol = Symbol.for(`${RELEASE}.notes`);

export const notes = processWide('notes', () => ({
  byRecord: new WeakMap<object, Note>(),
  /** The note of the record that formats are running on. */
  current: undefined as Note | undefined,
  isInTransport: false,
}));

/** A copy that passes for the original, whose accessors and methods may need its private state. */
export function copyOf<T extends object>(original: T): T {
  if (isPlainObject(original)) return { ...original };
  const copy = Object.create(Object.getPrototypeOf(original) as object) as T;
  let holder: object | null = original;
  for (
    ;
    holder && Object.getPrototypeOf(holder);
    holder = Object.getPrototypeOf(holder) as object
  ) {
    for (const name of Reflect.ownKeys(holder)) {
      if (Object.hasOwn(copy, name) || name === 'constructor') continue;
      const found = Object.getOwnPropertyDescriptor(holder, name) as PropertyDescriptor;
      const define = (descriptor: PropertyDescriptor): unknown =>
        Object.defineProperty(copy, name, { configurable: true, ...descriptor });
      const enumerable = holder === original && found.enumerable;
      if (found.get) {
        const set = (value: unknown): unknown => define({ value, writable: true, enumerable });
        define({ get: (): unknown => Reflect.get(original, name), set, enumerable });
      } else if (holder === original) define({ ...found, configurable: true, writable: true });
      else if (name === 'toJSON' && typeof found.value === 'function')
        define({ value: (found.value as () => unknown).bind(original), writable: true });
    }
  }
  return copy;
}

function withNote(info: unknown, isInTransport: boolean, run: () => void): void {
  const before = { current: notes.current, isInTransport: notes.isInTransport };
  notes.current = isObject(info) ? notes.byRecord.get(info) : undefined;
  notes.isInTransport = isInTransport;
  try {
    run();
  } finally {
    Object.assign(notes, before);
  }
}

/** A transport may come from any copy of `winston-transport`, so each is hooked by itself. */
function hookTransport(transport: Hookable): void {
  if (transport[HOOKED] || !transport.format) return;
  transport[HOOKED] = true;
  const { _write: write, _writev: writev } = transport;
  transport._write = function (info, ...rest) {
    withNote(info, true, () => write.call(this, info, ...rest));
  };
  if (!writev || transport.logv) return;
  transport._writev = function (writes, done) {
    for (const each of writes)
      withNote(each.chunk, true, () => writev.call(this, [each], () => {}));
    done();
  };
}

/** Hooks every logger of this copy of winston, once. `read` gives the context's fields. */
export function hookWinston(read: () => Note['fields']): void {
  const prototype = winston.Logger.prototype as object as Hookable;
  if (prototype[HOOKED]) return;
  prototype[HOOKED] = true;
  const { write, _transform: transform, push } = prototype;

  /** The write that is under way. */
  let writing: { logger: Hookable; fields: Note['fields'] } | undefined;

  prototype.write = function (info, ...rest) {
    if (this[OWN_LOGGER] || !isObject(info)) return write.call(this, info, ...rest);
    // One object can wait in a queue twice, each time from another context.
    const record = notes.byRecord.has(info) ? copyOf(info) : info;
    const [fields, outer] = [read(), writing];
    notes.byRecord.set(record, { fields, written: record });
    writing = { logger: this, fields };
    try {
      return write.call(this, record, ...rest);
    } finally {
      writing = outer;
    }
  };
  prototype._transform = function (info, ...rest) {
    // An earlier patch of `write` may have passed on a copy of the record.
    if (writing?.logger === this && isObject(info) && !notes.byRecord.has(info))
      notes.byRecord.set(info, { fields: writing.fields, written: info });
    if (this[OWN_LOGGER] && !notes.current) transform.call(this, info, ...rest);
    else withNote(info, false, () => transform.call(this, info, ...rest));
  };
  prototype.push = function (result) {
    const note = notes.current;
    if (note && isObject(result)) {
      notes.byRecord.set(result, note);
      note.onFormatted?.(result as Info);
      this.transports.forEach(hookTransport);
    }
    return push.call(this, result);
  };
}

/** A test may mock winston without its `Logger`, so the import does not read it. */
const original = onFirstUse(() => {
  const prototype = winston.Logger.prototype as Pick<winston.Logger, 'write'>;
  // The class of streams that has `cork` has their own `write` too.
  const { write } = holderOf(prototype, 'cork') as typeof prototype;
  return { prototype, write };
});

/** Whether instrumentation has replaced `write`, on this Logger or on all of them. */
export function isWritePatched(logger = original().prototype): boolean {
  return logger.write !== original().write;
}
