// What only HTTP/1 has.
const { once } = require('node:events');
const { next } = require('./steps');

/** Resolves when the second of two pipelined requests has been handled. */
const secondRequests = new WeakMap();
function secondRequest(socket) {
  if (!secondRequests.has(socket)) secondRequests.set(socket, next(socket, 'second request'));
  return secondRequests.get(socket);
}

const connections = {
  'writeHead with a reason': {
    serve: ({ res }) => res.writeHead(201, 'Filed', { 'X-Tag': 'a' }).end('hello'),
    shows: { status: 201, statusMessage: 'Filed' },
  },
  'a client that asks to close the connection': {
    answer: () => ({ body: 'hello' }),
    ask: (client) => client.send({ headers: { connection: 'close' } }),
    shows: { headers: { connection: /close/ } },
  },
  'pipelined requests, of which the second is answered first': {
    async serve({ req, res }) {
      const second = secondRequest(req.socket);
      if (req.headers['x-place'] === 'first') {
        await second;
        res.end('first');
      } else {
        res.statusCode = 404;
        res.end('second');
        req.socket.emit('second request');
      }
    },
    ask: (client) => client.pipeline({ 'x-place': 'first' }, { 'x-place': 'second' }),
    shows: { status: 404, body: /second/ },
  },
  'a client that leaves its pipelined requests': {
    async serve({ req, res, signals }) {
      if (req.headers['x-place'] === 'first') return;
      res.end('second');
      signals.send('is serving');
    },
    async ask(client, signals) {
      const { socket, answers } = client.writeRequests([{ 'x-place': 'first' }, {}]);
      await signals.wait('is serving');
      for (const answer of answers) answer.ending = 'left';
      socket.destroy();
    },
    shows: { status: undefined, ending: 'left' },
  },
};

const upgrades = {
  'an upgrade': {
    async upgrade({ socket, note }) {
      note('write', socket.write('HTTP/1.1 101 Switching Protocols\r\nUpgrade: echo\r\n\r\n'));
      const [message] = await once(socket, 'data');
      note('end', socket.end(message) === socket);
    },
    ask: (client) => client.upgrade({ upgrade: 'echo' }, 'hello'),
    shows: { status: 101, body: 'hello' },
  },
  'an upgrade that is refused': {
    upgrade: ({ socket }) => socket.resume().end('HTTP/1.1 401 Unauthorized\r\n\r\n'),
    ask: (client) => client.upgrade({ upgrade: 'echo' }),
    shows: { status: 401 },
  },
};

module.exports = { connections, upgrades };
