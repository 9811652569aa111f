const assert = require('node:assert/strict');
const { join } = require('node:path');
const { describe, it } = require('node:test');
const { parseLines, readLines, runNode, scratch } = require('./run');

const ALL = ['line 1', 'line 2', 'line 3', 'line 4', 'line 5'];
const messagesOf = (lines) => lines.map(({ message }) => message);

async function runPool(...args) {
  const { code, stdout, stderr } = await runNode('programs/pool.js', ...args);
  assert.deepEqual({ code, stderr }, { code: 0, stderr: '' });
  return messagesOf(parseLines(stdout));
}

describe('a Piscina task that is stopped while it is busy', () => {
  it('keeps the lines that it has flushed', async () => {
    assert.deepEqual(await runPool('flush'), ALL);
  });

  it('keeps every line when its output is a file', async (t) => {
    const path = join(scratch(t), 'tasks.log');
    await runPool('file', path);
    assert.deepEqual(messagesOf(readLines(path)), ALL);
  });

  // If this fails, Node has changed, and the docs may no longer need the two recipes.
  it('keeps only its first line with neither', async () => {
    assert.deepEqual(await runPool(), ['line 1']);
  });
});
