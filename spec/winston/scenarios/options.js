// The options of createLogger and of its transports, apart from levels, formats and crashes.

/** A scenario that logs at three levels under the given options. */
const loggingWith =
  (options) =>
  ({ createLogger, stream }) => {
    const logger = createLogger({ transports: [stream()], ...options });
    logger.error('lost');
    logger.info('found', { shelf: 4 });
    logger.debug('looked');
  };

module.exports = {
  'no option but a transport': loggingWith({}),
  defaultMeta: loggingWith({ defaultMeta: { service: 'library' } }),
  'defaultMeta with a missing variable': loggingWith({ defaultMeta: { env: undefined } }),
  'silent in tests': loggingWith({ silent: true }),
  'not silent elsewhere': loggingWith({ silent: false }),
  'exitOnError with nothing that handles crashes': loggingWith({ exitOnError: false }),
  'a level from an empty variable': loggingWith({ level: '' }),
  'the level "silent", to turn logging off': loggingWith({ level: 'silent' }),
  "options of winston 2's that winston 3 ignores": loggingWith({ json: true, timestamp: true }),
  "a File's options on the logger, where winston ignores them": loggingWith({
    name: 'library',
    filename: 'library.log',
    maxsize: 1024,
    maxFiles: 3,
  }),
  'handleExceptions on the logger, where winston ignores it': loggingWith({
    handleExceptions: true,
    handleRejections: true,
  }),
  'options that are all undefined': loggingWith({
    level: undefined,
    levels: undefined,
    format: undefined,
    silent: undefined,
    defaultMeta: undefined,
    exitOnError: undefined,
    exceptionHandlers: undefined,
  }),
  'silent from an empty variable': loggingWith({ silent: '' }),
  'silent from a variable that is set': loggingWith({ silent: '1' }),
  'null for defaultMeta': loggingWith({ defaultMeta: null }),

  'defaultMeta changed in place, and then replaced'({ createLogger, stream }) {
    const logger = createLogger({ defaultMeta: { service: 'api' }, transports: [stream()] });
    logger.defaultMeta.service = 'worker';
    logger.info('changed');
    logger.defaultMeta = { ...logger.defaultMeta, run: 2 };
    logger.info('replaced');
    return logger.defaultMeta;
  },

  'defaultMeta with a getter'({ createLogger, stream }) {
    let branch = 'north';
    const defaultMeta = {
      get branch() {
        return branch;
      },
    };
    const logger = createLogger({ defaultMeta, transports: [stream()] });
    logger.info('first');
    branch = 'south';
    logger.info('second');
  },

  "a call's field over defaultMeta"({ createLogger, stream }) {
    const logger = createLogger({ defaultMeta: { area: 'all' }, transports: [stream()] });
    logger.info('lent', { area: 'loans' });
  },

  'defaultMeta on children'({ createLogger, stream }) {
    const logger = createLogger({ defaultMeta: { service: 'api' }, transports: [stream()] });
    const child = logger.child({ area: 'loans' });
    child.child({ shelf: 4 }).info('inherited');
    child.defaultMeta = { desk: 2 };
    child.info('its own');
    logger.info('unchanged');
  },

  'silent switched later'({ createLogger, stream }) {
    const logger = createLogger({ silent: true, transports: [stream()] });
    logger.child({ area: 'loans' }).info('hidden');
    logger.silent = false;
    logger.info('shown');
  },

  'one transport, not in an array'({ createLogger, terminal }) {
    createLogger({ transports: terminal() }).info('opened');
  },

  'a silent transport'({ createLogger, stream, terminal }) {
    createLogger({ transports: [terminal({ silent: true }), stream()] }).info('opened');
  },

  'errors on stderr'({ createLogger, terminal }) {
    const logger = createLogger({ transports: [terminal({ stderrLevels: ['error'] })] });
    logger.info('opened');
    logger.error('jammed');
  },

  'a Console added outside production'({ createLogger, format, stream, terminal }) {
    const logger = createLogger({ transports: [stream()] });
    const added = terminal({ format: format.simple() });
    logger.add(added);
    logger.info('both');
    logger.remove(added);
    logger.info('one');
  },

  'a transport shared with a plain winston logger'({ createLogger, winston, stream }) {
    const shared = stream();
    const plain = winston.createLogger({ level: 'debug', transports: [shared] });
    const logger = createLogger({ level: 'debug', transports: [shared] });
    plain.debug('from the plain logger');
    logger.info('from the other');
  },

  'a transport shared with a plain logger at a lower level'({ createLogger, winston, stream }) {
    const shared = stream();
    const plain = winston.createLogger({ level: 'debug', transports: [shared] });
    createLogger({ transports: [shared] }).info('from the other');
    plain.debug('from the plain logger');
  },

  'a logger for each module, over one transport'({ createLogger, format, stream }) {
    const transports = [stream()];
    for (const label of ['loans', 'fines']) {
      const labelled = format.combine(format.label({ label }), format.json());
      createLogger({ format: labelled, transports }).info('loaded');
    }
  },

  "a transport that reads the record's members"({ createLogger, custom }) {
    const read = (info) => ({ ...info, rawLevel: info[Symbol.for('level')] });
    createLogger({ transports: [custom(read)] }).warn('late', { days: 3 });
  },

  'a transport that reads the splat through a function of its own'({ createLogger, custom }) {
    const read = (info) => ({ extras: info[Symbol.for('splat')] });
    createLogger({ transports: [custom(read)] }).info('lent', { shelf: 4 }, 'twice');
  },
};
