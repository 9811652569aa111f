// superagent makes each hop of a redirect from the headers of the hop before.
const assert = require('node:assert/strict');
const { it } = require('node:test');
const superagent = require('superagent');
const { job } = require('winston-scope');
const { propagate } = require('winston-scope/propagation');
const { idsOf, listen, pick, watchLog } = require('./support');

const NAMES = ['x-request-id', 'traceparent', 'tracestate', 'baggage', 'b3', 'x-own'];
const TRACEPARENT = `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01`;

/** It redirects `/?to=…`. */
async function upstream(t, status = 302) {
  const received = [];
  const url = await listen(t, (req, res) => {
    const location = new URL(req.url, 'http://127.0.0.1').searchParams.get('to');
    received.push(pick(req.headers, NAMES));
    if (location) res.writeHead(status, { location });
    res.end();
  });
  return { url, received };
}

for (const status of [301, 302, 303, 307, 308]) {
  it(`a ${status} takes none of our headers to a host that is not listed`, async (t) => {
    watchLog();
    const [listed, other] = [await upstream(t, status), await upstream(t)];
    t.after(propagate({ to: [listed.url], spans: true, b3: true }));
    const from = { traceparent: TRACEPARENT, tracestate: 'a=1', baggage: 'b=2' };
    await job('j', { from }, async () => {
      await superagent.get(listed.url).query({ to: other.url }).set('X-Own', 'kept');
    });
    assert.deepEqual(new Set(Object.keys(listed.received[0])), new Set(NAMES));
    assert.deepEqual(other.received, [{ 'x-own': 'kept' }]);
  });
}

it('each hop to a listed host has a span of its own', async (t) => {
  const linesOf = watchLog();
  const { url, received } = await upstream(t);
  t.after(propagate({ to: [url], spans: true }));
  await job('j', async () => void (await superagent.get(url).query({ to: '/moved' })));
  const spans = await linesOf('span', 2);
  assert.deepEqual(received, spans.map(idsOf));
  assert.notEqual(spans[0].span_id, spans[1].span_id);
});

it("the caller's own IDs follow a redirect, even one with the value of ours", async (t) => {
  watchLog();
  const [listed, other] = [await upstream(t), await upstream(t)];
  t.after(propagate({ to: [listed.url] }));
  const own = { 'x-request-id': 'r', traceparent: TRACEPARENT };
  await job('j', { from: { 'x-request-id': 'r' } }, async () => {
    await superagent.get(listed.url).query({ to: other.url }).set(own);
  });
  assert.deepEqual([...listed.received, ...other.received], [own, own]);
});

it('a header that a handler passes on follows a redirect as the handler set it', async (t) => {
  const linesOf = watchLog();
  const [listed, other] = [await upstream(t), await upstream(t)];
  t.after(propagate({ to: [listed.url], spans: true }));
  const handler = async ({ headers: { traceparent } }, res) => {
    await superagent.get(listed.url).query({ to: other.url }).set({ traceparent });
    res.end();
  };
  const url = await listen(t, require('winston-scope/http').requestContext(handler));
  await superagent.get(url).set({ traceparent: TRACEPARENT });
  assert.deepEqual(listed.received, (await linesOf('span')).map(idsOf));
  assert.deepEqual(other.received, [{ traceparent: TRACEPARENT }]);
});
