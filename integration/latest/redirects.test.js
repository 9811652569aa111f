// Some frameworks redirect by throwing. That is an answer, and no failure.
const assert = require('node:assert/strict');
const { it } = require('node:test');
const { configure, job, span } = require('winston-scope');
const { requestContext } = require('winston-scope/fetch');

const REDIRECTS = {
  async SvelteKit() {
    (await import('@sveltejs/kit')).redirect(303, '/login');
  },
  async 'React Router'() {
    throw (await import('react-router')).redirect('/login', 303);
  },
  async 'Next.js'() {
    require('next/navigation').redirect('/login');
  },
};

for (const [name, redirect] of Object.entries(REDIRECTS))
  it(`${name}'s redirect is thrown on through a job, a span and a fetch handler`, async () => {
    const lines = [];
    configure({ output: false, onLine: (line) => lines.push(line) });
    const thrown = await redirect().catch((error) => error);
    const handler = requestContext(() =>
      span('load', () => job('check', () => Promise.reject(thrown))),
    );
    assert.equal(await handler(new Request('http://shop.test/')).catch((error) => error), thrown);
    const success = { level: 'info', outcome: 'ok', error: undefined };
    assert.deepEqual(
      lines.map(({ level, outcome, error }) => ({ level, outcome, error })),
      [success, success, success],
    );
    assert.equal(lines[2].status_code, name === 'Next.js' ? 307 : 303);
  });
