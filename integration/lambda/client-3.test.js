const assert = require('node:assert/strict');
const { it } = require('node:test');
const { testBothWays } = require('./both-ways');
const { runSandbox } = require('./sandbox');
const { CREATED, JOB, REQUEST } = require('./scenarios');

testBothWays('3');

const runWrapped = (scenario, options) =>
  runSandbox({ client: '3', scenario, isWrapped: true, events: [REQUEST], ...options });

// An intended difference. Release 0.2 answered the value, so such a handler must go on working.
it('answers with the data that a handler returns, which the client alone ignores', async () => {
  const { posts } = await runWrapped('it returns a value');
  assert.deepEqual(posts[0].result, { ...CREATED, headers: { 'x-request-id': 'aws-1' } });
});

it('flushes the lines of the work that a callback waits for', async () => {
  const { journal } = await runWrapped('the work logs after the callback');
  const steps = journal
    .filter(({ what }) => what !== 'line')
    .map((each) => each.message ?? each.what);
  assert.deepEqual(steps, ['next', 'work finished', 'request completed', 'answer', 'next']);
});

it('sums up as aborted a callback that waits until the timeout', async () => {
  const { posts, lines } = await runWrapped('the callback waits for work that never ends', {
    timeoutMs: 600,
    until: ({ what }) => what === 'transport wrote',
  });
  assert.deepEqual(posts, []);
  assert.deepEqual(
    lines.map(({ outcome, status_code }) => ({ outcome, status_code })),
    [{ outcome: 'aborted', status_code: undefined }],
  );
});

it("starts the next invocation outside the last one's context", async () => {
  const { posts } = await runWrapped('it sets a private key', { events: [JOB, JOB] });
  assert.deepEqual(
    posts.map(({ result }) => result),
    ['unset', 'unset'],
  );
});
