// Runs each scenario without the package and with it. The run without is the expected value.
const assert = require('node:assert/strict');
const { it } = require('node:test');
const { runSandbox } = require('./sandbox');
const { REQUEST, scenarios } = require('./scenarios');

const SUMMARY_MESSAGE = /^(request|job) (completed|failed|aborted)$/;

function withoutIdHeader(post) {
  if (!post.result?.headers) return post;
  const result = structuredClone(post.result);
  delete result.headers['x-request-id'];
  if (Object.keys(result.headers).length === 0) delete result.headers;
  return { ...post, result };
}

/** All that Lambda and the application can see of a run. */
function seenFromOutside({ posts, ending, journal }) {
  const order = journal
    .map(({ what }) => what)
    .filter((what) => ['next', 'answer', 'work finished'].includes(what));
  return { posts: posts.map(withoutIdHeader), order, ending };
}

/** A stream is its own answer, so its lines are due when the client asks for the next event. */
function assertFlushed({ journal }) {
  let unwritten = 0;
  for (const { what, line, message } of journal) {
    if (what === 'line' && SUMMARY_MESSAGE.test(line.message)) unwritten++;
    if (what === 'transport wrote' && SUMMARY_MESSAGE.test(message)) unwritten--;
    if (what === 'answer' || what === 'next') assert.equal(unwritten, 0, `unwritten at "${what}"`);
  }
  const count = (wanted) => journal.filter(({ what }) => what === wanted).length;
  assert.ok(count('transport wrote') >= count('next') - 1, 'an invocation wrote nothing');
}

/** The status that a function URL makes of a post. */
function statusOf({ result, streamed, error }) {
  if (streamed === undefined) return error ? undefined : (result?.statusCode ?? 200);
  const [prelude, body] = streamed.split('\0'.repeat(8));
  if (body !== undefined) return JSON.parse(prelude).statusCode;
  return error && streamed === '' ? undefined : 200;
}

/** What the summary must say, going by an invocation's posts and the process's exit code. */
function expectedSummary(event, posts, ending) {
  const isRequest = event === REQUEST;
  // A crash in mid-stream makes two posts: the stream, which is cut off, and the error.
  const post = posts.find(({ streamed }) => streamed !== undefined) ?? posts[0];
  const status_code = isRequest && post ? statusOf(post) : undefined;
  const isWhole = post !== undefined && post.isComplete !== false;
  const hasFailed = posts.some(({ error }) => error) || (!isWhole && ending === 1);
  if (hasFailed || status_code >= 500) return { status_code, outcome: 'error', hasFailed };
  return { status_code, outcome: isWhole ? 'ok' : 'aborted', hasFailed };
}

function assertSummaries({ posts, ending, journal, lines }, events) {
  const started = events.slice(0, journal.filter(({ what }) => what === 'next').length);
  const summaries = lines.filter(({ log_type }) => log_type === 'access' || log_type === 'job');
  assert.deepEqual(
    summaries.map(({ request_id }) => request_id),
    started.map((_event, at) => `aws-${at + 1}`),
  );
  for (const [at, { request_id, status_code, outcome, error }] of summaries.entries()) {
    const own = posts.filter(({ path }) => path.includes(`/${request_id}/`));
    const { hasFailed, ...expected } = expectedSummary(events[at], own, ending);
    assert.deepEqual({ status_code, outcome }, expected);
    if (hasFailed) assert.notEqual(error, undefined);
    if (own.some((post) => post.error?.errorMessage.includes('boom')))
      assert.equal(error.message ?? error, 'boom');
    for (const { result } of own)
      if (result?.headers) assert.equal(result.headers['x-request-id'], request_id);
  }
}

exports.testBothWays = (client) => {
  for (const [scenario, { clients, events }] of Object.entries(scenarios)) {
    if (!clients.includes(client)) continue;
    it(`client ${client}: ${scenario}`, async () => {
      const [unwrapped, wrapped] = await Promise.all(
        [false, true].map((isWrapped) => runSandbox({ client, scenario, isWrapped, events })),
      );
      assert.notEqual(unwrapped.ending, 'hung');
      assert.equal(unwrapped.journal[0]?.what, 'next', unwrapped.stderr);
      assert.deepEqual(seenFromOutside(wrapped), seenFromOutside(unwrapped));
      // A process that dies cannot wait for its transports.
      if (wrapped.ending === 'frozen') assertFlushed(wrapped);
      assertSummaries(wrapped, events);
    });
  }
};
