import { propagate } from 'winston-scope/propagation';
import { runScript } from '../support/child';
import { range } from '../support/lines';
import { listen, PARENT, TRACE, TRACEPARENT } from '../support/net';

// Node's fetch keeps its dispatcher outside Jest's sandbox, so the callers are real processes.
const CLIENTS = `
  const http = require('http');
  const { propagate } = require('winston-scope/propagation');
  const viaHttp = (url, options) => new Promise((resolve, reject) =>
    http.get(url, options, (res) => res.resume().on('end', resolve)).on('error', reject));
  const undici = () => require('undici');
  const redirecting = () => undici().getGlobalDispatcher().compose(undici().interceptors.redirect({ maxRedirections: 2 }));
  const clients = {
    fetch: (url, headers) => fetch(url, { headers }).then((res) => res.text()),
    'undici.fetch': (url, headers) => undici().fetch(url, { headers }).then((res) => res.text()),
    'undici.request': (url, headers) => undici().request(url, { headers, dispatcher: redirecting() }).then((res) => res.body.text()),
    axios: (url, headers) => require('axios').get(url, { headers, proxy: false, validateStatus: null }),
    got: (url, headers) => require('got')(url, { headers, retry: 0, throwHttpErrors: false }),
    'node:http': (url, headers) => viaHttp(url, { headers }),
  };
  const as = (id, fn, from) => job('j', { from: { 'x-request-id': id, ...from } }, fn);`;

async function receiver() {
  const received = [];
  const url = await listen((req, res) => {
    const { pathname, searchParams } = new URL(req.url, 'http://127.0.0.1');
    received.push({ path: pathname, ...req.headers });
    if (searchParams.has('to')) res.writeHead(302, { location: searchParams.get('to') });
    if (pathname === '/fail') res.statusCode = 503;
    setImmediate(() => (pathname === '/cut' ? req.socket.destroy() : res.end('ok')));
  });
  return { url, received };
}

async function run(body) {
  const { code, stderr, lines } = await runScript(`${CLIENTS} (async () => { ${body} })();`);
  expect([code, stderr]).toEqual([0, '']);
  return lines();
}

describe.each(['fetch', 'undici.fetch', 'undici.request', 'axios', 'got', 'node:http'])(
  '%s',
  (client) => {
    it("sends the IDs to listed hosts only, leaves the caller's headers, and can be undone", async () => {
      const [listed, other] = [await receiver(), await receiver()];
      const [closing] = await run(`
      const undo = propagate({ to: ['${listed.url}'] });
      const get = clients['${client}'];
      await as('r', async () => {
        await get('${listed.url}/plain');
        await get('${listed.url}/own', { 'X-Request-Id': 'mine', TraceParent: '${TRACEPARENT}' });
        await get('${listed.url}/away?to=${other.url}/redirected');
        await get('${other.url}/direct');
        await context.detach(() => get('${listed.url}/outside'));
        undo();
        await get('${listed.url}/undone');
      }, { traceparent: '${TRACEPARENT}', tracestate: 'a=1', baggage: 'b=2' });`);
      const sent = ({ received }) =>
        received.map((each) => [
          each.path,
          each['x-request-id'],
          each.traceparent,
          each.tracestate,
          each.baggage,
        ]);
      const ours = (at) => ['r', TRACEPARENT.replace(PARENT, closing.call_ids[at]), 'a=1', 'b=2'];
      const none = Array(4).fill(undefined);
      expect(sent(listed)).toEqual([
        ['/plain', ...ours(0)],
        ['/own', 'mine', TRACEPARENT, undefined, 'b=2'],
        ['/away', ...ours(1)],
        ['/outside', ...none],
        ['/undone', ...none],
      ]);
      expect(sent(other)).toEqual(
        [
          ['/redirected', ...none],
          ['/direct', ...none],
        ].slice(client === 'node:http' ? 1 : 0),
      );
    });

    it('writes a span line for each call, whose span_id is the parent that was sent', async () => {
      const { url, received } = await receiver();
      const lines = await run(`
      propagate({ to: ['127.0.0.1'], spans: true });
      await as('r', async () => {
        for (const path of ['/cut', '/ok?token=t', '/fail']) await clients['${client}']('${url}' + path).catch(() => {});
      });`);
      const shared = (at) => ({
        log_type: 'span',
        request_id: 'r',
        method: 'GET',
        duration_ms: expect.any(Number),
        span_id: received[at].traceparent.split('-')[2],
        parent_span_id: lines[3].span_id,
      });
      expect(lines).toMatchObject([
        { ...shared(0), outcome: 'error', error: { message: expect.any(String) } },
        { ...shared(1), outcome: 'ok', status_code: 200, url: `${url}/ok?token=[REDACTED]` },
        { ...shared(2), outcome: 'error', status_code: 503 },
        { log_type: 'job' },
      ]);
    });
  },
);

describe('when a connection pool queues, across a redirect too', () => {
  const agent = 'new (undici().Agent)({ connections: 2 })';
  const redirecting = 'compose(undici().interceptors.redirect({ maxRedirections: 1 }))';
  const viaFetch = '(await fetch(url, { dispatcher: pool })).text()';
  const viaRequest = '(await undici().request(url, { dispatcher: pool })).body.text()';

  async function burst(pool, call, isEarly) {
    const { url, received } = await receiver();
    const create = `const origin = '${url}', pool = ${pool};`;
    await run(`
      ${isEarly ? create : ''} propagate({ to: ['${url}'] }); ${isEarly ? '' : create}
      const call = async (url) => ${call};
      await Promise.all([0, 1, 2, 3, 4, 5].map((n) => as('r' + n, () => call(origin + '/r' + n + '?to=/r' + n))));`);
    expect(received).toHaveLength(12);
    return received.map((each) => [each.path.slice(1), each['x-request-id']]).sort();
  }

  it.each([
    [agent, viaFetch],
    [`(undici().setGlobalDispatcher(${agent}), undefined)`, viaFetch],
    [`${agent}.${redirecting}`, viaRequest],
    [`new (undici().RetryAgent)(${agent})`, viaFetch],
    [
      'new http.Agent({ keepAlive: true, maxSockets: 2 })',
      `require('axios').get(url, { httpAgent: pool, proxy: false })`,
    ],
    [
      'new http.Agent({ keepAlive: true, maxSockets: 2 })',
      `require('got')(url, { agent: { http: pool } })`,
    ],
  ])('each call has its own ID: %s', async (pool, call) => {
    for (const isEarly of [true, false]) {
      expect(await burst(pool, call, isEarly)).toEqual(
        range(12).map((n) => Array(2).fill(`r${n >> 1}`)),
      );
    }
  });

  it.each([
    `new (undici().Pool)(origin, { connections: 2 }).${redirecting}`,
    `new (undici().BalancedPool)([origin], { connections: 2 }).${redirecting}`,
  ])('a pool that was composed before propagate() sends no wrong ID: %s', async (pool) => {
    expect(
      (await burst(pool, viaRequest, true)).filter(([own, sent]) => sent && sent !== own),
    ).toEqual([]);
  });
});

it('matches whole hosts and ports, also behind a forward proxy', async () => {
  const proxy = await receiver();
  const targets = [
    'a.svc.test',
    'svc.test',
    'xsvc.test',
    'billing.test:81',
    'billing.test',
    'billing.test.evil.test:81',
    'secure.test',
  ];
  await run(`
    propagate({ to: ['*.svc.test', 'Billing.test:81', 'https://secure.test'], idHeader: 'x-id' });
    await as('r', async () => {
      for (const target of ${JSON.stringify(targets)}) await viaHttp('${proxy.url}', { path: 'http://' + target + '/' });
    });`);
  expect(targets.filter((_target, at) => proxy.received[at]['x-id'])).toEqual([
    'a.svc.test',
    'billing.test:81',
  ]);
});

it.each([`['Host', 'a']`, `{ expect: '100-continue' }`])(
  'adds the IDs to a request whose head Node writes at once: %s',
  async (headers) => {
    const { url, received } = await receiver();
    await run(
      `propagate({ to: ['${url}'] }); await as('r', () => viaHttp('${url}', { headers: ${headers} }));`,
    );
    expect(received.map((each) => each['x-request-id'])).toEqual(['r']);
  },
);

describe("the span's line of a call with a traceparent of the caller's own", () => {
  const late = `(url, { traceparent }) => new Promise((resolve) =>
    http.request(url, (res) => res.resume().on('end', resolve)).setHeader('traceparent', traceparent).end())`;

  describe.each([
    ['fetch', 'clients.fetch'],
    ['node:http', `clients['node:http']`],
    ['setHeader', late],
  ])('by %s', (_name, client) => {
    it('has the IDs that were sent, and a parent only in the same trace', async () => {
      const { url, received } = await receiver();
      const lines = await run(`
        propagate({ to: ['${url}'], spans: true, b3: true });
        await as('r', async () => {
          const ours = require('winston-scope/propagation').inject().traceparent;
          for (const traceparent of ['${TRACEPARENT}', ours, 'broken']) await (${client})('${url}', { traceparent });
        });`);
      const ids = lines.map((line) => ({
        trace: line.trace_id,
        span: line.span_id,
        parent: line.parent_span_id,
      }));
      const job = ids.pop();
      expect(ids).toEqual([
        { trace: TRACE, span: PARENT },
        { trace: job.trace, span: received[1].traceparent.split('-')[2], parent: job.span },
        {},
      ]);
      expect(received.filter((each) => each.b3)).toEqual([]);
    });
  });
});

describe("a call that repeats an untrusted client's header", () => {
  /** Serves one request, whose handler makes `call` to `url`. Gives the headers that arrived there. */
  async function sentBy(call) {
    const { url, received } = await receiver();
    await run(`
      const url = '${url}';
      propagate({ to: [url] });
      const handle = async (req, res) => { await ${call}; res.end(); };
      const server = http.createServer(require('winston-scope/http').requestContext(handle, { trustIds: false }));
      await require('events').once(server.listen(0, '127.0.0.1'), 'listening');
      const headers = { 'x-request-id': 'theirs', baggage: 'theirs=1' };
      await viaHttp('http://127.0.0.1:' + server.address().port, { headers, agent: false });
      server.close();`);
    return received[0];
  }

  it.each([
    ['fetch', { authorization: 'AWS4-HMAC-SHA256 SignedHeaders=host;x-request-id, Signature=0' }],
    ['node:http', { 'signature-input': 'sig1=("@method" "x-request-id");created=1' }],
    ['node:http', { signature: 'keyId="k",headers="date X-Request-Id"' }],
  ])('keeps only the header that its signature lists: %s, %j', async (client, signature) => {
    const headers = `{ ...req.headers, ...${JSON.stringify(signature)} }`;
    const sent = await sentBy(`clients['${client}'](url, ${headers})`);
    expect({ id: sent['x-request-id'], baggage: sent.baggage }).toEqual({
      id: 'theirs',
      baggage: undefined,
    });
  });

  it.each([
    ['before', `'own=1'`, 'req.headers.baggage'],
    ['after', 'req.headers.baggage', `'own=1'`],
  ])(
    "sends only the caller's value, which appendHeader has %s the client's",
    async (_where, first, second) => {
      const sent = await sentBy(`new Promise((resolve) =>
      http.request(url, (answer) => answer.resume().on('end', resolve))
        .setHeader('baggage', ${first}).appendHeader('baggage', ${second}).end())`);
      expect(sent.baggage).toBe('own=1');
    },
  );
});

it("leaves the caller's own B3 whole", async () => {
  const { url, received } = await receiver();
  await run(`
    propagate({ to: ['${url}'], b3: 'multi' });
    await as('r', () => clients.fetch('${url}', { b3: '${TRACE}-${PARENT}' }));`);
  expect(Object.keys(received[0]).filter((name) => name.includes('b3'))).toEqual(['b3']);
});

it('an answer that is cut off fails its span, though nobody listens for its error', async () => {
  const url = await listen((req, res) => res.write('half', () => req.socket.end()));
  const [line] = await run(`
    propagate({ to: ['${url}'], spans: true });
    await as('r', () => new Promise((resolve) =>
      http.get('${url}', (res) => res.resume().on('close', () => setImmediate(resolve)))));`);
  expect(line).toMatchObject({ outcome: 'error', status_code: 200, error: { code: 'ECONNRESET' } });
});

it.each([[{}], [{ to: 'billing' }], [{ to: ['*'] }], [{ to: ['https://a/path'] }]])(
  'refuses %j',
  (options) => {
    expect(() => propagate(options)).toThrow(/cannot .*Use .*host/);
  },
);
