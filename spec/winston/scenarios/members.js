// What applications do with a winston logger besides logging.

const using = (use) => (given) => use(given.createLogger({ transports: [given.stream()] }), given);

/** Throws at once, and does not reject later, if the logger has no `on`. */
function event(logger, name) {
  let resolve;
  const promise = new Promise((given) => (resolve = given));
  logger.on(name, resolve);
  return promise;
}

module.exports = {
  profile: using((logger) => {
    logger.profile('stocktake');
    logger.profile('stocktake', { level: 'warn' });
  }),
  startTimer: using((logger) => void logger.startTimer().done({ message: 'counted', shelf: 4 })),
  write: using((logger) => void logger.write({ level: 'info', message: 'opened' })),
  'reading levels': using((logger) => logger.levels),
  'reading format and exitOnError': using((logger) => ({
    transform: typeof logger.format.transform,
    exitOnError: logger.exitOnError,
  })),
  'instanceof Logger': using((logger, { winston }) => logger instanceof winston.Logger),

  'silencing each of the transports': using((logger) => {
    logger.info('shown');
    for (const transport of logger.transports) transport.silent = true;
    logger.info('hidden');
  }),
  "setting the first transport's level": using((logger) => {
    logger.transports[0].level = 'debug';
    logger.debug('shown');
    return logger.transports.length;
  }),
  'clear, and then add': using((logger, { terminal }) => {
    logger.clear().add(terminal()).info('moved');
  }),
  'removing a transport that was never added': using((logger, { winston }) => {
    logger.remove(winston.transports.Console).remove(undefined).info('still here');
  }),
  'configure, which replaces the transports': using((logger, { brief, terminal }) => {
    logger.configure({ level: 'debug', format: brief(), transports: [terminal()] });
    logger.debug('moved');
  }),
  'configure with a name that is no option': using((logger, { terminal }) => {
    logger.configure({ transports: [terminal()], directory: 'logs' });
    logger.info('moved');
  }),
  'assigning a format': using((logger, { brief }) => {
    logger.format = brief();
    logger.info('opened');
  }),

  'end, and waiting for finish': using(async (logger) => {
    const finished = event(logger, 'finish');
    logger.info('closing');
    logger.end();
    await finished;
  }),
  'close, and waiting for its event': using(async (logger) => {
    const closed = event(logger, 'close');
    logger.info('closing');
    logger.close();
    await closed;
  }),
  async "listening for a transport's errors"({ createLogger, failure, stream }) {
    const transport = stream();
    const logger = createLogger({ transports: [transport] });
    const heard = [];
    logger.on('error', (error) => heard.push(error.message));
    transport.emit('error', failure('disk full'));
    await new Promise(setImmediate);
    return heard;
  },
  'listening for each record': using(async (logger) => {
    const heard = [];
    logger.on('data', (info) => heard.push(info.message));
    logger.info('opened');
    await new Promise(setImmediate);
    return heard;
  }),
  'counting the transports while listening for each record': using((logger) => {
    logger.on('data', () => undefined);
    return logger.transports.length;
  }),
};
