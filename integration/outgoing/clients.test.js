// undici's interceptors, and nock's patches of the same clients that we hook.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { describe, it } = require('node:test');
const undici = require('undici');
const { job } = require('winston-scope');
const { propagate } = require('winston-scope/propagation');
const { idsOf, listen, pick, watchLog } = require('./support');

const { dns, redirect, retry } = undici.interceptors;
const LOOPBACK = [{ address: '127.0.0.1', family: 4, ttl: 10_000 }];
const onLoopback = (lookup = (_origin, _options, done) => setImmediate(done, null, LOOPBACK)) =>
  dns({ dualStack: false, lookup });
const as = (id, fn) => job('j', { from: { 'x-request-id': id } }, fn);

/** It redirects `/?to=…`, and fails the first request for `/flaky`. */
async function upstream(t) {
  const received = [];
  const url = await listen(t, (req, res) => {
    const { pathname, searchParams } = new URL(req.url, 'http://127.0.0.1');
    if (pathname === '/flaky' && received.length === 0) res.statusCode = 503;
    if (searchParams.has('to')) res.writeHead(302, { location: searchParams.get('to') });
    received.push({ path: pathname, ids: pick(req.headers, ['x-request-id', 'traceparent']) });
    res.end();
  });
  return { url, received, named: (host) => url.replace('127.0.0.1', host) };
}

function clientWith(t, ...interceptors) {
  const agent = new undici.Agent();
  t.after(() => agent.destroy());
  const dispatcher = agent.compose(...interceptors);
  return async (url, options) =>
    (await undici.request(url, { dispatcher, ...options })).body.text();
}

describe("undici's interceptors", () => {
  for (const when of ['before', 'after']) {
    it(`each try and hop has the IDs of its span line, composed ${when} propagate`, async (t) => {
      const linesOf = watchLog();
      const { named, received } = await upstream(t);
      const compose = () =>
        clientWith(t, onLoopback(), retry({ minTimeout: 1 }), redirect({ maxRedirections: 1 }));
      const early = when === 'before' ? compose() : undefined;
      t.after(propagate({ to: ['billing.test'], spans: true }));
      const get = early ?? compose();
      await as('r', async () => {
        await get(`${named('billing.test')}/flaky`);
        await get(`${named('billing.test')}/?to=/moved`);
      });
      const [summary] = await linesOf('job');
      const spans = await linesOf('span', 0);
      assert.equal(received.length, 4);
      assert.deepEqual(new Set(received.map(({ ids }) => ids)), new Set(spans.map(idsOf)));
      for (const span of spans) {
        assert.equal(span.parent_span_id, summary.span_id);
        assert.equal(new URL(span.url).hostname, 'billing.test');
      }
    });
  }

  it('two calls that share a lookup each have their own ID', async (t) => {
    watchLog();
    const { named, received } = await upstream(t);
    t.after(propagate({ to: ['billing.test'] }));
    const waiting = [];
    const get = clientWith(
      t,
      onLoopback((_origin, _options, done) => {
        if (waiting.push(done) === 2) for (const each of waiting) each(null, LOOPBACK);
      }),
    );
    await Promise.all(['a', 'b'].map((id) => as(id, () => get(`${named('billing.test')}/${id}`))));
    const sent = Object.fromEntries(received.map(({ path, ids }) => [path, ids['x-request-id']]));
    assert.deepEqual(sent, { '/a': 'a', '/b': 'b' });
  });

  it('a listed address gets the IDs under any name', async (t) => {
    watchLog();
    const { named, received, url } = await upstream(t);
    t.after(propagate({ to: [url] }));
    await as('r', () => clientWith(t, onLoopback())(named('billing.test')));
    assert.equal(received[0].ids['x-request-id'], 'r');
  });

  it('a host that is not listed gets none: by name, by a Host header or by a redirect', async (t) => {
    watchLog();
    const [listed, other] = [await upstream(t), await upstream(t)];
    t.after(propagate({ to: ['billing.test'] }));
    const get = clientWith(t, redirect({ maxRedirections: 1 }), onLoopback());
    await as('r', async () => {
      await get(other.named('other.test'));
      await get(other.url, { headers: { host: 'billing.test' } });
      await get(`${listed.named('billing.test')}/?to=${other.url}`);
    });
    assert.equal(listed.received[0].ids['x-request-id'], 'r');
    assert.deepEqual(
      other.received.map(({ ids }) => ids),
      [{}, {}, {}],
    );
  });
});

describe('nock', () => {
  const viaHttp = async (url) => {
    const [answer] = await once(http.get(url), 'response');
    return (await answer.toArray()).join('');
  };
  const viaFetch = async (url) => (await fetch(url)).text();

  for (const when of ['before', 'after']) {
    it(`answers as it was told to, when it is activated ${when} propagate`, async (t) => {
      watchLog();
      const { url, received } = await upstream(t);
      const start = () => t.after(propagate({ to: [url], spans: true }));
      if (when === 'after') start();
      const nock = require('nock').default;
      if (!nock.isActive()) nock.activate();
      if (when === 'before') start();
      nock(url).get('/').twice().reply(200, 'mocked');
      const both = () => as('r', async () => [await viaHttp(url), await viaFetch(url)]);
      assert.deepEqual(await both(), ['mocked', 'mocked']);
      nock.cleanAll();
      nock.restore();
      await both();
      // nock puts back the `addRequest` that it found, as docs/propagation.md warns.
      const overHttp = when === 'before' ? undefined : 'r';
      assert.deepEqual(
        received.map(({ ids }) => ids['x-request-id']),
        [overHttp, 'r'],
      );
    });
  }
});

it("sends IDs with a frozen handler of undici's older interface", async (t) => {
  watchLog();
  const { url, received } = await upstream(t);
  t.after(propagate({ to: [url], spans: true }));
  const client = new undici.Client(url);
  t.after(() => client.close());
  const call = (onComplete, onError) => {
    const handler = { onConnect() {}, onHeaders() {}, onData() {}, onComplete, onError };
    client.dispatch({ path: '/', method: 'GET' }, Object.freeze(handler));
  };
  await as('r', () => new Promise(call));
  assert.equal(received[0].ids['x-request-id'], 'r');
});
