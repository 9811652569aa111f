// It has no adapter, and is started with winston-scope/register.
const { setImmediate: tick } = require('node:timers/promises');
const { log } = require('winston-scope');
const { requestContext } = require('winston-scope/fetch');

const fetchHandler = requestContext(() => (log.info('fetched'), new Response('ok')), {
  trustIds: false,
});
const server = require('@hapi/hapi').server({ host: '127.0.0.1' });
server.route({
  method: 'POST',
  path: '/orders',
  handler: ({ payload }) => tick().then(() => (log.info('working', payload), 'ok')),
});
server.route({
  method: 'GET',
  path: '/fetch',
  handler: async ({ url, headers }) => (await fetchHandler(new Request(url, { headers }))).text(),
});
server.start().then(() => log.info('up', { port: server.info.port }));
