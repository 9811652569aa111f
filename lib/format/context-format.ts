import { format, type Logform } from 'winston';
import { isIdName } from '../context/key';
import { warnOnce } from '../faults';
import type { Info } from '../record';
import { displacedName, put } from '../values/data';
import { isHeadName, type Layer } from './layer';
import type { Line } from './line';
import { APPLIED, hookWinstonWrite, readContext, SNAPSHOT } from './write-hook';

function layersFor(info: Info): readonly Layer[] {
  const snapshot = info[SNAPSHOT] as (() => readonly Layer[]) | undefined;
  if (snapshot) return snapshot();
  warnOnce(
    'snapshot',
    'contextFormat() got a record with no context attached, most likely from a second copy of ' +
      'winston (see `npm ls winston`), or from an earlier format that dropped symbol keys. ' +
      'It uses the active context, which can be wrong behind a slow transport.',
  );
  return readContext();
}

/** The record's fields win, as a call's do, except over the context's IDs. */
function addContext(info: Info): void {
  const displace = (name: string, value: unknown): void =>
    put(
      info,
      displacedName(name, (candidate) => Object.hasOwn(info, candidate)),
      value,
    );
  for (const [name, value] of layersFor(info).flatMap((layer) => layer.entries())) {
    const present = Object.hasOwn(info, name) ? info[name] : undefined;
    if (present === value) continue;
    if (isHeadName(name)) displace(name, value);
    else if (present === undefined || isIdName(name)) {
      if (present !== undefined) displace(name, present);
      put(info, name, value);
    }
  }
  info[SNAPSHOT] = APPLIED;
}

/** The format itself. Our own loggers give it a finished line, and need no hook. */
export const createContextFormat = format((record, options) => {
  const line = (options as { line?: Line } | undefined)?.line;
  if (!line) addContext(record);
  else if (line.isRead) line.spread(record);
  return record;
});

/**
 * A winston format that puts the context's fields on every line of an existing winston logger.
 * The first call hooks winston's `Logger.prototype.write`, to read the context at the log call.
 *
 * @example
 * winston.createLogger({ format: format.combine(contextFormat(), format.json()), transports });
 */
export function contextFormat(): Logform.Format {
  hookWinstonWrite();
  return createContextFormat();
}
