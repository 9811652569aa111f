import { runScript } from '../support/child';
import { readLines, scratch } from '../support/files';

describe('captureCrashes', () => {
  it.each([
    ['uncaught exception', `setTimeout(() => { throw new Error('boom'); })`],
    ['uncaught exception', `throw new Error('boom')`],
    ['unhandled rejection', `void (async () => { await null; throw new Error('boom'); })()`],
    ['unhandled rejection', `return Promise.reject(new Error('boom'))`],
  ])('logs an %s with its context, flushes, and exits with 1: %s', async (message, crash) => {
    const [file, other] = [scratch('app.log'), scratch('other.log')];
    const { code, lines } = await runScript(`
      const { File } = require('winston').transports;
      captureCrashes();
      log.add(new File({ filename: ${JSON.stringify(file)} }));
      createLogger({ output: false, transports: [new File({ filename: ${JSON.stringify(other)} })] }).info('other');
      setInterval(() => {}, 1000);
      context.run({ request_id: 'bystander' }, () => setTimeout(() => {}));
      context.run({ request_id: 'r' }, () => { ${crash} });`);
    const expected = [
      { level: 'error', fatal: true, message, request_id: 'r', error: { message: 'boom' } },
    ];
    expect([code, lines(), readLines(file)]).toMatchObject([1, expected, expected]);
    expect(readLines(other)).toHaveLength(1);
  });

  it.each(['setTimeout', 'setImmediate'])(
    'gives no ID to an error that failed a job, and is thrown again from %s',
    async (later) => {
      const { lines } = await runScript(`
        captureCrashes();
        job('j', async () => { throw new Error('old'); }).catch((error) => ${later}(() => { throw error; }));`);
      const [summary, crash] = lines();
      expect(crash).toMatchObject({ fatal: true, error: { message: 'old' } });
      expect(JSON.stringify(crash)).not.toContain(summary.request_id);
    },
  );

  it.each([
    `configure({ level: 'off' })`,
    `log.silent = true`,
    `configure({ output: false })`,
    `configure({ format: require('winston').format(() => false)() })`,
  ])('shows the masked error on stderr after %s', async (silence) => {
    const { code, stdout, stderr } = await runScript(
      `${silence}; captureCrashes(); throw new Error('boom token=' + 'abc'.toUpperCase());`,
    );
    expect([code, stdout, stderr]).toEqual([1, '', expect.stringContaining('Error: boom token=')]);
    expect(stderr).not.toContain('ABC');
  });

  it('exits even when a transport is stuck', async () => {
    const { code, stderr } = await runScript(`
      captureCrashes({ timeoutMs: 10 });
      log.add(new (require('winston').Transport)({ log() {} }));
      throw 'text';`);
    expect(code).toBe(1);
    expect(stderr).toContain('did not finish writing');
  });

  it('gives a job that ends during the flush its true summary, and cuts off the rest', async () => {
    const { code, lines } = await runScript(`
      captureCrashes();
      let finish;
      const ending = job('ends', () => new Promise((resolve) => (finish = resolve)));
      job('stays', () => new Promise(() => {}));
      log.add(new (require('winston').Transport)({
        log: (info, next) => setImmediate(() => { finish(); ending.then(() => next()); }),
      }));
      throw new Error('boom');`);
    expect({ code, lines: lines() }).toMatchObject({
      code: 1,
      lines: [
        { fatal: true },
        { name: 'ends', outcome: 'ok' },
        { name: 'stays', outcome: 'aborted' },
      ],
    });
  });

  it('can be undone', async () => {
    const { stdout, stderr } = await runScript(`captureCrashes()(); throw new Error('native');`);
    expect([stdout, stderr]).toEqual(['', expect.stringContaining('Error: native')]);
  });
});

describe("winston's handleExceptions", () => {
  const SLOW = `
    const transport = new (require('winston').Transport)({
      handleExceptions: true,
      log: (info, next) => setTimeout(() => next(console.log(JSON.stringify(info))), 20),
    });
    createLogger({ output: false, transports: [transport] });`;
  const CRASH = `context.run({ request_id: 'r' }, () => setImmediate(() => { throw new Error('boom'); }));`;

  it("writes a crash with its request's ID, and waits for the transport before the exit", async () => {
    const { code, lines } = await runScript(SLOW + CRASH);
    expect({ code, lines: lines() }).toMatchObject({
      code: 1,
      lines: [{ message: 'uncaughtException: boom', exception: true, request_id: 'r' }],
    });
  });

  it('leaves the exit to an application that listens too', async () => {
    const { code, lines } = await runScript(
      `process.on('uncaughtException', () => {}); ${SLOW + CRASH}`,
    );
    expect({ code, lines: lines().length }).toEqual({ code: 0, lines: 1 });
  });
});

describe('exceptionHandlers', () => {
  it('of `log` get a crash from a job that has another logger', async () => {
    const file = scratch('crashes.log');
    const { code } = await runScript(`
      const { File } = require('winston').transports;
      configure({ exceptionHandlers: new File({ filename: ${JSON.stringify(file)} }) });
      job('j', { logger: createLogger({ output: false }) }, () => new Promise(() => {
        setImmediate(() => { throw new Error('boom'); });
      }));`);
    expect({ code, lines: readLines(file) }).toMatchObject({
      code: 1,
      lines: [{ message: 'uncaughtException: boom', request_id: expect.any(String) }],
    });
  });

  it.each([
    { handleExceptions: false, listeners: 0 },
    { handleExceptions: true, listeners: 1 },
  ])('that are taken away leave a transport as it was made: %j', async (row) => {
    const { lines } = await runScript(`
      const { Console } = require('winston').transports;
      const both = new Console({ handleExceptions: ${row.handleExceptions} });
      configure({ transports: both, exceptionHandlers: both });
      configure({ exceptionHandlers: [] });
      log.info('m', { listeners: process.listenerCount('uncaughtException') });`);
    expect(lines()).toMatchObject([{ listeners: row.listeners }]);
  });
});
