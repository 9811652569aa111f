import { guardRendered } from '../values/text';
import { LEVEL, MESSAGE, type Format, type Info, type Parcel } from '../record';

/** A line that waits for a transport. It is kept as text, so its size is known and fixed. */
export interface Stored extends Pick<Parcel, 'level' | 'json' | 'text' | 'echo'> {
  /** Symbol keys that a format or OpenTelemetry put on the record. */
  readonly symbols: Record<symbol, unknown> | undefined;
}

/** About what the objects around a stored line's text take. */
const STORED_OVERHEAD = 200;

export function store({ level, json, text, echo }: Parcel, info: Info): Stored {
  let symbols: Record<symbol, unknown> | undefined;
  for (const symbol of Object.getOwnPropertySymbols(info)) {
    if (symbol !== LEVEL && symbol !== MESSAGE) (symbols ??= {})[symbol] = info[symbol];
  }
  return { level, json, text, echo, symbols };
}

function memoryOf(text: string): number {
  // One character beyond ASCII can make the engine store two bytes for each.
  return Buffer.byteLength(text) === text.length ? text.length : text.length * 2;
}

export function sizeOf({ json, text }: Pick<Parcel, 'json' | 'text'>): number {
  return STORED_OVERHEAD + memoryOf(json) + (text === json ? 0 : memoryOf(text));
}

/** A record that shares nothing with any other transport's. */
export function restore({ level, json, text, symbols }: Stored): Info {
  const info = JSON.parse(json) as Info;
  info[LEVEL] = level;
  info[MESSAGE] = text;
  return symbols ? Object.assign(info, symbols) : info;
}

/** Applies a transport's own format. `undefined` means that it dropped the line. It may throw. */
export function applyFormat(format: Format, info: Info, json: string): Info | undefined {
  const before = info[MESSAGE];
  const result = format.transform(info, format.options);
  if (!result) return undefined;
  const formatted = result === true ? info : result;
  const rendered = formatted[MESSAGE];
  if (typeof rendered === 'string' && rendered !== before) {
    formatted[MESSAGE] = guardRendered(rendered, json);
  }
  return formatted;
}
