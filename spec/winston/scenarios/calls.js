// The shapes of a log call, under winston's default format.

const calling = (calls) => (given) =>
  calls(given.createLogger({ transports: [given.stream()] }), given);

module.exports = {
  'log() in its three shapes': calling((logger) => {
    logger.log('info', 'opened', { shelf: 4 });
    logger.log('warn', { message: 'late', days: 3 });
    logger.log({ level: 'error', message: 'lost', shelf: 4 });
  }),
  'an object with a message': calling((logger) => void logger.info({ message: 'lent', shelf: 4 })),
  'an object without a message': calling((logger) => void logger.info({ shelf: 4 })),
  'a number as the message': calling((logger) => void logger.info(42)),
  'a second text': calling((logger) => void logger.info('listening on', '8080')),
  'a field named message': calling((logger) => void logger.warn('said', { message: 'hello' })),
  'a date in a field': calling((logger) => void logger.info('due', { on: new Date(0) })),
  'a secret in a field': calling((logger) => void logger.info('joined', { password: 'tulip' })),
  'a huge field': calling((logger) => void logger.info('read', { dump: 'page '.repeat(60_000) })),
  'an error in a field': calling((logger, { failure }) => {
    logger.error('could not save', { error: failure('disk full', { code: 'ENOSPC' }) });
  }),
  "an error after the error's own message": calling((logger, { failure }) => {
    const error = failure('disk full');
    logger.error(error.message, error);
  }),
  "an error's parts as fields": calling((logger, { failure }) => {
    const { message, stack } = failure('disk full');
    logger.error('could not save', { error: message, stack });
  }),
  'a call inside a request': calling((logger, { inRequest }) => {
    inRequest(() => logger.info('lent'));
  }),
  'chained calls': calling((logger) => void logger.info('one').warn('two').log('info', 'three')),
  'a method passed as a callback': calling(async (logger) => {
    await Promise.resolve('opened').then(logger.info);
    logger.warn.bind(logger)('bound');
  }),
  'a method replaced by a wrapper': calling((logger) => {
    const original = logger.error;
    logger.error = (message) => original.call(logger, `wrapped ${message}`);
    logger.error('lost');
  }),
  "a method of the application's own, used on a child": calling((logger) => {
    logger.loan = function (title) {
      this.info('lent', { title });
    };
    logger.child({ desk: 2 }).loan('Emma');
  }),
};
