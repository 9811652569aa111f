// The table "How a process ends" of docs/delivery.md is the expected value.
const assert = require('node:assert/strict');
const { closeSync, openSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { describe, it } = require('node:test');
const { parseLines, readLines, run, runNode, scratch } = require('./run');

/** By the table's first column, the application's argument and its exit code or signal. */
const ENDINGS = {
  'The event loop is empty': ['return', 0],
  '`process.exit()`': ['exit', 0],
  'A signal, with the recipe': ['recipe', 0],
  'A signal, without it': ['signal', 'SIGTERM'],
  'A throw': ['throw', 1],
  'A rejection': ['rejection', 1],
  'A throw, with `captureCrashes()`': ['captured throw', 1],
  'A rejection, with `captureCrashes()`': ['captured rejection', 1],
};

const REQUEST = '/open aborted 206';
const JOB = 'open job aborted';
const SUMMARIES = {
  none: { output: [], transport: [] },
  'on the output': { output: [REQUEST, JOB], transport: [] },
  'on the output and in transports': { output: [REQUEST, JOB], transport: [REQUEST, JOB] },
  'on the output; requests in transports too': {
    output: [REQUEST, '/quick ok 200', JOB],
    transport: [REQUEST, '/quick ok 200'],
  },
};

async function toPipe(args) {
  const result = await runNode(...args);
  return { ...result, lines: parseLines(result.stdout) };
}

async function toOwnFile(args, folder) {
  return { ...(await runNode(...args)), lines: readLines(join(folder, 'output')) };
}

const OUTPUTS = {
  'a pipe': toPipe,
  batches: toPipe,
  'a path': toOwnFile,
  'a Writable': toOwnFile,
  async 'a file'(args, folder) {
    const descriptor = openSync(join(folder, 'output'), 'w');
    const result = await run(process.execPath, args, descriptor);
    closeSync(descriptor);
    return { ...result, lines: readLines(join(folder, 'output')) };
  },
  async 'a terminal'(args) {
    const words = [process.execPath, ...args].map((word) => `'${word}'`).join(' ');
    const { stdout, code } = await run('script', [
      '-qec',
      `exec ${words} 2>/dev/null`,
      '/dev/null',
    ]);
    return { code: code === 143 ? 'SIGTERM' : code, lines: parseLines(stdout) };
  },
};

const page = readFileSync(join(__dirname, '../../docs/delivery.md'), 'utf8');
const [table] = /^\| ending [^]*?\n\n/m.exec(page);
const rows = table
  .trim()
  .split('\n')
  .slice(2)
  .map((row) =>
    row
      .split('|')
      .slice(1)
      .map((cell) => cell.trim()),
  );

const countLines = (lines) => lines.filter(({ message }) => message === 'line').length;
const summariesIn = (lines) =>
  lines
    .filter(({ outcome }) => outcome)
    .map(({ path, name, outcome, status_code = '' }) =>
      `${path ?? name} ${outcome} ${status_code}`.trim(),
    )
    .sort();

it('the manual has a row for each ending', () => {
  assert.deepEqual(
    rows.map(([name]) => name),
    Object.keys(ENDINGS),
  );
});

for (const [name, onOutput, summaries, inTransport] of rows) {
  const [ending, exit] = ENDINGS[name];
  describe(name, () => {
    for (const [output, runWith] of Object.entries(OUTPUTS)) {
      it(`on ${output}`, async (test) => {
        const folder = scratch(test);
        const { lines, code, signal } = await runWith(
          ['application.js', ending, output, folder],
          folder,
        );
        const sent = readLines(join(folder, 'transport'));
        const losesTurn = output === 'batches' && ending === 'signal';
        assert.deepEqual(
          {
            exit: signal ?? code,
            lines: countLines(lines),
            summaries: { output: summariesIn(lines), transport: summariesIn(sent) },
            transportHasAll: countLines(sent) === 20,
          },
          {
            exit,
            lines: onOutput === 'kept' && !losesTurn ? 20 : 0,
            summaries: SUMMARIES[summaries],
            transportHasAll: inTransport === 'keeps its lines',
          },
        );
        if (inTransport.endsWith('with a fault'))
          assert.deepEqual(readLines(join(folder, 'faults')), [{ code: 'dropped' }]);
      });
    }
  });
}
