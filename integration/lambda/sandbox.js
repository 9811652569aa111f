// Runs a scenario on one of AWS's clients, against a mock of the runtime API on loopback.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const { text } = require('node:stream/consumers');

/** Stacks are left out, because they have the wrapper's frames. */
function errorOf(json) {
  const { errorType, errorMessage } = JSON.parse(json);
  return { errorType, errorMessage };
}

/** Reads a post to the runtime API, which may be cut off. */
async function readPost(req) {
  const chunks = [];
  req.on('data', (chunk) => chunks.push(chunk));
  await new Promise((resolve) => req.on('close', resolve));
  const body = Buffer.concat(chunks).toString();
  const path = req.url.replace('/2018-06-01/runtime/', '');
  if (path.endsWith('/error')) return { path, error: errorOf(body) };
  if (!req.headers['lambda-runtime-function-response-mode'])
    return { path, result: JSON.parse(body) };
  const trailer = req.trailers['lambda-runtime-function-error-body'];
  return {
    path,
    streamed: body,
    contentType: req.headers['content-type'],
    isComplete: req.complete,
    errorType: req.trailers['lambda-runtime-function-error-type'],
    error: trailer && errorOf(Buffer.from(trailer, 'base64')),
  };
}

/** Gives out the events in turn, and emits `idle` when all are answered and the client wants more. */
function mockRuntimeApi(events, timeoutMs) {
  const posts = [];
  let asked = 0;
  const server = createServer((req, res) => {
    if (req.method === 'POST') {
      posts.push(readPost(req));
      req.on('end', () => res.writeHead(202).end());
    } else if (++asked <= events.length) {
      res.writeHead(200, {
        'lambda-runtime-aws-request-id': `aws-${asked}`,
        'lambda-runtime-deadline-ms': Date.now() + timeoutMs,
        'lambda-runtime-invoked-function-arn': 'arn:aws:lambda:eu-west-1:0:function:orders',
      });
      res.end(JSON.stringify(events[asked - 1]));
    }
    if (asked > events.length && posts.length >= events.length)
      Promise.all(posts).then(() => server.emit('idle'));
  });
  return { server, posts };
}

/**
 * Resolves when the process has exited, or is idle, or has noted an entry that `until` accepts.
 * `ending` is the exit code, or `frozen` if the process was still there.
 */
exports.runSandbox = async ({ client, scenario, isWrapped, events, timeoutMs = 60_000, until }) => {
  const { server, posts } = mockRuntimeApi(events, timeoutMs);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const child = spawn(process.execPath, [join(__dirname, 'bootstrap.js')], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    timeout: 20_000,
    env: {
      CLIENT: client,
      SCENARIO: scenario,
      WRAPPED: isWrapped,
      AWS_LAMBDA_RUNTIME_API: `127.0.0.1:${server.address().port}`,
      AWS_LAMBDA_FUNCTION_NAME: 'orders',
      AWS_LAMBDA_FUNCTION_VERSION: '1',
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '128',
      AWS_LAMBDA_LOG_GROUP_NAME: 'group',
      AWS_LAMBDA_LOG_STREAM_NAME: 'stream',
      LAMBDA_TASK_ROOT: __dirname,
      _HANDLER: 'function.handler',
    },
  });
  const freeze = () => child.kill('SIGKILL');
  server.on('idle', freeze);
  const journal = [];
  createInterface(child.stdio[3]).on('line', (row) => {
    journal.push(JSON.parse(row));
    if (until?.(journal.at(-1))) freeze();
  });
  const [stderr, [code, signal]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  const received = await Promise.all(posts);
  server.close();
  server.closeAllConnections();
  const ending = { SIGKILL: 'frozen', SIGTERM: 'hung' }[signal] ?? code;
  const lines = journal.filter(({ what }) => what === 'line').map(({ line }) => line);
  return { posts: received, ending, journal, lines, stderr };
};
