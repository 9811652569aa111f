import { renameSync } from 'node:fs';
import { hostname } from 'node:os';
import winston from 'winston';
import { configure, createLogger, log } from 'winston-scope';
import { runScript } from '../support/child';
import { readLines, scratch } from '../support/files';
import { collector, lineOf, testLogger, watchLog } from '../support/lines';

describe('bad configuration throws at once, with the value and the fix', () => {
  it.each([
    [{ level: 'inof' }, /"inof".*error, warn, info, http, verbose, debug, silly/],
    [{ level: 'warn,db=loud' }, /"loud"/],
    [{ level: 30 }, /30.*error, warn/],
    [{ levle: 'info' }, /unknown option "levle".*Did you mean "level"/],
    [{ style: 'xml' }, /"xml".*json, pretty, logfmt/],
    [
      { output: '/no/such/folder/app.log' },
      /\/no\/such\/folder\/app.log.*ENOENT.*folder that exists/,
    ],
    [{ output: 3 }, /3.*"stdout"/],
    [{ transports: [{}] }, /transport cannot be.*new winston.transports/],
    [{ transports: [winston.transports.Console] }, /function Console.*new winston.transports/],
    [{ transports: [console] }, /transport cannot be/],
    [{ transports: [collector({ level: 'loud' })] }, /level cannot be "loud"/],
    [{ format: winston.format.json }, /has been called/],
    [{ schema: 'splunk' }, /"splunk".*ecs, gcp, datadog/],
    [{ schema: { a: 'x', b: 'x.y' } }, /"b" at "x.y", where "a" already is/],
    [{ limits: { depth: 0 } }, /"depth".*0.*from 1/],
    [{ redact: { key: ['a'] } }, /unknown option "key" for redact/],
    [{ sampling: { first: -1 } }, /"first".*-1/],
    [{ serializers: { err: String } }, /\[Class, convert\]/],
  ])('case %#', (options, message) => {
    expect(() => createLogger(options)).toThrow(message);
  });

  it('and changes nothing', () => {
    const { lines } = watchLog({ service: 'a' });
    expect(() => configure({ service: 'b', output: scratch() })).toThrow('EISDIR');
    expect(() => log.add('file')).toThrow('"file"');
    log.info('m');
    expect(lines()).toMatchObject([{ service: 'a' }]);
  });
});

describe('configure', () => {
  it('keeps the other options and added transports, and reaches earlier children', () => {
    const { last } = watchLog({ service: 'orders' });
    const child = log.child({ a: 1 });
    const added = collector();
    log.add(added);
    child.info('before');
    configure({ level: 'debug', version: '2', env: 'test', transports: [] });
    child.debug('after');
    log.remove(added);
    expect(last()).toMatchObject({
      message: 'after',
      service: 'orders',
      version: '2',
      env: 'test',
      a: 1,
    });
    expect(added.messages()).toEqual(['before', 'after']);
  });

  it('opens a file again when it is named again', () => {
    const output = scratch('app.log');
    configure({ output });
    log.info('old');
    renameSync(output, `${output}.1`);
    configure({ output });
    log.info('new');
    expect([readLines(`${output}.1`), readLines(output)]).toMatchObject([
      [{ message: 'old' }],
      [{ message: 'new' }],
    ]);
  });

  it('adds the process on request, with one instance ID for all loggers', () => {
    const options = { pid: true, hostname: true, instanceId: true };
    const line = lineOf(['m'], options);
    expect(line).toMatchObject({
      pid: process.pid,
      hostname: hostname(),
      instance_id: expect.any(String),
    });
    expect(lineOf(['m'], options)).toEqual(line);
  });
});

describe('LOG_LEVEL', () => {
  const script = `for (const level of ['error', 'warn', 'info', 'debug', 'silly']) log[level]('m');`;

  it.each([
    ['DEBUG', 4],
    [' Info ', 3],
    ['warning', 2],
    ['trace', 5],
    ['', 3],
    ['"warn"', 2],
    ['off', 0],
  ])('%j admits %d of five levels', async (LOG_LEVEL, count) => {
    const { lines, stderr } = await runScript(script, { env: { LOG_LEVEL } });
    expect([lines().length, stderr]).toEqual([count, '']);
  });

  it('warns once when unknown, and falls back to info', async () => {
    const { lines, stderr } = await runScript(`${script} configure({}); createLogger();`, {
      env: { LOG_LEVEL: 'loud' },
    });
    expect(lines()).toHaveLength(3);
    expect(stderr).toMatch(/^winston-scope: LOG_LEVEL .*"loud".*\n$/);
  });

  it('is read at first use, after a .env file may have set it', async () => {
    const { lines } = await runScript(`process.env.LOG_LEVEL = 'debug'; ${script}`);
    expect(lines()).toHaveLength(4);
  });
});

describe('levels by name', () => {
  it('go by the longest prefix, and change while running', () => {
    const { log, lines } = testLogger({ level: 'warn, db=debug ,db.pool=off' });
    const db = log.named('db');
    const loggers = [log, db, db.named('query').child({}), db.named('pool'), log.named('dbx')];
    const enabled = (level) => loggers.map((logger) => logger.isLevelEnabled(level));
    expect(enabled('debug')).toEqual([false, true, true, false, false]);
    expect(enabled('error')).toEqual([true, true, true, false, true]);
    log.setLevel('error,db.pool=silly');
    loggers.forEach((logger) => logger.debug('m'));
    expect(lines()).toMatchObject([{ logger: 'db.pool' }]);
    expect(() => log.setLevel('loud')).toThrow('"loud"');
  });
});

describe('the default output', () => {
  it('gives way to a Console transport, so that no line is printed twice', async () => {
    const { lines } = await runScript(`
      const transport = new (require('winston').transports.Console)();
      log.add(transport).info('a');
      log.remove(transport).info('b');`);
    expect(lines()).toMatchObject([{ message: 'a' }, { message: 'b' }]);
  });

  it('is process.stdout under Jest', () => {
    const write = jest.spyOn(process.stdout, 'write').mockImplementation(() => true);
    createLogger({ style: 'json' }).info('seen');
    const [[text]] = write.mock.calls;
    write.mockRestore();
    expect(text).toContain('"seen"');
  });

  it("is a worker thread's own stdout", async () => {
    const { stdout } = await runScript(`
      const { Worker } = require('node:worker_threads');
      new Worker("require('winston-scope').log.info('w')", { eval: true, stdout: true })
        .stdout.on('data', (row) => console.log('piped', JSON.parse(row).message));`);
    expect(stdout).toBe('piped w\n');
  });
});

it('loads no framework, listens only for the exit, and keeps no process alive', async () => {
  const { stdout, code } = await runScript(`
    job('j', () => span('s', () => log.info('m')));
    require('winston-scope/propagation').inject();
    const listeners = ['SIGTERM', 'SIGINT', 'exit', 'uncaughtException', 'unhandledRejection']
      .filter((event) => process.listenerCount(event) > 0);
    const loaded = Object.keys(require.cache)
      .filter((file) => /node_modules.(express|fastify|koa|hono|@nestjs|@grpc|@opentelemetry|undici|typeid)/.test(file));
    console.log(JSON.stringify([listeners, loaded]));`);
  const rows = stdout.trim().split('\n');
  expect([code, rows.length, rows.at(-1)]).toEqual([0, 4, '[["exit"],[]]']);
});
