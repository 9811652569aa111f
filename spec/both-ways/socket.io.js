// A Socket.IO application, its client and its scenarios. Each scenario serves one event, `order`.
const { createServer } = require('node:http');
const { next } = require('./scenarios/steps');

function build(kit) {
  const server = createServer();
  const io = new (kit.load('socket.io').Server)(server);
  if (kit.way.adapter) io.use(kit.load('winston-scope/socket.io').eventContext());
  io.on('connection', (socket) => kit.handle(kit.scenario.serve, { socket }));
  return server;
}

class Client {
  answers = [];

  constructor(port) {
    this.socket = require('socket.io-client').io(`http://127.0.0.1:${port}`, {
      transports: ['websocket'],
      reconnection: false,
      forceNew: true,
    });
  }

  async send() {
    const answer = await this.socket.emitWithAck('order', 7).then(
      (body) => ({ body, ending: 'complete' }),
      () => ({ ending: 'broken' }),
    );
    this.answers.push(answer);
    // The server waits for the connection to close.
    this.close();
  }

  close() {
    this.socket.disconnect();
  }
}

const scenarios = {
  'an event that is acknowledged': {
    serve({ socket, note }) {
      socket.on('order', function (id, acknowledge) {
        note('is this', this === socket);
        acknowledge(`order ${id}`);
      });
    },
    shows: { status: undefined, body: 'order 7' },
  },
  'listeners that are added and removed': {
    async serve({ socket, note, inSpan }) {
      const listener = () => note('called after off', true);
      for (const adder of ['on', 'once', 'prependListener', 'prependOnceListener']) {
        inSpan(() => note(adder, socket[adder]('order', listener) === socket));
        note(adder, socket.listeners('order').includes(listener));
        note(adder, socket.off('order', listener).listenerCount('order'));
      }
      socket.once('order', (_id, acknowledge) => acknowledge(socket.listenerCount('order')));
      note('reason', await next(socket, 'disconnect'));
    },
    shows: { status: undefined, body: 0, notes: { 'called after off': undefined } },
  },
  'an event that a middleware refuses': {
    serve({ socket, note }) {
      socket.use((_event, done) => done(new Error('not allowed')));
      socket.on('error', (error) => {
        note('error', error.message);
        socket.disconnect(true);
      });
    },
    error: /not allowed/,
    shows: { status: undefined, ending: 'broken', notes: { error: /not allowed/ } },
  },
  'a listener that throws': {
    serve({ socket }) {
      socket.on('order', () => {
        setImmediate(() => socket.disconnect(true));
        throw new Error('out of stock');
      });
    },
    error: /out of stock/,
    shows: { status: undefined, ending: 'broken', thrown: 'out of stock' },
  },
  'a listener that rejects': {
    serve({ socket }) {
      socket.on('order', async () => {
        setImmediate(() => socket.disconnect(true));
        throw new Error('out of stock');
      });
    },
    error: /out of stock/,
    shows: { status: undefined, ending: 'broken', thrown: 'out of stock' },
  },
};

module.exports = { build, Client, scenarios, summaryType: 'job' };
