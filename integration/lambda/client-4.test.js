const assert = require('node:assert/strict');
const { it } = require('node:test');
const { testBothWays } = require('./both-ways');
const { runSandbox } = require('./sandbox');
const { CREATED, REQUEST } = require('./scenarios');

testBothWays('4');

const runBothWays = (scenario) =>
  Promise.all(
    [false, true].map((isWrapped) =>
      runSandbox({ client: '4', scenario, isWrapped, events: [REQUEST] }),
    ),
  );

// The two intended differences. Release 0.2 ran these handlers, so they must go on working.
it('runs a callback handler, which the client alone refuses', async () => {
  const [unwrapped, wrapped] = await runBothWays('a callback handler');
  assert.equal(unwrapped.posts[0].error.errorType, 'Runtime.CallbackHandlerDeprecated');
  assert.deepEqual(wrapped.posts[0].result, { ...CREATED, headers: { 'x-request-id': 'aws-1' } });
});

it('runs a streaming handler that returns no promise, which the client alone refuses', async () => {
  const [unwrapped, wrapped] = await runBothWays('a streaming handler with no promise');
  assert.match(unwrapped.posts[0].error.errorMessage, /non-async/);
  assert.equal(wrapped.posts[0].streamed, 'late');
  assert.equal(wrapped.posts[0].error, undefined);
});
