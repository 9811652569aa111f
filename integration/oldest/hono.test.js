const assert = require('node:assert/strict');
const { it } = require('node:test');
const { Hono } = require('hono');
const { configure } = require('winston-scope');
const { requestContext } = require('winston-scope/hono');

it('serves a path with a parameter that this Hono cannot decode', async () => {
  const lines = [];
  configure({ output: false, onLine: (line) => lines.push(line) });
  const app = new Hono()
    .use(requestContext({ params: true }))
    .get('/reset/:token', (c) => c.text('ok'));
  assert.equal(await (await app.request('/reset/abc%E0')).text(), 'ok');
  assert.deepEqual(
    lines.map(({ path, status_code }) => ({ path, status_code })),
    [{ path: '/reset/[REDACTED]', status_code: 200 }],
  );
});
