import winston, { type Logform } from 'winston';
import { currentDepth, DEEPEST, nesting } from '../context/depth';
import { defaultRules } from '../context/snapshot';
import { currentScope, snapshotOf } from '../context/store';
import { warnOnce } from '../faults';
import { isHeadName, isIdName, MESSAGE, type Info } from '../record';
import { displacedName, put } from '../values/data';
import { FieldEncoder } from './field-encoder';
import { copyOf, hookWinston, notes, type Note } from './winston-hooks';

function readContext(): Note['fields'] {
  const fields = {};
  const { depth } = nesting;
  // A lazy field may log to the very logger that is reading it.
  if (depth > DEEPEST + 1) return fields;
  nesting.depth = depth + 1;
  try {
    new FieldEncoder(defaultRules(), fields).snapshot(snapshotOf(currentScope()));
    return fields;
  } finally {
    nesting.depth = depth;
  }
}

/** The record's fields win, as a call's do, except over the context's IDs. */
function addFields(info: Info, fields: Note['fields']): Info {
  const isTaken = (name: string): boolean => Object.hasOwn(info, name);
  const displace = (name: string, value: unknown): void => {
    // The format may be on both the logger and a transport.
    if (info[`field_${name}`] !== value) put(info, displacedName(name, isTaken), value);
  };
  for (const [name, value] of Object.entries(fields)) {
    const present = isTaken(name) ? info[name] : undefined;
    if (present === value) continue;
    if (isHeadName(name)) displace(name, value);
    else if (present === undefined || isIdName(name)) {
      if (present !== undefined) displace(name, present);
      put(info, name, value);
    }
  }
  return info;
}

/** Text that is final before the context is added does not have it. */
function warnIfFinal(note: Note, text: unknown): void {
  note.onFormatted = (result) => {
    if (result[MESSAGE] !== text) return;
    warnOnce(
      'format order',
      'contextFormat() comes after the format that makes the text, so the text has no context. ' +
        'Put it first, as in combine(contextFormat(), json()).',
    );
  };
}

function transform(info: Info): Info {
  const note = notes.current;
  if (note) {
    if (!notes.isInTransport && info[MESSAGE] !== undefined) warnIfFinal(note, info[MESSAGE]);
    return addFields(info === note.written ? copyOf(info) : info, note.fields);
  }
  // Our own loggers have added the context by the time that they run a format.
  if (currentDepth() > 0) return info;
  warnOnce(
    'no note',
    'contextFormat() got a record that it did not see being written, most likely from a second ' +
      'copy of winston (see `npm ls winston`). It uses the active context, which can be wrong ' +
      'behind a slow transport.',
  );
  return addFields(copyOf(info), readContext());
}

/**
 * A winston format that puts the context's fields on every line of an existing winston logger.
 * The first call hooks winston's `Logger`, to read the context at the log call.
 *
 * @example
 * winston.createLogger({ format: format.combine(contextFormat(), format.json()), transports });
 */
export function contextFormat(): Logform.Format {
  hookWinston(readContext);
  return winston.format(transform)();
}
