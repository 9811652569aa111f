const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');

/** Runs a command in this folder, to its end. */
async function run(command, args, stdout = 'pipe') {
  // With the first variable, a test runner in the child would report to ours.
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined, LOG_LEVEL: undefined };
  const child = spawn(command, args, { cwd: __dirname, env, stdio: ['ignore', stdout, 'pipe'] });
  const [out, stderr, [code, signal]] = await Promise.all([
    child.stdout ? text(child.stdout) : '',
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout: out, stderr, code, signal };
}

const runNode = (...args) => run(process.execPath, args);

/** A folder that is removed after the test. */
function scratch(test) {
  const folder = mkdtempSync(join(tmpdir(), 'winston-scope-endings-'));
  test.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Throws on a row that is not a whole line. */
function parseLines(rows) {
  return rows
    .split(/\r?\n/)
    .filter(Boolean)
    .map((row) => JSON.parse(row));
}

const readLines = (file) => (existsSync(file) ? parseLines(readFileSync(file, 'utf8')) : []);

module.exports = { parseLines, readLines, run, runNode, scratch };
