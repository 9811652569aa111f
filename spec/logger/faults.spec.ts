import { setImmediate as tick } from 'node:timers/promises';
import { Writable } from 'node:stream';
import winston from 'winston';
import { context } from 'winston-scope';
import { runScript } from '../support/child';
import { collector, range, testLogger } from '../support/lines';

describe('code that logs while a line is being written', () => {
  const again = { log: undefined };
  const echo = () => again.log.info('echo');
  const value = { toJSON: () => again.log.info('echo', { value }) };

  it.each([
    ['toJSON', () => ({})],
    ['a format', () => ({ format: winston.format((info) => (echo(), info))() })],
    ['onLine', () => ({ onLine: echo })],
    ['a transport', () => ({ transports: [collector({}, (next) => (echo(), next()))] })],
    [
      'a transport, later',
      () => ({ transports: [collector({}, (next) => tick().then(echo).then(next))] }),
    ],
  ])('in %s cannot recurse without end, and the drop is counted', async (name, options) => {
    const { log, messages, faults } = testLogger(options());
    again.log = log;
    log.info('first', name === 'toJSON' ? { value } : {});
    // A flush waits only for the lines before it, and each echo comes after.
    while (log.stats().pending > 0) await log.flush();
    expect(messages().sort()).toEqual(['echo', 'echo', 'first']);
    expect([log.stats().dropped, faults[0].code]).toEqual([1, 'dropped']);
  });

  it.each([false, true])(
    'in a Writable output, later, stops too and has no context, with batch %s',
    async (batch) => {
      const seen = [];
      const output = new Writable({
        write(chunk, _encoding, done) {
          seen.push([JSON.parse(chunk).message, context.current().fields]);
          void tick()
            .then(() => seen.length < 20 && log.info('echo'))
            .then(() => done());
        },
      });
      const { log, faults } = testLogger({ output, batch });
      context.run({ request_id: 'r' }, () => log.info('first'));
      while (log.stats().pending > 0) await log.flush();
      expect(seen).toEqual(['first', 'echo', 'echo'].map((message) => [message, {}]));
      expect(faults).toMatchObject([{ code: 'dropped' }]);
    },
  );

  it('in a getter of defaultMeta stops too', () => {
    const { log, rows } = testLogger();
    log.defaultMeta = Object.defineProperty({}, 'n', {
      enumerable: true,
      get: () => log.info('echo'),
    });
    log.info('first');
    expect(rows).toHaveLength(3);
  });

  it('in an async format stops too', async () => {
    let runs = 0;
    const transform = async () => (await null, ++runs < 50 && log.info('echo'));
    const { log } = testLogger({ format: { transform } });
    log.info('first');
    await tick();
    expect(runs).toBe(4);
  });

  it('in an async onFault stops too, and has no context', async () => {
    const { lines, stderr } = await runScript(`
      let faults = 0;
      configure({
        format: require('winston').format(() => { throw new Error('no'); })(),
        async onFault() { await null; if (++faults < 50) log.error('fault'); },
      });
      context.run({ request_id: 'r' }, () => log.info('first'));`);
    expect(lines().map((line) => [line.message, line.request_id])).toEqual([
      ['first', 'r'],
      ['fault', undefined],
    ]);
    expect(stderr).toContain('keeps logging');
  });

  it('is written even if it exits there and then', async () => {
    const { lines } = await runScript(`
      configure({ onFault(fault) { log.error('giving up', fault); process.exit(3); } });
      log.add(new (require('winston').Transport)({ log() { throw new Error('down'); } }));
      log.info('first');`);
    expect(lines()).toMatchObject([{ message: 'first' }, { message: 'giving up' }]);
  });
});

it('goes on after calls made with the stack almost full', async () => {
  const { lines, code } = await runScript(`
    log.info('warm');
    let calls = 0;
    (function dive() { try { dive(); } catch {} if (calls++ < 400) log.info('deep'); })();
    log.info('after');`);
  expect([code, lines().at(-1).message]).toEqual([0, 'after']);
});

describe('faults', () => {
  it('go to stderr by default, once each, masked, on one row', async () => {
    const { stderr, lines } = await runScript(`
      const fail = () => { throw new Error('at https://u:hunter2@db\\nforged'); };
      configure({ format: require('winston').format(fail)() });
      for (let n = 0; n < 100; n++) log.info('m');`);
    expect(lines()).toHaveLength(100);
    expect(stderr).toMatch(/^winston-scope: the format threw.*u:\[REDACTED\]@db\\nforged\n$/);
  });

  it('still reach stderr when onFault throws', async () => {
    const { stderr, code } = await runScript(`
      configure({ onFault() { throw new Error('no'); } });
      bind({ a: 1 });`);
    expect([code, stderr]).toEqual([0, expect.stringContaining('context.run')]);
  });

  it('are errors with a code and a cause', () => {
    const cause = new Error('down');
    const { log, faults } = testLogger({
      transports: [collector({ name: 'x' }, (next) => next(cause))],
    });
    range(5).forEach(() => log.info('m'));
    expect(faults).toMatchObject([
      { code: 'transport', cause, message: 'winston-scope: transport "x" failed: down' },
    ]);
    expect(log.stats().dropped).toBe(5);
  });
});

it('outlives an async lazy, toJSON or redact function that rejects', async () => {
  const { code, lines, stderr } = await runScript(`
    const fail = async () => { throw new Error('no'); };
    const { lazy } = require('winston-scope');
    log.info('m', { a: lazy(fail), b: { toJSON: fail } });
    configure({ redact: fail });
    log.info('m', { a: 1 });`);
  expect([code, lines()]).toMatchObject([0, [{ a: '[Promise]' }, { a: '[REDACTED]' }]]);
  expect(stderr).toContain('cannot be async');
});
