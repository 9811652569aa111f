// The test of spec/both-ways/, on the packed product and behind real middleware.
const { once } = require('node:events');
const { mkdirSync, mkdtempSync, rmSync, truncateSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { buffer } = require('node:stream/consumers');
const { after, before, describe, it } = require('node:test');
const { testBothWays } = require('../../spec/both-ways/compare');

// It runs here, because `register` would sum up its requests too in an application's process.
const upstream = createServer(async (req, res) => {
  if (req.url === '/endless') res.write('the start');
  else if (req.url === '/busy') res.writeHead(503).end('busy');
  else res.end(`${req.method} of ${(await buffer(req)).length} bytes`);
});

function declareTests(group) {
  const root = mkdtempSync(join(tmpdir(), 'winston-scope-files-'));

  before(async () => {
    mkdirSync(join(root, 'files'));
    writeFileSync(join(root, 'files/small.txt'), 'hello');
    // More than the network can buffer, so a client that leaves has not been sent all of it.
    writeFileSync(join(root, 'files/huge.bin'), '');
    truncateSync(join(root, 'files/huge.bin'), 256 * 1024 * 1024);
    await once(upstream.listen(0, '127.0.0.1'), 'listening');
    process.env.BOTH_WAYS_ROOT = root;
    process.env.BOTH_WAYS_UPSTREAM = `http://127.0.0.1:${upstream.address().port}`;
  });

  after(() => {
    upstream.close().closeAllConnections();
    rmSync(root, { recursive: true });
  });

  testBothWays(join(__dirname, 'applications.js'), { describe, it, after }, group);
}

/** Each group has a file of its own, because the runner's time limit is for a whole file. */
exports.testGroup = (group) => describe(`both ways: ${group}`, () => declareTests(group));
