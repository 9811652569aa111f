import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, createServer as createHttp2Server } from 'node:http2';
import express from 'express';
import { bind, log, summary } from 'winston-scope';
import { requestContext } from 'winston-scope/express';
import { instrumentServers } from 'winston-scope/http';
import { isSummary, watchLog } from '../support/lines';
import { listen, send, TRACE, TRACEPARENT } from '../support/net';

let undo;
afterEach(() => undo?.());

/** An application that does some work before its adapter. */
async function linesBehind(options, headers) {
  const { waitFor, lines } = watchLog();
  undo = instrumentServers();
  const early = (_req, _res, next) => {
    bind({ tenant: 'a' });
    summary.count('steps');
    log.info('early');
    next();
  };
  const app = express().use(early, requestContext(options));
  app.get('/:id', (_req, res) => (log.info('late'), res.end()));
  const { id } = await send(`${await listen(createServer(app))}/7`, { headers });
  await waitFor(isSummary);
  return { id, lines: lines() };
}

describe('an adapter inside instrumentServers', () => {
  it('keeps the minted IDs, and what was bound and counted before it', async () => {
    const { id, lines } = await linesBehind({}, {});
    const shared = {
      request_id: id,
      trace_id: lines[0].trace_id,
      span_id: lines[0].span_id,
      tenant: 'a',
    };
    expect(lines).toMatchObject([shared, shared, { ...shared, route: '/:id', steps: 1 }]);
  });

  it('mints new IDs under trustIds: false', async () => {
    const headers = { 'x-request-id': 'theirs', traceparent: TRACEPARENT };
    const { id, lines } = await linesBehind({ trustIds: false }, headers);
    expect(lines.map((line) => line.request_id)).toEqual(['theirs', id, id]);
    expect([id === 'theirs', lines[2].trace_id === TRACE, lines[2].parent_span_id]).toEqual([
      false,
      false,
      undefined,
    ]);
  });

  it('releases the debug lines that were held before it', async () => {
    const { waitFor, messages } = watchLog();
    undo = instrumentServers({ debugOnError: true });
    const app = express().use((_req, _res, next) => (log.debug('held'), next()));
    app.use(requestContext({ debugOnError: true }), (_req, res) => res.sendStatus(500));
    await send(await listen(createServer(app)));
    await waitFor(isSummary);
    expect(messages()).toEqual(['held', 'request failed']);
  });

  it('echoes only its own header', async () => {
    const { id, lines } = await linesBehind({ idHeader: 'x-id' }, { 'x-id': 'mine' });
    expect([id, lines[2].request_id]).toEqual([undefined, 'mine']);
  });
});

it('instrumentServers sees an HTTP/2 server, until it is undone', async () => {
  const { waitFor, lines } = watchLog();
  undo = instrumentServers();
  const server = createHttp2Server((_req, res) => (log.info('m'), res.end())).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  const client = connect(`http://127.0.0.1:${server.address().port}`);
  const ask = () => once(client.request({ 'x-request-id': 'r' }).resume(), 'close');
  await ask();
  await waitFor(isSummary);
  undo();
  await ask();
  client.close();
  await new Promise((resolve) => server.close(resolve));
  expect(lines().map((line) => line.request_id)).toEqual(['r', 'r', undefined]);
});

it('responseBody adds the masked start of a refusal', async () => {
  const { waitFor } = watchLog();
  const app = express().use(requestContext({ responseBody: 40 }));
  app.get('/', (_req, res) => res.status(422).json({ token: 't', why: 'x'.repeat(100) }));
  await send(await listen(createServer(app)));
  expect(await waitFor(isSummary)).toMatchObject([
    { response_body: { token: '[REDACTED]', why: 'x'.repeat(20) }, response_body_truncated: true },
  ]);
});

it("generateId may be a library's function with an optional parameter of its own", async () => {
  const { faults } = watchLog();
  const generateId = (time) => `at-${BigInt(time ?? 7)}`;
  const app = express().use(requestContext({ generateId }));
  expect([(await send(await listen(createServer(app)))).id, faults]).toEqual(['at-7', []]);
});
