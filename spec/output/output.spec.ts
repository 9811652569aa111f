import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setImmediate as tick, setTimeout as sleep } from 'node:timers/promises';
import { finished, runScript, startScript } from '../support/child';
import { readLines, ROOT, scratch } from '../support/files';
import { range, testLogger } from '../support/lines';

// Touching process.stdout makes a pipe non-blocking, which brings EAGAIN and partial writes.
const BURST = `process.stdout;
  for (let n = 0; n < 1000; n++) log.info('m', { n, pad: Array(n % 100 ? 1 : 200).fill('é'.repeat(500)) });`;

const EXITS = {
  'process.exit()': 'process.exit(0)',
  'an uncaught exception': 'throw new Error("boom")',
  SIGTERM: 'process.kill(process.pid, "SIGTERM"); for (;;);',
  SIGKILL: 'process.kill(process.pid, "SIGKILL"); for (;;);',
};

const STDOUTS = {
  async 'a file'(script) {
    const file = scratch('out.log');
    const descriptor = openSync(file, 'w');
    await runScript(script, { stdio: ['ignore', descriptor, 'ignore'] });
    closeSync(descriptor);
    return readLines(file);
  },
  async 'a slow pipe'(script) {
    const child = startScript(script);
    const result = finished(child);
    child.stdout.on('data', () => {
      child.stdout.pause();
      sleep(5).then(() => child.stdout.resume());
    });
    return (await result).lines();
  },
};

describe.each(Object.keys(STDOUTS))('with stdout as %s', (stdout) => {
  it.each(Object.keys(EXITS))('nothing is lost at %s', async (exit) => {
    const lines = await STDOUTS[stdout](`${BURST} ${EXITS[exit]}`);
    expect(lines.map((line) => line.n)).toEqual(range(1000));
  });

  it.each(['process.exit()', 'an uncaught exception'])(
    'a batch is not lost at %s',
    async (exit) => {
      const lines = await STDOUTS[stdout](`configure({ batch: true }); ${BURST}
      process.on('exit', () => log.info('m', { n: 1000 })); ${EXITS[exit]}`);
      expect(lines.map((line) => line.n)).toEqual(range(1001));
    },
  );
});

describe('when the output fails, the application goes on and lost lines are counted', () => {
  const REPORT = `log.flush().then((stats) => console.error('alive', stats.dropped));`;

  it.each([
    ['', /EPIPE.*\nalive 10\n$/],
    ['configure({ batch: true });', /EPIPE.*\nalive 10\n$/],
    [
      `log.add(new (require('winston').transports.Console)());`,
      /"console" failed.*EPIPE.*\nalive 10\n$/,
    ],
  ])('on a closed pipe, with %j', async (setUp, report) => {
    const child = startScript(`${setUp}
      process.stdin.on('end', () => { for (let n = 0; n < 10; n++) log.info('m'); ${REPORT} }).resume();`);
    await once(child.stdout.destroy(), 'close');
    child.stdin.end();
    const { code, stderr } = await finished(child);
    expect([code, stderr]).toEqual([0, expect.stringMatching(report)]);
  });

  (existsSync('/dev/full') ? it : it.skip)('on a full disk', async () => {
    const { code, stderr } = await runScript(
      `configure({ output: '/dev/full' }); log.info('a'); log.info('b'); ${REPORT}`,
    );
    expect([code, stderr]).toEqual([0, expect.stringMatching(/^[^\n]*ENOSPC.*\nalive 2\n$/)]);
  });

  it('on a file that fills in mid-line, and then has room again', async () => {
    const file = scratch('app.log');
    const script = `const { configure, log } = require('winston-scope');
      configure({ output: process.argv[1] });
      log.info('x'.repeat(5000));
      require('fs').truncateSync(process.argv[1], 20);
      log.info('next'); ${REPORT}`;
    const limited = spawn(
      'sh',
      ['-c', 'ulimit -f 2; exec "$@"', 'sh', process.execPath, '-e', script, file],
      { cwd: ROOT },
    );
    expect((await finished(limited)).stderr).toMatch(/EFBIG.*\nalive 1\n$/);
    expect(JSON.parse(readFileSync(file, 'utf8').split('\n')[1]).message).toBe('next');
  });

  it('on a Writable that fails, or never drains', async () => {
    const failing = testLogger({
      output: new Writable({ write: (_chunk, _encoding, done) => done(new Error('down')) }),
    });
    const stuck = testLogger({
      output: new Writable({ write: () => undefined }),
      limits: { queueBytes: 1024 },
    });
    range(100).forEach((n) => [failing, stuck].forEach(({ log }) => log.info(n)));
    expect(await failing.log.flush()).toMatchObject({ dropped: 100, pending: 0 });
    const { dropped, pending } = await stuck.log.flush({ timeoutMs: 0 });
    expect([dropped + pending, pending < 20]).toEqual([100, true]);
  });
});

it('writes a batch at the end of the turn, at an error line, and at a flush', async () => {
  const output = scratch('app.log');
  const { log } = testLogger({ output, batch: true });
  const written = () => readLines(output).length;
  log.info('a');
  expect([written(), log.stats().pending]).toEqual([0, 1]);
  await tick();
  expect(written()).toBe(1);
  log.info('b');
  log.error('c');
  expect(written()).toBe(3);
  log.info('d');
  log.flush();
  expect(written()).toBe(4);
});

it('does not tear the batched lines of four processes that share a pipe', async () => {
  const script = `const { configure, log } = require('winston-scope');
    configure({ batch: true });
    for (let n = 0; n < 5000; n++) log.info('m', { pad: 'x'.repeat(n % 3000) });`;
  const four = '(for _ in 1 2 3 4; do "$@" & done; wait) | cat';
  const { lines } = await finished(
    spawn('sh', ['-c', four, 'sh', process.execPath, '-e', script], { cwd: ROOT }),
  );
  expect(lines()).toHaveLength(20_000);
});

describe('where process.stdout.write is replaced', () => {
  it.each([
    [
      'calls back later',
      `(text, encoding, done) => setTimeout(() => (seen.push(text), done()), 20)`,
    ],
    ['never calls back', `(text) => seen.push(text)`],
  ])(
    'by a function that %s, lines go through it until it is restored',
    async (_how, replacement) => {
      const { lines } = await runScript(`
      log.info('before');
      const seen = [], { write } = process.stdout;
      process.stdout.write = ${replacement};
      log.info('during');
      log.flush().then(({ pending }) => {
        process.stdout.write = write;
        log.info('after', { pending, seen: seen.map((text) => JSON.parse(text).message) });
      });`);
      expect(lines()).toMatchObject([{ message: 'before' }, { pending: 0, seen: ['during'] }]);
    },
  );

  it('by a function that logs, its line gets out', async () => {
    const { lines } = await runScript(`
      process.stdout.write = (text) => log.info('printed', { text });
      log.info('m');`);
    expect(lines()).toMatchObject([{ message: 'printed', text: expect.stringContaining('"m"') }]);
  });
});

it('gives a pipe a long line of several rows in whole rows, so that no other process cuts one', async () => {
  const { stderr } = await runScript(
    `configure({ style: 'pretty' });
    log.error('m', { stack: Array(100).fill('a'.repeat(70)).join('\\n') });
    console.error(JSON.stringify(sizes));`,
    {
      before: `const sizes = [], fs = require('fs'), { writeSync } = fs;
      fs.writeSync = (...args) => (sizes.push(writeSync(...args)), sizes.at(-1));`,
    },
  );
  const sizes = JSON.parse(stderr);
  expect(sizes.length).toBeGreaterThan(1);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(4096);
});
