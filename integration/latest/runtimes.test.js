const assert = require('node:assert/strict');
const { join } = require('node:path');
const { it } = require('node:test');
const { ask, isSummary, start } = require('./program');

const RUNTIMES = {
  Bun: ['@oven/bun-linux-x64/bin/bun', 'run', '--no-install'],
  Deno: [
    '@deno/linux-x64-glibc/deno',
    'run',
    '--no-lock',
    '--unstable-no-legacy-abort',
    '--cached-only',
    '--allow-env',
    '--allow-net=127.0.0.1',
  ],
};

for (const [runtime, [binary, ...args]] of Object.entries(RUNTIMES))
  for (const ADAPTER of ['fetch', 'hono'])
    it(`${ADAPTER} on ${runtime}`, async (t) => {
      const server = start(
        t,
        join(__dirname, 'node_modules', binary),
        [...args, 'programs/fetch.mjs'],
        { ADAPTER },
      );
      const origin = await server.origin();
      const kinds = ['text', 'stream', 'endless', 'redirect', 'throw'];
      const [text, stream, endless, redirect] = await Promise.all(
        kinds.map((kind) => ask(`${origin}/${kind}`, kind, { redirect: 'manual' })),
      );
      assert.deepEqual(
        [await text.text(), text.headers.get('content-length'), await stream.text()],
        ['héllo', '6', 'abab'],
      );
      assert.match(text.headers.get('content-type'), /^text\/plain/);
      assert.equal(redirect.headers.get('x-request-id'), 'redirect');
      await endless.body.cancel();
      await server.waitFor(isSummary, 5);
      const linesOf = (kind) => server.lines.filter((line) => line.request_id === kind);
      assert.deepEqual(
        kinds
          .map(linesOf)
          .map(([{ own }, { outcome, status_code, error }]) => [
            own,
            outcome,
            status_code,
            error?.message,
          ]),
        [
          ['text', 'ok', 200, undefined],
          ['stream', 'ok', 200, undefined],
          ['endless', 'aborted', 200, undefined],
          ['redirect', 'ok', 307, undefined],
          ['throw', 'error', 500, 'boom'],
        ],
      );
      const { response_bytes, client_ip, route } = linesOf('stream')[1];
      assert.deepEqual(
        [response_bytes, client_ip, route],
        [4, '127.0.0.1', ADAPTER === 'hono' ? '/:kind' : undefined],
      );

      const leaving = new AbortController();
      ask(`${origin}/never`, 'never', { signal: leaving.signal }).catch(() => {});
      await server.waitFor(({ own }) => own === 'never');
      leaving.abort();
      const left = (await server.waitFor(isSummary, 6))[5];
      assert.deepEqual([left.outcome, left.status_code], ['aborted', undefined]);
      const { headers } = await fetch(`${origin}/long`, {
        headers: { 'accept-encoding': 'identity' },
      });
      assert.match(
        `${headers.get('content-length')} ${headers.get('content-type')}`,
        /^20000 text\/plain/,
      );
      assert.equal((await server.waitFor(isSummary, 7))[6].response_bytes, 20000);
      assert.doesNotMatch(server.stderr(), /winston-scope:|legacy/);
    });
