const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { cpSync, mkdtempSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { it } = require('node:test');
const { freePort } = require('../requests/databases');
const { ask, env, isSummary, start } = require('./program');

it('the Next.js example, as a production build', async (t) => {
  const cwd = mkdtempSync(join(__dirname, 'next-example-'));
  cpSync(join(__dirname, '../../examples/next'), cwd, {
    recursive: true,
    filter: (path) => !path.endsWith('package.json'),
  });
  const next = require.resolve('next/dist/bin/next');
  const port = await freePort();
  let server;
  try {
    execFileSync(process.execPath, [next, 'build'], { cwd, env });
    const args = [
      '--import',
      'winston-scope/register',
      next,
      'start',
      '-H',
      '127.0.0.1',
      '-p',
      port,
    ];
    server = start(t, process.execPath, args, { cwd });
  } finally {
    t.after(() => rmSync(cwd, { recursive: true }));
  }
  await server.waitFor(({ text }) => text?.includes('Ready'));

  const paths = {
    a: '/api/orders/a',
    b: '/api/orders/b',
    c: '/orders/c',
    d: '/api/orders/0',
    e: '/orders/0',
  };
  const answers = await Promise.all(
    Object.entries(paths).map(([id, path]) => ask(`http://127.0.0.1:${port}${path}`, id)),
  );
  assert.deepEqual(
    answers.map(({ status, headers }) => [
      status,
      headers.get('x-request-id'),
      headers.get('x-shop'),
    ]),
    [200, 200, 200, 500, 500].map((status, at) => [status, 'abcde'[at], 'open']),
  );
  await server.waitFor(isSummary, 5);
  for (const [id, path] of Object.entries(paths)) {
    const order = path.at(-1);
    assert.deepEqual(
      server.lines
        .filter((line) => line.request_id === id)
        .map((line) => [line.service, line.order_id, line.route, line.error?.message]),
      [
        ['shop', order, undefined, undefined],
        ['shop', order, path.replace(/.$/, '[id]'), order === '0' ? 'no such order' : undefined],
      ],
    );
  }
});
