import { once } from 'node:events';
import { Writable } from 'node:stream';
import winston from 'winston';
import { runScript } from '../support/child';
import { readLines, scratch } from '../support/files';
import { collector, range, slowly, testLogger } from '../support/lines';

const PATIENT = { timeoutMs: 60_000 };
const countsOf = (stats) => stats.destinations.at(-1);

describe('written lines stay written when the connection breaks while idle', () => {
  it.each([
    ['after a flush', slowly, (log) => log.flush(PATIENT)],
    ['with no flush', (done) => done(), () => undefined],
  ])('for a Stream, %s', async (_when, settle, wait) => {
    const stream = new Writable({ write: (_chunk, _encoding, done) => settle(done) });
    const { log, faults } = testLogger({ transports: new winston.transports.Stream({ stream }) });
    range(100).forEach((n) => log.info(n));
    await wait(log);
    await once(stream.destroy(new Error('reset')), 'error');
    expect(countsOf(log.stats())).toMatchObject({ written: 100, pending: 0, dropped: 0 });
    expect(faults).toHaveLength(1);
  });

  it.each(['error', 'warn'])('for a transport that emits %s after a flush', async (event) => {
    const transport = collector({}, slowly);
    const { log, faults } = testLogger({ transports: transport });
    range(100).forEach((n) => log.info(n));
    await log.flush(PATIENT);
    transport.emit(event, new Error('reset'));
    expect(countsOf(log.stats())).toMatchObject({ written: 100, dropped: 0 });
    expect(faults).toHaveLength(1);
  });
});

describe('two loggers that share a transport', () => {
  it('have nothing pending when they close a File together', async () => {
    const filename = scratch('app.log');
    const transports = new winston.transports.File({ filename });
    const logs = range(2).map(() => testLogger({ output: false, transports }).log);
    logs.forEach((log) => range(3000).forEach((n) => log.info(n)));
    const all = await Promise.all(logs.map((log) => log.close(PATIENT)));
    expect(all.map(countsOf)).toMatchObject(Array(2).fill({ written: 3000, pending: 0 }));
    expect(readLines(filename)).toHaveLength(6000);
  });

  it('each count their own failed lines', async () => {
    const transports = collector({}, async (next, { message }) => {
      next();
      if (message === 'bad') throw new Error('refused');
    });
    const logs = range(3).map(() => testLogger({ transports }).log);
    ['good', 'bad', 'good'].forEach((message, at) => logs[at].info(message));
    const all = await Promise.all(logs.map((log) => log.flush(PATIENT)));
    expect(all.map(({ dropped }) => dropped)).toEqual([0, 1, 0]);
  });
});

describe('each outage has one fault', () => {
  const TWO_OUTAGES = ['up', 'down', 'down', 'up', 'down', 'down', 'up'];

  it('of the output', () => {
    const output = new Writable();
    output.write = (text, _encoding, done) => done(text.includes('down') && new Error('full'));
    const { log, faults } = testLogger({ output });
    TWO_OUTAGES.forEach((message) => log.info(message));
    expect(countsOf(log.stats())).toMatchObject({ written: 3, dropped: 4 });
    expect(faults).toMatchObject([{ code: 'output' }, { code: 'output' }]);
  });

  it('of a transport that calls back with errors', () => {
    const transports = collector({}, (next, info) => next(info.message === 'down' && new Error()));
    const { log, faults } = testLogger({ transports });
    TWO_OUTAGES.forEach((message) => log.info(message));
    expect(faults).toHaveLength(2);
  });

  it('of a transport that silences itself', () => {
    const transport = collector();
    const { log, faults } = testLogger({ transports: transport });
    range(2).forEach(() => {
      Object.assign(transport, { silent: true }).emit('error', new Error('offline'));
      log.info('down');
      transport.silent = false;
      log.info('up');
    });
    expect(faults).toHaveLength(2);
  });
});

it.each([
  ['its RangeError', `try { recurse(); } catch (error) { log.error(error); throw error; }`],
  ['on its way down', `log.info('down'); recurse();`],
  ['a plain line', `try { recurse(); } catch (error) { log.info('up'); throw error; }`],
])('transports go on after a runaway recursion logs %s at each depth', async (_what, body) => {
  const filename = scratch('app.log');
  const { stdout } = await runScript(
    `const { Transport, transports } = require('winston');
    let last;
    const own = new Transport({ log: (info, next) => { last = info.message; next(); } });
    const file = new transports.File({ filename: ${JSON.stringify(filename)} });
    configure({ output: false, transports: [own, file], onFault() {} });
    const recurse = () => { ${body} };
    try { recurse(); } catch {}
    log.info('after');
    log.close().then(({ pending }) => console.log(JSON.stringify({ last, pending })));`,
    { flags: ['--stack-size=200'] },
  );
  expect(JSON.parse(stdout)).toEqual({ last: 'after', pending: 0 });
  expect(readLines(filename).at(-1).message).toBe('after');
});
