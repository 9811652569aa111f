// Uncaught exceptions and unhandled rejections. Each scenario is a process of its own.

/** Logs a line only if the process outlives its crash. */
const logIfAlive = (logger) => process.once('beforeExit', () => logger.info('still running'));

module.exports = {
  'nothing handles a crash'({ createLogger, brief, terminal, throwSoon }) {
    createLogger({ format: brief(), transports: [terminal()] }).info('opened');
    throwSoon();
  },

  'handleExceptions on one File of two'({ createLogger, brief, file, throwSoon }) {
    const transports = [file('all.log', { handleExceptions: true }), file('other.log')];
    createLogger({ format: brief(), transports }).info('opened');
    throwSoon();
  },

  "a crash's record in JSON"({ createLogger, terminal, inRequest, throwSoon }) {
    createLogger({ transports: [terminal({ handleExceptions: true })] });
    inRequest(() => throwSoon());
  },

  exceptionHandlers({ createLogger, brief, file, terminal, throwSoon }) {
    const exceptionHandlers = [file('crashes.log')];
    createLogger({ format: brief(), transports: [terminal()], exceptionHandlers }).info('opened');
    throwSoon();
  },

  'rejectionHandlers beside exceptionHandlers'({ createLogger, brief, file, rejectSoon }) {
    createLogger({
      format: brief(),
      transports: [file('all.log')],
      exceptionHandlers: [file('crashes.log')],
      rejectionHandlers: [file('rejections.log')],
    }).info('opened');
    rejectSoon();
  },

  'handleRejections, with exitOnError false'({ createLogger, brief, terminal, rejectSoon }) {
    const transports = [terminal({ handleExceptions: true, handleRejections: true })];
    logIfAlive(createLogger({ format: brief(), transports, exitOnError: false }));
    rejectSoon();
  },

  'a rejection where only exceptions are handled'({ createLogger, brief, terminal, rejectSoon }) {
    const transports = [terminal({ handleExceptions: true })];
    logIfAlive(createLogger({ format: brief(), transports, exitOnError: false }));
    rejectSoon();
  },

  'exitOnError as a function'({ createLogger, brief, failure, terminal, throwSoon }) {
    const transports = [terminal({ handleExceptions: true })];
    createLogger({ format: brief(), transports, exitOnError: (error) => error.code !== 'EPIPE' });
    process.once('beforeExit', () => throwSoon());
    throwSoon(failure('reader left', { code: 'EPIPE' }));
  },

  'exitOnError false with no handler'({ createLogger, terminal, throwSoon }) {
    logIfAlive(createLogger({ transports: [terminal()], exitOnError: false }));
    throwSoon();
  },

  "a crash listener of the application's own"({ createLogger, brief, terminal, throwSoon }) {
    const logger = createLogger({ format: brief(), transports: [terminal()] });
    process.on('uncaughtException', (error) => {
      logger.error(`giving up: ${error.message}`);
      process.exit(3);
    });
    throwSoon();
  },

  "exceptionHandlers under a logger's level that hides errors"(given) {
    const { createLogger, winston, brief, file, throwSoon } = given;
    const { levels } = winston.config.syslog;
    const exceptionHandlers = [file('crashes.log')];
    createLogger({ levels, level: 'crit', format: brief(), exceptionHandlers }).error('hidden');
    throwSoon();
  },

  'an exception handler whose own level hides errors'(given) {
    const { createLogger, winston, brief, file, throwSoon } = given;
    const exceptionHandlers = [file('crashes.log', { level: 'crit' })];
    createLogger({ levels: winston.config.syslog.levels, format: brief(), exceptionHandlers });
    throwSoon();
  },

  'exitOnError from a variable, where any text is true'(given) {
    const { createLogger, brief, terminal, throwSoon } = given;
    const transports = [terminal({ handleExceptions: true })];
    createLogger({ format: brief(), transports, exitOnError: 'false' });
    throwSoon();
  },

  'exitOnError from an empty variable'({ createLogger, brief, terminal, throwSoon }) {
    const transports = [terminal({ handleExceptions: true })];
    logIfAlive(createLogger({ format: brief(), transports, exitOnError: '' }));
    throwSoon();
  },
};
