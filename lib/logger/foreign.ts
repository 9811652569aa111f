import { TransportBase } from '../transport/base';
import { LEVELS } from '../levels';
import type { Rule } from '../checks';
import { createLogger, SOURCE } from './logger';
import type { Source } from './child';
import type { Logger, LogLine } from './types';

export const LOGGER: Rule = [
  (value) =>
    LEVELS.every((level) => typeof (value as Partial<Logger> | null)?.[level] === 'function'),
  `a logger from createLogger(), or an object with the methods ${LEVELS.join(', ')}`,
];

const bridges = new WeakMap<Logger, Logger>();

/** One of our loggers that gives each finished line to another implementation of `Logger`. */
function bridgeTo(logger: Logger): Logger {
  const forward = new TransportBase({
    log(info: LogLine, next: () => void) {
      const { level, message } = info;
      const fields = Object.entries(info).filter(
        ([name]) => !/^(level|message|timestamp)$/.test(name),
      );
      logger[level](message, Object.fromEntries(fields));
      next();
    },
  });
  const bridge = createLogger({ level: 'silly', output: false, transports: forward });
  bridges.set(logger, bridge);
  return bridge;
}

/** The source behind a `logger` option, which may be a user's own implementation. */
export function sourceOf(logger: Logger): Source {
  const own = SOURCE in logger ? logger : (bridges.get(logger) ?? bridgeTo(logger));
  return (own as Logger & { [SOURCE]: Source })[SOURCE];
}
