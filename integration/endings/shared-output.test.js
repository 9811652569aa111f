const assert = require('node:assert/strict');
const { it } = require('node:test');
const { runNode } = require('./run');

it('lines do not break the reports of node --test', async () => {
  const { code, stdout } = await runNode('--test', '--test-reporter=tap', 'programs/noisy.js');
  const count = (pattern) => stdout.match(pattern)?.length;
  assert.deepEqual(
    { code, lines: count(/"message":"from a test"}/g), passed: count(/^ok \d+ - test/gm) },
    { code: 0, lines: 10, passed: 10 },
  );
});
