// winston's sets of levels, made-up ones, and thresholds.

const SHOP = { fatal: 0, error: 1, warn: 2, success: 3, info: 4, sql: 5, trace: 6 };

function logAtEach(logger, levels) {
  for (const level of Object.keys(levels)) logger[level](`at ${level}`);
}

/** A scenario that logs at each level of a set, which is an object or a name in winston.config. */
const eachLevelOf =
  (set, level) =>
  ({ createLogger, winston, stream }) => {
    const levels = typeof set === 'string' ? winston.config[set].levels : set;
    logAtEach(createLogger({ levels, level, transports: [stream()] }), levels);
  };

module.exports = {
  'the npm set': eachLevelOf('npm', 'http'),
  'the syslog set': eachLevelOf('syslog', 'notice'),
  'the cli set': eachLevelOf('cli', 'prompt'),
  'five of the npm levels': eachLevelOf({ error: 0, warn: 1, info: 2, http: 3, debug: 4 }, 'debug'),
  'a made-up set': eachLevelOf(SHOP, 'trace'),
  'a made-up set at the default level': eachLevelOf(SHOP),
  'a set in reverse order': eachLevelOf({ debug: 0, info: 1, warn: 2, error: 3 }, 'warn'),
  'a set with gaps': eachLevelOf({ error: 10, warn: 20, info: 35, debug: 100 }, 'info'),
  'a set with two names for one rank': eachLevelOf({ error: 0, warn: 1, warning: 1 }, 'warn'),
  'a set with no standard name': eachLevelOf({ red: 0, amber: 1, green: 2 }, 'amber'),
  'a set in capitals': eachLevelOf({ ERROR: 0, INFO: 1, DEBUG: 2 }, 'INFO'),
  'a set with a level named audit': eachLevelOf({ error: 0, audit: 1, info: 2 }, 'info'),

  'addColors and colorize'({ createLogger, winston, format, brief, terminal }) {
    winston.addColors({ fatal: 'bold red', success: 'green', sql: 'blue', trace: 'grey' });
    const coloured = format.combine(format.colorize({ all: true }), brief());
    const options = { levels: SHOP, level: 'trace', format: coloured, transports: [terminal()] };
    logAtEach(createLogger(options), SHOP);
  },

  "a transport's own level, above and below the logger's"({ createLogger, winston, stream }) {
    const transports = [stream({ level: 'error' }, 'errors'), stream({ level: 'debug' }, 'all')];
    logAtEach(createLogger({ level: 'warn', transports }), winston.config.npm.levels);
  },

  "a transport's own level in a made-up set"({ createLogger, stream }) {
    const transports = [stream({ level: 'success' }, 'few'), stream({ level: 'sql' }, 'many')];
    logAtEach(createLogger({ levels: SHOP, transports }), SHOP);
  },

  'stderrLevels in the syslog set'({ createLogger, winston, terminal }) {
    const { levels } = winston.config.syslog;
    const transports = [terminal({ stderrLevels: ['emerg', 'crit'] })];
    logAtEach(createLogger({ levels, transports }), levels);
  },

  'a child in a made-up set'({ createLogger, stream }) {
    const logger = createLogger({ levels: SHOP, level: 'sql', transports: [stream()] });
    logAtEach(logger.child({ area: 'loans' }).child({ shelf: 4 }), SHOP);
  },

  'log() in a made-up set'({ createLogger, stream }) {
    const logger = createLogger({ levels: SHOP, transports: [stream()] });
    logger.log('success', 'lent', { shelf: 4 });
    logger.log({ level: 'fatal', message: 'flooded' });
    logger.log('sql', 'hidden');
  },

  'asking whether a level is on'({ createLogger, stream }) {
    const logger = createLogger({ transports: [stream({ level: 'verbose' })] });
    return { verbose: logger.isVerboseEnabled(), debug: logger.isLevelEnabled('debug') };
  },

  'asking whether a made-up level is on'({ createLogger, stream }) {
    const logger = createLogger({ levels: SHOP, transports: [stream()] });
    return {
      success: logger.isSuccessEnabled(),
      sql: logger.child({}).isSqlEnabled(),
      unknown: logger.isLevelEnabled('loud'),
    };
  },

  'the level changed while running'({ createLogger, stream }) {
    const logger = createLogger({ transports: [stream()] });
    const child = logger.child({ area: 'loans' });
    logger.level = 'debug';
    child.debug('shown');
    return logger.level;
  },

  'the level changed to a made-up one'({ createLogger, stream }) {
    const logger = createLogger({ levels: SHOP, transports: [stream()] });
    logger.level = 'success';
    logAtEach(logger, SHOP);
    return logger.level;
  },

  "a transport's level changed while running"({ createLogger, stream }) {
    const transport = stream({ level: 'warn' });
    const logger = createLogger({ transports: [transport] });
    logger.debug('hidden');
    transport.level = 'debug';
    logger.debug('shown');
  },
};
