const { createServer } = require('node:http');
const { setImmediate: tick } = require('node:timers/promises');
const { Server } = require('socket.io');
const { io: connect } = require('socket.io-client');
const { bind, log } = require('winston-scope');
const { eventContext } = require('winston-scope/socket.io');
const { HIDDEN, listen, show, summaries, topic } = require('../../stage');

topic(async () => {
  const { after, onSummary } = summaries();
  const server = createServer();
  const io = new Server(server);
  io.use((socket, next) => {
    // In place of a random one.
    socket.id = 'socket-1';
    next();
  });
  io.use(eventContext({ onSummary, debugOnError: true, fields: { room: 'shop' } }));
  io.on('connection', (socket) => {
    socket.on('order', async (order, reply) => {
      bind({ order });
      await tick();
      log.debug('written only if the event fails');
      log[order.id === 13 ? 'error' : 'info']('ordering');
      reply(order.id);
    });
  });
  const client = connect(await listen(server), { transports: ['websocket'] });
  for (const id of [7, 13])
    show('reply', await after(() => client.emitWithAck('order', { id, password: HIDDEN })));
  client.close();
  await io.close();
});
