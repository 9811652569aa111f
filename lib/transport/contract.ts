import type { Format, Info } from '../record';
import { holderOf } from '../values/kinds';
import type { Done } from '../pending-callbacks';

// What winston lets a transport be, beyond its typings.

export interface Transport extends NodeJS.EventEmitter {
  name?: unknown;
  level?: string;
  levels?: unknown;
  parent?: unknown;
  silent?: boolean;
  handleExceptions?: boolean;
  handleRejections?: boolean;
  format?: Format;
  writableHighWaterMark?: number;
  _writableState?: { finished: boolean };
  log(...args: unknown[]): unknown;
  write?(info: Info, done: Done): unknown;
  flush?: Method;
  close?: Method;
  end?(): unknown;
  _final?: unknown;
}

export type Method = (done?: Done) => unknown;

/** winston 2's signature, `log(level, message, meta, callback)`, which winston 3 still serves. */
export const isLegacy = (transport: Transport): boolean => transport.log.length > 2;

export function isConsole(transport: object): boolean {
  return 'stderrLevels' in transport && 'consoleWarnLevels' in transport;
}

/** Whether `name` comes from further down the prototypes than `sibling` of the base class does. */
function overrides(object: object, name: string, sibling: string): boolean {
  const holder = holderOf(object, name);
  return holder !== undefined && !Object.hasOwn(holder, sibling);
}

/** Such a transport, a winston logger for one, does its work before `log` or in its place. */
export function hasOwnWrite(transport: Transport): boolean {
  const prototype = Object.getPrototypeOf(transport) as object;
  return overrides(prototype, '_write', '_accept') || overrides(prototype, 'write', 'cork');
}

/** The base class would hold the line against its parent's level, which has had its say. */
export function writeTo(transport: Transport, info: Info, done: Done): void {
  const { parent } = transport;
  if (parent) transport.parent = Object.create(parent, { level: { value: undefined } });
  try {
    transport.write?.(info, done);
  } finally {
    transport.parent = parent;
  }
}

/** Whether ending its stream does anything. One that is not ended can be used again. */
export function needsEnd(transport: Transport): boolean {
  if (isLegacy(transport) || typeof transport.end !== 'function') return false;
  const isAwaited = transport.listenerCount('finish') > 0;
  return isAwaited || typeof transport._final === 'function' || overrides(transport, 'end', 'cork');
}

const FIRST_PARAMETER = /^[^(=]*\(\s*([\w$]+)/;
/** The usual names, and a minifier's. */
const CALLBACK_NAME = /^(_?cb|.*callback|done|next|fn|on[A-Z].*|resolve|.)$/i;

/**
 * Whether `flush` or `close` takes a callback. Only a name tells `close(done)` from `close(force)`,
 * or `flush(done = noop)` from `flush(most = 100)`, and transports of each kind rely on this.
 */
export function declaresCallback(method: Method): boolean {
  const parameter = FIRST_PARAMETER.exec(String(method))?.[1];
  return parameter === undefined ? method.length > 0 : CALLBACK_NAME.test(parameter);
}

/** Waits for the `finish` that `action` leads to. */
export function finishAfter(transport: Transport, action: () => unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    if (transport._writableState?.finished) return resolve();
    transport.once('finish', () => resolve()).once('error', reject);
    action();
  });
}
