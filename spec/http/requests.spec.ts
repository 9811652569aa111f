import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { bind, context, log, summary } from 'winston-scope';
import { requestContext } from 'winston-scope/http';
import { sortableId } from 'winston-scope/propagation';
import { runScript } from '../support/child';
import { isSummary, watchLog } from '../support/lines';
import { deferred, listen, send, textOf, TRACE, TRACEPARENT } from '../support/net';

const answer = async (req, res) =>
  res.writeHead(Number(req.headers.status ?? 200)).end(await textOf(req));

async function serve(options = {}, handler = answer) {
  const sink = watchLog();
  const server = createServer(requestContext(handler, options));
  return { ...sink, server, url: await listen(server) };
}

/** One request's summary, beside its answer. */
async function summaryOf(options, sent = {}, handler = answer) {
  const { url, waitFor } = await serve(options, handler);
  const answered = await send(url, sent);
  return { ...(await waitFor(isSummary))[0], answered };
}

describe('an inbound request ID', () => {
  it.each([
    '7f3c9a1e5b2d48c6a0e4f81b93d7c250',
    'Root=1-6a1b2c3d-0f9e8d7c6b5a49382716a5b4',
    '8d2f4a6b1c3e5079-AMS',
    '5e0a7c14-93bd-4e62-a8f1-7d2c40b9e351#42',
    '0HN7K2Q9V4B1C:0000002A',
  ])('is kept and echoed: %s', async (id) => {
    expect(await summaryOf({}, { headers: { 'x-request-id': id } })).toMatchObject({
      request_id: id,
      answered: { id },
    });
  });

  it.each([['x'.repeat(8000)], [''], ['a b'], ['"<é>'], [['a', 'b']]])(
    'is replaced when it is not valid: case %#',
    async (id) => {
      const { request_id, answered } = await summaryOf({}, { headers: { 'x-request-id': id } });
      expect([request_id, answered.id]).toEqual([
        expect.stringMatching(/^[A-Za-z0-9]{21}$/),
        request_id,
      ]);
    },
  );

  it('may have another header and generator', async () => {
    const options = { idHeader: 'X-Correlation-Id', generateId: () => 'minted' };
    expect((await summaryOf(options)).answered.headers['x-correlation-id']).toBe('minted');
    expect(
      (await summaryOf(options, { headers: { 'x-correlation-id': 'given' } })).request_id,
    ).toBe('given');
  });

  it('is ignored at a public edge, with the trace and the baggage', async () => {
    const headers = {
      'x-request-id': 'theirs',
      traceparent: TRACEPARENT,
      b3: `${TRACE}-${TRACE.slice(16)}`,
      baggage: 'user=theirs',
    };
    const closing = await summaryOf({ trustIds: false, baggage: ['user'] }, { headers });
    expect(JSON.stringify(closing)).not.toMatch(new RegExp(`theirs|${TRACE}|parent_span_id`));
  });

  it('is replaced when it is sortable and far off the clock', async () => {
    const idFor = async (id) =>
      (await summaryOf({ sortableIds: true }, { headers: { 'x-request-id': id } })).request_id;
    const [fresh, old] = [sortableId(), 'req_01h455vb4pex5vsknk084sn02q'];
    expect([await idFor(fresh), await idFor('other')]).toEqual([fresh, 'other']);
    for (const id of [old, `req_7${'z'.repeat(25)}`])
      expect(await idFor(id)).toMatch(new RegExp(`^(?!${id})req_\\w{26}$`));
  });

  it('never fails a request, nor does any malformed trace header', async () => {
    const headers = {
      traceparent: [TRACEPARENT, TRACEPARENT],
      tracestate: '=,'.repeat(2000),
      baggage: '%'.repeat(9000),
      b3: '-',
    };
    expect(await summaryOf({}, { headers })).toMatchObject({
      status_code: 200,
      trace_id: expect.not.stringMatching(TRACE),
    });
  });
});

describe('options', () => {
  it.each([
    [undefined, '127.0.0.1'],
    [true, '203.0.113.9'],
    [1, '198.51.100.2'],
    ['loopback, 198.51.100.0/24', '203.0.113.9'],
    [['192.0.2.1'], '127.0.0.1'],
  ])('trustProxy %j gives the client_ip %s', async (trustProxy, ip) => {
    const headers = { 'x-forwarded-for': '203.0.113.9, 198.51.100.2:443' };
    if (typeof trustProxy === 'string') headers['x-forwarded-for'] = '203.0.113.9, 198.51.100.2';
    expect((await summaryOf({ trustProxy }, { headers })).client_ip).toBe(ip);
  });

  it.each([['/health'], [['/x', '/he*th']], [/^\/h/g], [(req) => req.url.startsWith('/health')]])(
    'skip %s leaves out all but failures',
    async (skip) => {
      const { url, waitFor } = await serve({ skip });
      for (const status of [200, 200, 503])
        await send(`${url}/health?a=1`, { headers: { status } });
      await send(`${url}/other`);
      expect(await waitFor(isSummary, 2)).toMatchObject([{ status_code: 503 }, { path: '/other' }]);
    },
  );

  it('levels sets the level of successes by path, and summary.level beats every rule', async () => {
    const options = {
      levels: { '/*': 'warn' },
      summaryLevel: (line) => (line.status_code === 404 ? 'info' : undefined),
    };
    const levelAt = async (status, handler = answer) =>
      (await summaryOf(options, { headers: { status } }, handler)).level;
    const insist = (req, res) => (summary.level('error'), answer(req, res));
    expect([
      await levelAt(200),
      await levelAt(500),
      await levelAt(404),
      await levelAt(404, insist),
    ]).toEqual(['warn', 'error', 'info', 'error']);
  });

  it('add fields, a start line, listed headers and listed baggage', async () => {
    const { url, waitFor, lines } = await serve({
      fields: (req) => ({ tenant: req.headers.tenant }),
      startLine: true,
      headers: ['Tenant', 'cookie'],
      baggage: ['plan'],
    });
    await send(url, {
      headers: { tenant: 'acme', cookie: 'c', other: 'o', baggage: 'plan=a%20b+c%FF;p=1,hidden=1' },
    });
    const [closing] = await waitFor(isSummary);
    expect(lines()[0]).toMatchObject({
      message: 'request started',
      tenant: 'acme',
      plan: 'a b+c\ufffd',
    });
    expect([closing.request_headers, closing.hidden]).toEqual([
      { tenant: 'acme', cookie: '[REDACTED]' },
      undefined,
    ]);
  });

  it.each([
    [
      'application/json',
      '{"a":[1,{"password":"hunter2-and-more-of-it"}]}',
      { a: [1, { password: '[REDACTED]' }] },
    ],
    ['application/json', '{"a":1,"a_name_that_the_cut_goes_through":2}', { a: 1 }],
    [
      'application/x-www-form-urlencoded',
      'user=ada&password=hunter2-and-more-of-it',
      { user: 'ada', password: '[REDACTED]' },
    ],
    ['text/plain', 'x'.repeat(100_000), 'x'.repeat(30)],
  ])(
    'body previews the start of %s, masked, and leaves the body whole',
    async (type, body, preview) => {
      const closing = await summaryOf({ body: 30 }, { body, headers: { 'content-type': type } });
      expect([closing.request_body, closing.request_body_truncated, closing.answered.body]).toEqual(
        [preview, true, body],
      );
    },
  );

  it('that throw do not fail the request', async () => {
    const fail = () => JSON.parse('{');
    const { url, faults, waitFor } = await serve({ fields: fail, skip: fail, logLevel: fail });
    expect([(await send(url)).status, (await waitFor(isSummary)).length, faults.length]).toEqual([
      200, 1, 3,
    ]);
  });

  it.each([
    [{ skp: [] }, '"skp"'],
    [{ trustProxy: 'everyone' }, '"everyone"'],
    [{ levels: { '/a': 'loud' } }, '"loud"'],
    [{ idHeader: 'a b' }, '"a b"'],
    [{ logger: {} }, 'createLogger()'],
  ])('that are bad throw at once: %j', (options, message) => {
    expect(() => requestContext(answer, options)).toThrow(message);
  });
});

describe("a request's life", () => {
  it('has its context in listeners, when other code ends the response', async () => {
    const waiting = deferred();
    const { url, waitFor, lines } = await serve({}, (req, res) => {
      req.resume().on('end', () => (log.info('end'), waiting.resolve(res)));
      res
        .on('finish', () => bind({ late: 1, method: 'card' }))
        .on('close', () => log.info('close'));
    });
    const answered = send(url, { body: 'x' });
    const res = await waiting.promise;
    context.run({ request_id: 'other' }, () => res.end());
    const { id } = await answered;
    await waitFor((line) => line.message === 'close');
    expect(lines()).toMatchObject([
      { request_id: id },
      { request_id: id, late: 1, method: 'POST', field_method: 'card' },
      { request_id: id },
    ]);
  });

  it('is a failure when the handler throws in mid-answer, which the client can tell', async () => {
    const { url, waitFor } = await serve({}, async (_req, res) => {
      await new Promise((resolve) => res.write('half', resolve));
      throw new Error('boom');
    });
    await expect(send(url)).rejects.toThrow();
    expect(await waitFor(isSummary)).toMatchObject([
      { level: 'error', outcome: 'error', status_code: 200, error: { message: 'boom' } },
    ]);
  });

  it('gives an error that comes after the summary a line of its own', async () => {
    const { url, waitFor } = await serve({}, async (_req, res) => {
      await once(res.end(), 'close');
      throw new Error('late');
    });
    const { id } = await send(url);
    expect(await waitFor((line) => line.error)).toMatchObject([
      { request_id: id, error: { message: 'late' } },
    ]);
  });

  it('does not count work that ctx.signal stopped as an error', async () => {
    const stopped = deferred();
    const { url, server, lines } = await serve({}, () =>
      sleep(1e6, 0, { signal: context.current().signal }).finally(() =>
        setImmediate(stopped.resolve),
      ),
    );
    const outgoing = request(url)
      .on('error', () => undefined)
      .end();
    await once(server, 'request');
    outgoing.destroy();
    await stopped.promise;
    expect(lines()).toMatchObject([{ outcome: 'aborted' }]);
  });

  it('is aborted when the client left before the adapter ran, or in the middle of a large answer', async () => {
    const { waitFor } = watchLog();
    const handler = requestContext((_req, res) => res.end(Buffer.alloc(64 * 2 ** 20)));
    const server = createServer((req, res) =>
      req.url === '/early' ? res.on('close', () => handler(req, res)) : handler(req, res),
    );
    const url = await listen(server);
    for (const path of ['/early', '/large']) {
      const outgoing = request(url + path)
        .on('error', () => undefined)
        .end();
      await (path === '/early' ? once(server, 'request') : once(outgoing, 'response'));
      outgoing.destroy();
      await waitFor((line) => line.path === path);
    }
    expect((await waitFor(isSummary)).map((line) => [line.outcome, line.status_code])).toEqual([
      ['aborted', undefined],
      ['aborted', 200],
    ]);
  });

  it('ends once for each of several pipelined requests whose connection is lost', async () => {
    const both = deferred();
    const { server, waitFor } = await serve(
      {},
      (req, res) => req.url === '/2' && both.resolve(res.end()),
    );
    const socket = connect(server.address().port, '127.0.0.1');
    socket.write('GET /1 HTTP/1.1\r\nHost: a\r\n\r\nGET /2 HTTP/1.1\r\nHost: a\r\n\r\n');
    await both.promise;
    socket.destroy();
    expect((await waitFor(isSummary, 2)).map((line) => [line.outcome, line.status_code])).toEqual(
      Array(2).fill(['aborted', undefined]),
    );
  });

  it('lasts as long as an upgraded connection', async () => {
    const { url, server, waitFor, lines } = await serve();
    const upgrade = (_req, socket) => {
      socket.write(
        'HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n',
      );
      socket.on('data', () => (log.info('frame'), socket.end()));
    };
    server.on('upgrade', requestContext(upgrade));
    const [, socket] = await once(
      request(url, {
        headers: { connection: 'upgrade', upgrade: 'echo', 'x-request-id': 'r' },
      }).end(),
      'upgrade',
    );
    socket.resume().write('x');
    await waitFor(isSummary);
    expect(lines()).toMatchObject([
      { message: 'frame', request_id: 'r' },
      { request_id: 'r', status_code: 101, outcome: 'ok' },
    ]);
  });

  it.each(["throw Object.assign(new Error('e'), { req })", 'req.socket.destroy()'])(
    'leaves no req or res in a context that an interval keeps, after %s',
    async (ending) => {
      const { stdout } = await runScript(
        `const http = require('http');
      const { requestContext } = require('winston-scope/http');
      const { summary } = require('winston-scope');
      configure({ output: false });
      let references;
      const look = () => { gc(); if (references.every((reference) => !reference.deref())) { console.log(context.current().fields.path); process.exit(); } };
      const server = http.createServer(requestContext((req, res) => {
        references = [new WeakRef(req), new WeakRef(res)];
        summary.bind({ req });
        log.debug('held', { res });
        context.current().signal;
        setInterval(look, 5);
        ${ending};
      }, { debugOnError: true })).listen(0, '127.0.0.1', () => {
        http.get({ host: '127.0.0.1', port: server.address().port, path: '/kept', agent: false }, (res) => res.resume()).on('error', () => {});
      });`,
        { flags: ['--expose-gc'], timeout: 20_000 },
      );
      expect(stdout).toBe('/kept\n');
    },
  );
});

describe('an option that is async, where the answer is needed at once', () => {
  it.each([
    ['skip', true],
    ['fields', { a: 1 }],
    ['logLevel', 'debug'],
    ['summaryLevel', 'silly'],
    ['generateId', 'id'],
    ['trustProxy', false],
  ])('is a fault that says so, and the summary is written without %s', async (name, result) => {
    const { url, waitFor, faults } = await serve({ [name]: async () => result });
    await send(url, { headers: { 'x-forwarded-for': '203.0.113.9' } });
    const [line] = await waitFor(isSummary);
    expect([line.level, line.client_ip]).toEqual(['info', '127.0.0.1']);
    expect(faults[0].message).toMatch(new RegExp(`"${name}".*cannot be async`));
  });
});

it('keeps the summary of a skipped request that is slow', async () => {
  expect(await summaryOf({ skip: '/', slowMs: 0 })).toMatchObject({ path: '/', outcome: 'ok' });
});

const PAIRS = [
  ['a', '1'],
  ['set-cookie', 'x=1'],
  ['Set-Cookie', 'y=2'],
];

it.each([[PAIRS], [PAIRS.flat()]])(
  "takes writeHead's list of headers as Node does without it: %#",
  async (list) => {
    const { answered, request_id } = await summaryOf({}, {}, (_req, res) =>
      res.writeHead(201, 'Made', list).end(),
    );
    expect(answered).toMatchObject({
      status: 201,
      id: request_id,
      headers: { a: '1', 'set-cookie': ['x=1', 'y=2'] },
    });
  },
);
