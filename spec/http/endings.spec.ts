import { once } from 'node:events';
import { createServer, request } from 'node:http';
import * as http2 from 'node:http2';
import * as https from 'node:https';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { context, log } from 'winston-scope';
import { requestContext } from 'winston-scope/http';
import { isSummary, watchLog } from '../support/lines';
import { answerTo, deferred, listen, send } from '../support/net';

// A shared key, so that the test needs no certificate.
const psk = Buffer.alloc(16, 1);
const TLS = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2', checkServerIdentity: () => undefined };
const PROTOCOLS = {
  HTTP: { serve: createServer, ask: (url) => request(url, { agent: false }) },
  HTTPS: {
    serve: (handler) => https.createServer({ ...TLS, pskCallback: () => psk }, handler),
    ask: (url) =>
      https.request(url.replace('http', 'https'), {
        ...TLS,
        agent: false,
        pskCallback: () => ({ psk, identity: 'test' }),
      }),
  },
};

describe.each(Object.entries(PROTOCOLS))(
  'a server that closes before finish, in %s',
  (_name, { serve, ask }) => {
    it.each([
      ['ok', 5],
      ['aborted', 64 * 2 ** 20],
    ])('leaves the summary %s, for an answer of %d bytes', async (outcome, size) => {
      const { waitFor } = watchLog();
      const server = serve(
        requestContext((_req, res) => {
          setImmediate(() => {
            res.end(Buffer.alloc(size));
            server.closeAllConnections();
          });
        }),
      );
      const received = await answerTo(ask(await listen(server)).end()).then(
        ({ body }) => body.length,
        () => undefined,
      );
      expect(received).toBe(outcome === 'ok' ? size : undefined);
      expect(await waitFor(isSummary)).toMatchObject([{ outcome, status_code: 200 }]);
    });
  },
);

it('has no status when an error destroyed the socket before the head went out', async () => {
  const { waitFor } = watchLog();
  const handler = (_req, res) => {
    res.write('never sent');
    throw new Error('boom');
  };
  const answer = await send(await listen(requestContext(handler))).catch(({ code }) => code);
  const [{ status_code: status, outcome }] = await waitFor(isSummary);
  expect({ answer, status, outcome }).toEqual({
    answer: 'ECONNRESET',
    status: undefined,
    outcome: 'error',
  });
});

it('skips an event stream that its client closes, and still fires ctx.signal', async () => {
  const { lines } = watchLog();
  const stopped = deferred();
  async function handler(_req, res) {
    const { signal } = context.current();
    const events = new PassThrough();
    events.write('data: 1\n\n');
    res.setHeader('content-type', 'text/event-stream; charset=utf-8');
    await pipeline(events, res).finally(() => setImmediate(() => stopped.resolve(signal.aborted)));
  }
  const outgoing = request(await listen(requestContext(handler, { skip: '/' })), { agent: false });
  const [response] = await once(outgoing.end(), 'response');
  response.on('error', () => undefined).destroy();
  expect({ hasFired: await stopped.promise, lines: lines() }).toEqual({
    hasFired: true,
    lines: [],
  });
});

it("keeps each pipelined request's ID in the callbacks of write and end", async () => {
  const { waitFor } = watchLog();
  const second = deferred();
  async function handler(req, res) {
    const own = req.headers['x-request-id'];
    if (own === 'a') await second.promise;
    res.write('x', () => log.info('written', { own }));
    res.end(() => log.info('ended', { own }));
    second.resolve();
  }
  const { port } = new URL(await listen(requestContext(handler)));
  const ask = (id) => `GET / HTTP/1.1\r\nHost: a\r\nX-Request-Id: ${id}\r\n\r\n`;
  connect(Number(port), '127.0.0.1')
    .resume()
    .write(ask('a') + ask('b'));
  const lines = await waitFor((line) => line.own, 4);
  expect(lines.map((line) => line.request_id)).toEqual(lines.map((line) => line.own));
});

it('is aborted when the client leaves an answer of a known length that is all written', async () => {
  const { waitFor } = watchLog();
  const size = 64 * 2 ** 20;
  const handler = (_req, res) => res.setHeader('content-length', size).write(Buffer.alloc(size));
  const [response] = await once(
    request(await listen(requestContext(handler)), { agent: false }).end(),
    'response',
  );
  response.on('error', () => undefined).destroy();
  expect(await waitFor(isSummary)).toMatchObject([{ outcome: 'aborted', status_code: 200 }]);
});

it('is aborted when an HTTP/2 answer is destroyed with bytes unsent, and no error code', async () => {
  const { waitFor } = watchLog();
  const responses = [];
  const handler = (_req, res) => responses.push(res.end(Buffer.alloc(2 ** 20)));
  const session = http2.connect(await listen(http2.createServer(requestContext(handler))));
  await once(session.request(), 'response');
  responses[0].destroy();
  expect(await waitFor(isSummary)).toMatchObject([{ outcome: 'aborted', status_code: 200 }]);
  session.destroy();
});

it('has the final status after early hints, for a request that offers an upgrade', async () => {
  const { waitFor } = watchLog();
  function handler(_req, res) {
    res.writeEarlyHints({ link: '</a.css>; rel=preload' });
    res.writeHead(500).end();
  }
  await send(await listen(requestContext(handler)), {
    headers: { connection: 'upgrade', upgrade: 'h2c' },
  });
  expect(await waitFor(isSummary)).toMatchObject([{ status_code: 500 }]);
});

it('is a 101 when a library has answered the upgrade before the adapter runs', async () => {
  const { waitFor } = watchLog();
  const handler = requestContext((_req, socket) => socket.destroySoon());
  const server = createServer().on('upgrade', (req, socket) => {
    socket.write(
      'HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n',
    );
    handler(req, socket);
  });
  const headers = { connection: 'upgrade', upgrade: 'echo' };
  const [, socket] = await once(request(await listen(server), { headers }).end(), 'upgrade');
  socket.destroy();
  expect(await waitFor(isSummary)).toMatchObject([{ status_code: 101, outcome: 'ok' }]);
});

it("has Node's own 408 for an upload that takes too long", async () => {
  const { waitFor } = watchLog();
  const limits = { requestTimeout: 50, connectionsCheckingInterval: 10 };
  const url = await listen(
    createServer(
      limits,
      requestContext(() => undefined),
    ),
  );
  const outgoing = request(url, { method: 'POST', agent: false }).on('error', () => undefined);
  outgoing.write('start');
  expect((await answerTo(outgoing)).status).toBe(408);
  expect(await waitFor(isSummary)).toMatchObject([{ status_code: 408, outcome: 'aborted' }]);
});

it('leaves no header behind from a writeHead that threw', async () => {
  watchLog();
  const handler = (_req, res) => res.writeHead(200, { 'content-encoding': 'gzip', bad: '\n' });
  function recovering(req, res) {
    expect(() => handler(req, res)).toThrow('Invalid character');
    res.end();
  }
  const { headers, id } = await send(await listen(requestContext(recovering)));
  expect({ encoding: headers['content-encoding'], id }).toEqual({ id: expect.any(String) });
});
