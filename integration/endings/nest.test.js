const assert = require('node:assert/strict');
const { join } = require('node:path');
const { it } = require('node:test');
const { readLines, runNode, scratch } = require('./run');

it("Nest's shutdown hooks wait for a File, after every module has logged", async (test) => {
  const file = join(scratch(test), 'app.log');
  const { signal } = await runNode('programs/nest.js', file);
  assert.deepEqual({ signal, lines: readLines(file).length }, { signal: 'SIGTERM', lines: 1500 });
});
