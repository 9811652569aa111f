// winston's formats, and the ones that applications write.
const { format: interpolate } = require('node:util');

const SPLAT = Symbol.for('splat');

function ordinaryCalls(logger) {
  logger.info('opened');
  logger.warn('late', { days: 3, book: { title: 'Emma' } });
}

function failingCalls(logger, failure) {
  logger.error(failure('disk full'));
  logger.error('could not save:', failure('disk full', { code: 'ENOSPC' }));
}

/** A scenario that makes `calls` under the formats that `chain` lists. */
const under =
  (chain, calls = ordinaryCalls) =>
  ({ createLogger, format, brief, failure, terminal }) => {
    const combined = format.combine(...chain(format, brief()));
    calls(createLogger({ format: combined, transports: [terminal()] }), failure);
  };

const onlyBrief = (format, brief) => [brief];

module.exports = {
  'timestamp and json': under((format) => [format.timestamp(), format.json()]),
  'indented json': under((format) => [format.json({ space: 2 })]),
  logstash: under((format) => [format.timestamp(), format.logstash()]),
  simple: under((format) => [format.simple()]),
  'colorize and simple': under((format) => [format.colorize(), format.simple()]),
  prettyPrint: under((format) => [format.prettyPrint()]),
  cli: under((format) => [format.cli()]),
  align: under((format, brief) => [format.align(), brief]),
  padLevels: under((format, brief) => [format.padLevels(), brief]),
  uncolorize: under((format, brief) => [format.colorize(), format.uncolorize(), brief]),
  'label in the message': under((format, brief) => [
    format.label({ label: 'loans', message: true }),
    brief,
  ]),
  'label, ms and a time of its own in printf': under((format) => [
    format.label({ label: 'loans' }),
    format.ms(),
    format.timestamp({ format: () => 'noon' }),
    format.printf((info) => `${info.timestamp} [${info.label}] ${info.message} ${info.ms}`),
  ]),
  'metadata, with fillExcept': under((format) => [
    format.timestamp(),
    format.metadata({ fillExcept: ['level', 'message', 'timestamp'] }),
    format.json(),
  ]),
  'printf with the remaining fields': under((format) => [
    format.timestamp(),
    format.printf(
      ({ timestamp, level, message, ...rest }) =>
        `${timestamp} ${level.toUpperCase()} ${message} ${JSON.stringify(rest)}`,
    ),
  ]),
  'printf that colours the whole row': under((format) => [
    format.printf((info) => format.colorize().colorize(info.level, `> ${info.message}`)),
  ]),
  'a format that renames the level': under((format) => [
    format((info) => Object.assign(info, { severity: info.level, level: 'APP' }))(),
    format.json(),
  ]),
  'a format that drops records by a field': under((format) => [
    format((info) => !info.days && info)(),
    format.json(),
  ]),

  'errors under a printf of the message': under(onlyBrief, failingCalls),
  'errors under simple': under((format) => [format.simple()], failingCalls),
  'errors under json': under((format) => [format.json()], failingCalls),
  'errors with their stacks in json': under(
    (format) => [format.errors({ stack: true }), format.json()],
    failingCalls,
  ),
  'the stack in place of the message': under(
    (format) => [format.errors({ stack: true }), format.printf((i) => i.stack || i.message)],
    failingCalls,
  ),
  'the stack below the message': under(
    (format) => [format.errors({ stack: true }), format.printf((i) => `${i.message}\n${i.stack}`)],
    failingCalls,
  ),
  "an error's code in printf": under(
    (format) => [format.printf((info) => `${info.message} (${info.code})`)],
    (logger, failure) => logger.error('could not save:', failure('full', { code: 'ENOSPC' })),
  ),
  "an error's stack in metadata": under(
    (format) => [format.metadata(), format.printf((i) => `${i.message}\n${i.metadata.stack}`)],
    (logger, failure) => logger.error('could not save:', failure('disk full')),
  ),
  'a format that asks whether the record is an Error': under(
    (format, brief) => [
      format((i) => (i instanceof Error ? Object.assign(i, { message: i.stack }) : i))(),
      brief,
    ],
    (logger, failure) => logger.error(failure('disk full')),
  ),
  'a reason in a field named message': under(onlyBrief, (logger) =>
    logger.error('could not save:', { message: 'disk full' }),
  ),
  'a stack as the message': under(onlyBrief, (logger, failure) =>
    logger.error(failure('disk full').stack),
  ),
  'a message of several rows': under(onlyBrief, (logger) => logger.info('routes:\nGET /\nPUT /')),
  'an object as the message, which printf turns into JSON': under(
    (format) => [format.printf((info) => `got ${JSON.stringify(info.message)}`)],
    (logger) => logger.info({ shelf: 4 }),
  ),

  'splat with placeholders': under(
    (format) => [format.splat(), format.json()],
    (logger) => logger.info('%s took %d of %j', 'Ada', 2, { shelf: 4 }, { late: true }),
  ),
  'splat that inspects an object': under(
    (format, brief) => [format.splat(), brief],
    (logger) => logger.info('found %o', { shelf: 4 }),
  ),
  'splat with a text and no placeholder': under(
    (format, brief) => [format.splat(), brief],
    (logger) => logger.info('answered', 'a long reply'),
  ),
  'a format that joins the arguments as console.log does': under(
    (format) => [format.printf((info) => interpolate(info.message, ...(info[SPLAT] ?? [])))],
    (logger) => {
      logger.info('lent', 'Emma', 2, { shelf: 4 });
      logger.info('%s is late', 'Emma');
    },
  ),

  'a transport for each level, by a filter'({ createLogger, format, stream }) {
    const only = (level) => stream({ format: format((i) => i.level === level && i)() }, level);
    ordinaryCalls(createLogger({ transports: [only('info'), only('warn')] }));
  },

  'JSON for one transport and text for another'(given) {
    const { createLogger, format, brief, failure, stream, terminal } = given;
    const logger = createLogger({
      format: format.combine(format.errors({ stack: true }), format.json()),
      transports: [stream(), terminal({ format: format.combine(format.colorize(), brief()) })],
    });
    ordinaryCalls(logger);
    failingCalls(logger, failure);
  },

  "morgan's dev rows through logger.stream"({ createLogger, brief, terminal }) {
    const logger = createLogger({ format: brief(), transports: [terminal()] });
    logger.stream = { write: (row) => logger.info(row) };
    logger.stream.write('\x1b[0mGET /shelves \x1b[32m200\x1b[0m 1.2 ms - 14\x1b[0m\n');
  },
};
