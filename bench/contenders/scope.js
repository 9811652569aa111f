const requireIn = require('../checkout');

// The default masking and limits are on.
module.exports = ({ file, batch, transport, checkout }) => {
  const { configure, context, log } = requireIn(checkout)('winston-scope');
  configure({
    level: 'info',
    style: 'json',
    output: !transport && file,
    batch,
    transports: transport,
  });
  return {
    request: (fields, fn) => context.run(fields, fn),
    info: (message, fields) => log.info(message, fields),
    error: (message, error) => log.error(message, error),
    debug: (message, fields) => log.debug(message, fields),
    flush: () => log.flush({ timeoutMs: 60_000 }),
  };
};
