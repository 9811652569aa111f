import { Logger } from 'winston';
import { currentScope, snapshotOf } from '../context/store';
import { isError, isPlainObject } from '../values/kinds';
import { ValueRules } from '../values/rules';
import { read } from '../values/reading';
import { Encoder, encodingOf } from './encoder';
import type { Layer } from './layer';

/** Where a record of an application's own winston logger carries the context of its call. */
export const SNAPSHOT: unique symbol = Symbol.for('winston-scope.snapshot');
/** The snapshot of a record that has its context already. */
export const APPLIED = (): readonly Layer[] => [];
/** Marks the winston Loggers inside our own loggers, whose lines are finished before they write. */
export const OWN_LOGGER: unique symbol = Symbol.for('winston-scope.own-logger');
const HOOKED = Symbol.for('winston-scope.hooked');

let rules = new ValueRules();

/** Sets the masking and limits for context fields in applications' own winston loggers. */
export function maskContextWith(next: ValueRules): void {
  rules = next;
}

export function readContext(): readonly Layer[] {
  const { fixed, live } = encodingOf(snapshotOf(currentScope()), rules);
  return [fixed, new Encoder(rules).layerOf(live)];
}

/** The caller may log one object many times, each from another context, so it gets a stand-in. */
function copyOf(info: object): Record<symbol, unknown> {
  if (isPlainObject(info)) return { ...info };
  const copy = Object.create(Object.getPrototypeOf(info) as object) as Record<symbol, unknown>;
  Object.defineProperties(copy, Object.getOwnPropertyDescriptors(info));
  // These may rely on private state, which only the original has.
  for (const name of isError(info)
    ? ['name', 'message', 'stack', 'toJSON']
    : ['message', 'toJSON']) {
    const found = read(info, name);
    if (found === undefined) continue;
    const value: unknown = typeof found === 'function' ? found.bind(info) : found;
    Reflect.defineProperty(copy, name, { value, writable: true, configurable: true });
  }
  return copy;
}

function withSnapshot(info: unknown): unknown {
  try {
    if (typeof info !== 'object' || info === null || SNAPSHOT in info) return info;
    const layers = readContext();
    const copy = copyOf(info);
    // A function, so that formats which print symbol keys do not print the context twice.
    copy[SNAPSHOT] = (): readonly Layer[] => layers;
    return copy;
  } catch {
    return info;
  }
}

/**
 * Makes every winston logger note the context at the call. Behind a slow transport a format runs
 * later, in the context of whatever drains the queue, so it cannot ask then.
 */
export function hookWinstonWrite(): void {
  const prototype = Logger.prototype as unknown as {
    [HOOKED]?: true;
    [OWN_LOGGER]?: true;
    write(info: unknown, ...rest: unknown[]): boolean;
  };
  if (prototype[HOOKED]) return;
  prototype[HOOKED] = true;
  const { write } = prototype;
  prototype.write = function (info, ...rest) {
    const marked = this[OWN_LOGGER]
      ? Object.assign(info as object, { [SNAPSHOT]: APPLIED })
      : withSnapshot(info);
    return write.call(this, marked, ...rest);
  };
}
