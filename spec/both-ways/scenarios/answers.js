// Handlers that leave the sending to their framework.
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const steps = require('./steps');

const { BYTES, endless, EVENT_STREAM, LARGE, next, TEXT, twoParts } = steps;
const { leaveInTheBody, leaveWhenServed, readInTwoSteps } = steps;

const hello = () => ({ headers: TEXT, body: 'hello' });
const countUpload = async ({ upload }) => ({ body: `${(await buffer(upload())).length} bytes` });
const chunksOf = (...texts) => Readable.from(texts.map((text) => Buffer.from(text)));

module.exports = {
  'a plain body': { answer: hello, shows: { body: 'hello' } },
  'a large body': {
    answer: () => ({ headers: TEXT, body: LARGE }),
    shows: { body: /^300000 bytes/ },
  },
  'a streamed body': {
    answer: () => ({ headers: TEXT, body: chunksOf(LARGE, LARGE, LARGE) }),
    shows: { body: /^900000 bytes/ },
  },
  'a slow body': {
    answer: ({ signals }) => ({
      headers: TEXT,
      body: twoParts(LARGE, () => signals.wait('has read').then(() => 'end')),
    }),
    ask: readInTwoSteps,
    shows: { body: /^300003 bytes/ },
  },
  'a redirect': {
    answer: () => ({ status: 302, headers: { location: '/login' } }),
    shows: { status: 302, headers: { location: /login/ } },
  },
  HEAD: { answer: hello, ask: (client) => client.send({ method: 'HEAD' }), shows: { body: '' } },
  'a 204': { answer: () => ({ status: 204 }), shows: { status: 204 } },
  'a 304': { answer: () => ({ status: 304, headers: { etag: '"7"' } }), shows: { status: 304 } },
  'a 403': { answer: () => ({ status: 403, body: 'no' }), shows: { status: 403 } },
  'a 503 with no error': { answer: () => ({ status: 503, body: 'busy' }), shows: { status: 503 } },
  'a request that brings its IDs': {
    answer: ({ req }) => ({ body: JSON.stringify(req.headers) }),
    ask: (client) =>
      client.send({
        headers: {
          'x-request-id': 'from-the-client',
          traceparent: '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01',
        },
      }),
    shows: { body: /from-the-client/ },
  },
  'three requests on one connection': {
    answer: hello,
    async ask(client) {
      for (let count = 0; count < 3; count++) await client.send();
    },
    // HTTP/2 has only one, and does not count.
    shows: { connections: [1, undefined] },
  },

  'an upload': {
    answer: countUpload,
    ask: (client) => client.send({ headers: BYTES, body: LARGE }),
    shows: { body: '300000 bytes' },
  },
  'a slow upload in chunks': {
    answer({ upload, signals }) {
      signals.send('is serving');
      return countUpload({ upload });
    },
    async ask(client, signals) {
      const { request, done } = client.open({ method: 'POST', headers: BYTES });
      request.write('one');
      await signals.wait('is serving');
      request.end('two');
      await done;
    },
    shows: { body: '6 bytes' },
  },
  'an upload that expects 100 Continue': {
    answer: countUpload,
    async ask(client) {
      const headers = { ...BYTES, expect: '100-continue' };
      const { request, done } = client.open({ method: 'POST', headers });
      await once(request, 'continue');
      request.end('late');
      await done;
    },
    shows: { interimStatus: 100, body: '4 bytes' },
  },

  'a handler that throws': {
    answer() {
      throw new Error('out of stock');
    },
    caught: /out of stock/,
    shows: { status: 500 },
  },
  'a handler that rejects': {
    answer: () => Promise.reject(new Error('out of stock')),
    caught: /out of stock/,
    shows: { status: 500 },
  },
  'a body that fails after the head': {
    answer: ({ signals }) => ({
      headers: TEXT,
      body: twoParts(LARGE, async () => {
        await signals.wait('has read');
        throw new Error('disk failed');
      }),
    }),
    ask: readInTwoSteps,
    caught: /disk failed/,
    shows: { ending: 'broken' },
  },

  'server-sent events': {
    answer: ({ signals }) => ({
      headers: EVENT_STREAM,
      body: twoParts('data: 1\n\n', () => signals.wait('has read').then(() => 'data: 2\n\n')),
    }),
    ask: readInTwoSteps,
    shows: { body: 'data: 1\n\ndata: 2\n\n' },
  },
  'a client that leaves an event stream': {
    answer: () => ({ headers: EVENT_STREAM, body: endless('data: 1\n\n') }),
    ask: leaveInTheBody,
    shows: { ending: 'left' },
  },
  'a client that leaves before the head': {
    async answer({ res, signals }) {
      signals.send('is serving');
      await next(res, 'close');
      return hello();
    },
    ask: leaveWhenServed,
    shows: { status: undefined, ending: 'left' },
  },
  'a client that leaves in the body': {
    answer: () => ({ headers: TEXT, body: endless(LARGE) }),
    ask: leaveInTheBody,
    shows: { ending: 'left' },
  },
  'a client that leaves in its upload': {
    answer({ upload, signals }) {
      signals.send('is serving');
      return countUpload({ upload });
    },
    async ask(client, signals) {
      const exchange = client.open({ method: 'POST', headers: BYTES });
      exchange.request.write('the start');
      await signals.wait('is serving');
      await exchange.leave();
    },
    shows: { status: undefined, ending: 'left' },
  },
};
