import type { Rule } from '../checks';
import { isolate } from '../context/depth';
import { callHook } from '../faults';
import { LEVELS } from '../levels';
import { isHeadName } from '../record';
import type { Line } from '../line';
import type { Child } from './child';
import { rootChild } from './log';
import { CHILD } from './logger';
import type { Logger, LogLine } from './types';

export const LOGGER: Rule = [
  (value) =>
    LEVELS.every((level) => typeof (value as Partial<Logger> | null)?.[level] === 'function'),
  `a logger from createLogger(), or an object with the methods ${LEVELS.join(', ')}`,
];

const bridges = new WeakMap<Logger, Child>();

/** A child of `log` that gives each finished line, at any level, to a user's own `Logger`. */
function bridgeTo(logger: Logger): Child {
  const report = (error: unknown): void =>
    rootChild.core.faults.report('hook', 'option "logger" threw', error);
  const accept = ({ json, level }: Line, depth: number): void => {
    const line = JSON.parse(json) as LogLine;
    const fields = Object.fromEntries(Object.entries(line).filter(([name]) => !isHeadName(name)));
    isolate(depth, () => callHook(() => logger[level.standard](line.message, fields), report));
  };
  const bridge = rootChild.child({}, { recipient: { accept } }, { level: 'silly' });
  bridges.set(logger, bridge);
  return bridge;
}

/** The child behind a `logger` option, which may be a user's own implementation. */
export function childOf(logger: Logger & { [CHILD]?: Child }): Child {
  return logger[CHILD] ?? bridges.get(logger) ?? bridgeTo(logger);
}
