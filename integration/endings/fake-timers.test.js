const assert = require('node:assert/strict');
const { it } = require('node:test');
const { runNode } = require('./run');

const JEST = JSON.stringify({ testRegex: 'programs/jest.js', transform: {} });
const RUNNERS = {
  Jest: ['node_modules/jest/bin/jest.js', '--config', JEST],
  Vitest: ['node_modules/vitest/vitest.mjs', 'run', '--no-cache', 'programs/vitest'],
  Sinon: ['programs/sinon.js'],
  'node:test': ['--test', 'programs/node-runner.js'],
};

for (const [name, args] of Object.entries(RUNNERS)) {
  it(`flush(), close() and batches work under the fake timers of ${name}`, async () => {
    const { code, stdout, stderr } = await runNode(...args);
    assert.equal(code, 0, stdout + stderr);
  });
}
