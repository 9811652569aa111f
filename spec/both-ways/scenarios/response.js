// Handlers that write to Node's response themselves, in HTTP/1 or HTTP/2.
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const steps = require('./steps');

const { BYTES, endless, LARGE, leaveInTheBody, next, readInTwoSteps, TEXT, twoParts } = steps;

const withHead = (...args) => ({
  serve: ({ res }) => res.writeHead(...args).end('hello'),
  shows: { status: args[0], headers: { 'x-tag': /b/ } },
});

/** Gives the code of what `fn` throws. */
function codeOf(fn) {
  try {
    fn();
    return 'no error';
  } catch (error) {
    return error.code ?? error.message;
  }
}

const waitingForDrain = (enter) => ({
  serve: (tools) =>
    enter(tools, async () => {
      const { res, note } = tools;
      res.setHeader('content-type', 'text/plain');
      for (let count = 0; count < 2; count++) {
        // This compresses to so little that only the compressor's stream fills, not the socket.
        const hasRoom = res.write('x'.repeat(300_000));
        note('write', hasRoom);
        if (!hasRoom) await once(res, 'drain');
      }
      res.end();
    }),
  shows: { body: /^600000 bytes/, notes: { write: /false/ } },
});

module.exports = {
  'what the methods of the response return': {
    serve({ res, note }) {
      const describe = (result) => (result === res ? 'this' : String(result));
      note('setHeader', describe(res.setHeader('x-tag', 'a')));
      note('getHeaders', res.getHeaders());
      note('writeHead', describe(res.writeHead(200)));
      note('flushHeaders', describe(res.flushHeaders()));
      note('write', describe(res.write('68656c', 'hex')));
      note('write', describe(res.write(Buffer.from('lo'))));
      note('end', describe(res.end()));
      note('emit', [res.emit('unheard'), res.on('heard', () => undefined).emit('heard')]);
    },
    shows: { body: 'hello' },
  },
  'the callbacks of write and end': {
    async serve({ res, note }) {
      res.on('finish', () => note('order', 'finish'));
      await new Promise((resolve) => res.write('hel', resolve));
      note('order', 'written');
      res.end('lo', 'utf8', (...args) => note('order', `ended with ${args.length} arguments`));
    },
    shows: { body: 'hello', notes: { order: /written/ } },
  },
  'calls that Node refuses': {
    serve({ res, note }) {
      const refused = (fn) => note('refused', codeOf(fn));
      refused(() => res.writeHead(1000));
      res.writeHead(201);
      refused(() => res.writeHead(202));
      refused(() => res.setHeader('x-tag', 'late'));
      refused(() => res.on('close', 'no function'));
      refused(() => res.once('close', 'no function'));
      res.end('hello');
    },
    shows: { status: 201, notes: { refused: /STATUS.*HEADERS_SENT/ } },
  },
  'trailers after the body': {
    serve({ res }) {
      res.writeHead(200, { trailer: 'x-sum' }).write('hello');
      res.addTrailers({ 'x-sum': '5' });
      res.end();
    },
    shows: { trailers: { 'x-sum': /5/ } },
  },
  'early hints': {
    serve({ res }) {
      res.writeEarlyHints({ link: '</shop.css>; rel=preload' });
      res.end('hello');
    },
    shows: { interimStatus: 103 },
  },
  'a status that is set after the head was sent': {
    serve({ res }) {
      res.writeHead(500, TEXT).end(LARGE);
      res.statusCode = 404;
    },
    shows: { status: 500 },
  },

  'writeHead with an object': withHead(201, { 'X-Tag': ['a', 'b'], 'X-Count': 2 }),
  'writeHead with a list': withHead(201, ['X-Other', 'a', 'X-Tag', 'b']),
  'writeHead with a list that repeats a name': withHead(201, ['X-Tag', 'a', 'X-Tag', 'b']),
  'writeHead with a list of pairs': {
    serve({ res, note }) {
      const pairs = ['a', 'b'].map((value) => ['X-Tag', value]);
      // Node refuses pairs once any header is set, as Express sets one and our ID is one.
      note(
        'writeHead',
        codeOf(() => res.writeHead(201, pairs)),
      );
      res.end('hello');
    },
    shows: { status: 201 },
  },
  'writeHead with a list, after setHeader': {
    serve({ res }) {
      res.setHeader('X-Tag', 'early');
      res.writeHead(201, ['X-Tag', 'a', 'X-Tag', 'b']).end('hello');
    },
    shows: { status: 201, headers: { 'x-tag': /b/ } },
  },

  'back-pressure, with once(res, "drain")': waitingForDrain((_tools, fn) => fn()),
  'back-pressure, with once(res, "drain") in a span': waitingForDrain(({ inSpan }, fn) =>
    inSpan(fn),
  ),
  'back-pressure, with pipeline': {
    serve: ({ res }) => pipeline(Readable.from([LARGE, LARGE, LARGE]), res.writeHead(200, TEXT)),
    shows: { body: /^900000 bytes/ },
  },
  // Node warns of a leak at the eleventh, and `pipeline` behind a middleware or two has ten.
  'the number of listeners for close on a piped response': {
    serve({ res, note }) {
      note('before', res.listenerCount('close'));
      Readable.from(['hello']).pipe(res);
      note('after', res.listenerCount('close'));
    },
    shows: { body: 'hello' },
  },
  'an upload that is piped back': {
    serve: ({ req, res }) => pipeline(req, res),
    ask: (client) => client.send({ headers: BYTES, body: 'hello' }),
    shows: { body: 'hello' },
  },

  'destroy with an error, before the head': {
    serve: ({ res, note }) => note('is this', res.destroy(new Error('disk failed')) === res),
    error: /disk failed/,
    shows: { status: undefined, ending: 'broken' },
  },
  'destroy with an error, after the head': {
    async serve({ res, signals }) {
      res.writeHead(200, TEXT).write(LARGE);
      await signals.wait('has read');
      res.destroy(new Error('disk failed'));
    },
    ask: readInTwoSteps,
    error: /disk failed/,
    shows: { ending: 'broken' },
  },
  'a pipeline whose source fails': {
    async serve({ res, note, signals }) {
      const body = twoParts(LARGE, async () => {
        await signals.wait('has read');
        throw new Error('disk failed');
      });
      await pipeline(body, res).catch((error) => note('pipeline', error.message));
    },
    ask: readInTwoSteps,
    error: /disk failed/,
    shows: { ending: 'broken', notes: { pipeline: /disk failed/ } },
  },
  'a listener that throws': {
    serve({ res }) {
      res.once('close', () => {
        throw new Error('listener failed');
      });
      res.end('hello');
    },
    shows: { thrown: 'listener failed' },
  },

  'a client that leaves a pipeline': {
    serve: ({ res, note }) =>
      pipeline(endless(LARGE), res).catch((error) => note('pipeline', error.code)),
    ask: leaveInTheBody,
    shows: { ending: 'left' },
  },
  'writes after the client has left': {
    async serve({ res, note }) {
      res.write(LARGE);
      await next(res, 'close');
      note(
        'write',
        codeOf(() => note('result', res.write('more'))),
      );
      note(
        'end',
        codeOf(() => note('result', res.end('last') === res)),
      );
    },
    ask: leaveInTheBody,
    shows: { ending: 'left', notes: { end: /./ } },
  },
};
