// Ends of a process that the application arranges on its logger. Each scenario is a process.

module.exports = {
  'a script that writes two Files and runs out'({ createLogger, file }) {
    const transports = [file('errors.log', { level: 'error' }), file('all.log')];
    const logger = createLogger({ transports });
    logger.info('opened');
    logger.error('jammed', { shelf: 4 });
  },

  'an exit at finish'({ createLogger, terminal }) {
    const logger = createLogger({ transports: [terminal()] });
    logger.on('finish', () => process.exit(4));
    logger.info('closing');
    logger.end();
  },

  'exceptions.handle'({ createLogger, brief, file, terminal, throwSoon }) {
    const logger = createLogger({ format: brief(), transports: [terminal()] });
    logger.exceptions.handle(file('crashes.log'));
    throwSoon();
  },

  'rejections.handle, with exitOnError assigned later'(given) {
    const { createLogger, brief, file, rejectSoon } = given;
    const logger = createLogger({ format: brief(), transports: [file('all.log')] });
    logger.info('opened');
    logger.rejections.handle(file('rejections.log'));
    logger.exitOnError = false;
    rejectSoon();
  },

  'exceptions.unhandle'({ createLogger, terminal, throwSoon }) {
    const logger = createLogger({ transports: [terminal({ handleExceptions: true })] });
    logger.exceptions.unhandle();
    throwSoon();
  },

  'a new handling transport after unhandle'({ createLogger, brief, file, terminal, throwSoon }) {
    const logger = createLogger({ format: brief(), transports: [terminal()] });
    logger.exceptions.unhandle();
    logger.add(file('all.log', { handleExceptions: true }));
    throwSoon();
  },

  'new exceptionHandlers after close'({ createLogger, brief, file, terminal, throwSoon }) {
    const logger = createLogger({ format: brief(), transports: [terminal()] });
    logger.close();
    logger.configure({ transports: [terminal()], exceptionHandlers: [file('crashes.log')] });
    throwSoon();
  },

  'the same handling transport again after unhandle'({ createLogger, brief, terminal, throwSoon }) {
    const transports = [terminal({ handleExceptions: true })];
    const logger = createLogger({ format: brief(), transports });
    logger.exceptions.unhandle();
    logger.configure({ transports });
    throwSoon();
  },

  'configure with no exceptionHandlers, after handle'({ createLogger, file, terminal, throwSoon }) {
    const logger = createLogger({ transports: [terminal()] });
    logger.exceptions.handle(file('crashes.log'));
    logger.configure({ transports: [terminal()], exitOnError: false });
    throwSoon();
  },
};
