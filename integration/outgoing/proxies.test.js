// What an upstream receives through a proxy, which passes on every header that the client sent.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { describe, it } = require('node:test');
const express = require('express');
const fastify = require('fastify');
const { createProxyMiddleware } = require('http-proxy-middleware');
const { job } = require('winston-scope');
const { propagate } = require('winston-scope/propagation');
const { idsOf, listen, pick, watchLog } = require('./support');

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const PARENT = '00f067aa0ba902b7';
const B3 = {
  b3: `${TRACE}-${PARENT}-1`,
  'x-b3-traceid': TRACE,
  'x-b3-spanid': PARENT,
  'x-b3-parentspanid': '1111111111111111',
  'x-b3-sampled': '1',
};
const CLIENTS = {
  'x-request-id': 'from-the-client',
  traceparent: `00-${TRACE}-${PARENT}-01`,
  tracestate: 'a=1',
  baggage: 'b=2',
  ...B3,
  'x-datadog-trace-id': '7',
  'x-datadog-parent-id': '8',
  'x-cloud-trace-context': `${TRACE}/8`,
  'x-amzn-trace-id': 'Root=1-4bf92f35-77b34da6a3ce929d0e0e4736',
  'sentry-trace': `${TRACE}-${PARENT}`,
};

const viaExpress = (t, options, handler) =>
  listen(t, express().use(require('winston-scope/express').requestContext(options), handler));

const relay = (res) => (answer) => answer.pipe(res);

const withHook = (proxyReq) => (t, target, options) =>
  viaExpress(t, options, createProxyMiddleware({ target, on: { proxyReq } }));

const PROXIES = {
  'http-proxy-middleware': (t, target, options) =>
    viaExpress(t, options, createProxyMiddleware({ target })),
  async '@fastify/http-proxy'(t, upstream, options) {
    const app = fastify({ forceCloseConnections: true });
    await app.register(require('winston-scope/fastify').requestContext, options);
    await app.register(require('@fastify/http-proxy'), { upstream });
    t.after(() => app.close());
    return app.listen({ port: 0, host: '127.0.0.1' });
  },
  'req.headers to fetch': (t, target, options) =>
    viaExpress(t, options, async ({ headers }, res) =>
      res.end(await (await fetch(target, { headers })).text()),
    ),
  'req.headers to fetch, after the answer': (t, target, options) =>
    viaExpress(t, options, async ({ headers }, res) => {
      await once(res.end(), 'close');
      await (await fetch(target, { headers })).text();
    }),
  'req.rawHeaders to node:http': (t, target, options) =>
    viaExpress(t, options, (req, res) => http.get(target, { headers: req.rawHeaders }, relay(res))),
  'setHeader for each header': (t, target, options) =>
    viaExpress(t, options, (req, res) => {
      const call = http.request(target, relay(res));
      for (const [name, value] of Object.entries(req.headers)) call.setHeader(name, value);
      call.end();
    }),
};

/** Sends one request through a proxy, and gives the ID headers that came out, and the lines. */
async function through(t, proxy, { adapter, rule, headers = CLIENTS, method = 'GET', body }) {
  const linesOf = watchLog();
  let received;
  const target = await listen(t, (req, res) => {
    received = pick(req.headers, Object.keys({ ...CLIENTS, ...headers }));
    req.pipe(res);
  });
  t.after(propagate({ to: [target], spans: true, ...rule }));
  const url = await proxy(t, target, adapter ?? {});
  const [answer] = await once(
    http.request(url, { method, headers, agent: false }).end(body),
    'response',
  );
  const text = (await answer.toArray()).join('');
  const [[span], [request]] = [await linesOf('span'), await linesOf('access')];
  assert.equal(answer.statusCode, 200);
  return { received, span, request, text };
}

function assertIsChild(span, request) {
  assert.deepEqual(
    { request: span.request_id, trace: span.trace_id, parent: span.parent_span_id },
    { request: request.request_id, trace: request.trace_id, parent: request.span_id },
  );
  assert.ok(![PARENT, request.span_id].includes(span.span_id));
}

const UNTRUSTED = { trustIds: false };

for (const [name, proxy] of Object.entries(PROXIES)) {
  describe(name, () => {
    it("sends our IDs, and none of an untrusted client's", async (t) => {
      const { received, span, request } = await through(t, proxy, { adapter: UNTRUSTED });
      assert.deepEqual(received, idsOf(span));
      assertIsChild(span, request);
      assert.notEqual(span.trace_id, TRACE);
    });

    it("continues a trusted client's trace, from a span of its own", async (t) => {
      const { received, span, request } = await through(t, proxy, {});
      assert.deepEqual(received, { ...CLIENTS, ...idsOf(span) });
      assertIsChild(span, request);
      assert.equal(span.trace_id, TRACE);
    });

    it("replaces a trusted client's B3, where it is told to send B3", async (t) => {
      const { received, span } = await through(t, proxy, { rule: { b3: 'multi' } });
      assert.deepEqual(pick(received, Object.keys(B3)), {
        'x-b3-traceid': TRACE,
        'x-b3-spanid': span.span_id,
        'x-b3-sampled': '1',
      });
    });
  });
}

describe('an untrusted client gets no ID through', () => {
  const proxy = PROXIES['http-proxy-middleware'];

  it('in an upload with Expect: 100-continue', async (t) => {
    const headers = { ...CLIENTS, expect: '100-continue' };
    const upload = { adapter: UNTRUSTED, headers, method: 'POST', body: 'the file' };
    const { received, span, text } = await through(t, proxy, upload);
    assert.deepEqual(received, { ...idsOf(span), expect: '100-continue' });
    assert.equal(text, 'the file');
  });

  for (const name of ['http-proxy-middleware', 'req.rawHeaders to node:http']) {
    it(`in repeated or malformed headers: ${name}`, async (t) => {
      const headers = {
        'x-request-id': ['a', 'b'],
        traceparent: 'broken',
        baggage: ['a=1', 'b=2'],
      };
      const { received, span } = await through(t, PROXIES[name], { adapter: UNTRUSTED, headers });
      assert.deepEqual(received, idsOf(span));
    });
  }

  it('under the name that only propagate uses', async (t) => {
    const headers = { 'x-correlation-id': 'theirs', 'x-request-id': 'theirs' };
    const rule = { idHeader: 'X-Correlation-Id' };
    const { received, span } = await through(t, proxy, { adapter: UNTRUSTED, rule, headers });
    assert.deepEqual(received, {
      'x-correlation-id': span.request_id,
      traceparent: idsOf(span).traceparent,
    });
  });

  it('from a job within its request', async (t) => {
    const viaJob = (t, target, options) =>
      viaExpress(t, options, async ({ headers }, res) =>
        res.end(await job('relay', async () => (await fetch(target, { headers })).text())),
      );
    const { received, span } = await through(t, viaJob, { adapter: UNTRUSTED });
    assert.deepEqual(received, idsOf(span));
  });
});

describe('headers that the proxy has chosen itself are sent, and are on the span line', () => {
  const own = { 'x-request-id': 'mine', traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01` };
  const ways = {
    'as an option': (t, target, options) =>
      viaExpress(t, options, createProxyMiddleware({ target, headers: own })),
    'in its proxyReq hook': withHook((call) => call.setHeaders(new Map(Object.entries(own)))),
    'by changing req.headers': (t, target, options) =>
      viaExpress(t, options, [
        (req, _res, next) => next(void Object.assign(req.headers, own)),
        createProxyMiddleware({ target }),
      ]),
  };
  for (const [name, proxy] of Object.entries(ways)) {
    it(name, async (t) => {
      const { received, span } = await through(t, proxy, { adapter: UNTRUSTED });
      assert.deepEqual(received, own);
      assert.equal(idsOf(span).traceparent, own.traceparent);
      assert.equal(span.parent_span_id, undefined);
    });
  }
});
