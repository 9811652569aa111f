import { setImmediate as tick } from 'node:timers/promises';
import winston from 'winston';
import { context } from 'winston-scope';
import { runScript } from '../support/child';
import { collector, LEVEL, MESSAGE, range, slowly, testLogger } from '../support/lines';

const fail = () => {
  throw new Error('down');
};

describe('a transport', () => {
  it('gets a normal winston record, and JSON whatever the style', async () => {
    const transport = collector({}, slowly);
    const { log } = testLogger({ style: 'pretty', transports: transport });
    context.run({ a: 1 }, () => range(2).forEach(() => log.warn('m', { token: 't' })));
    await log.flush();
    expect(transport.infos).toHaveLength(2);
    for (const info of transport.infos) {
      const line = {
        timestamp: info.timestamp,
        level: 'warn',
        message: 'm',
        a: 1,
        token: '[REDACTED]',
      };
      expect(info).toEqual({
        ...line,
        [LEVEL]: 'warn',
        [MESSAGE]: JSON.stringify(line),
        [Symbol.for('splat')]: [{ token: '[REDACTED]' }],
      });
    }
  });

  it("follows its own level, even a more verbose one, or else the logger's", () => {
    const transports = [{ level: 'debug' }, { level: 'error' }, {}, { silent: true }].map(
      (options) => collector(options),
    );
    const { log, messages } = testLogger({ transports });
    for (const level of ['error', 'info', 'debug', 'silly']) log[level](level);
    transports[1].level = 'silly';
    log.silly('later');
    expect([messages(), ...transports.map((transport) => transport.messages())]).toEqual([
      ['error', 'info'],
      ['error', 'info', 'debug'],
      ['error', 'later'],
      ['error', 'info'],
      [],
    ]);
  });

  it('has its own format, which no other transport sees the effects of', () => {
    const meddle = winston.format((info) => ((info.user.name = 'changed'), info))();
    const first = collector({
      format: winston.format.combine(
        meddle,
        winston.format.printf((info) => info.user.name),
      ),
    });
    const [broken, last] = [collector({ name: 'b', format: winston.format(fail)() }), collector()];
    const { log, rows, faults } = testLogger({ transports: [first, broken, last] });
    log.info('m', { user: { name: 'ada' } });
    expect([first, broken, last].map(({ infos }) => infos[0][MESSAGE])).toEqual([
      'changed',
      rows[0],
      rows[0],
    ]);
    expect(last.infos[0].user.name).toBe('ada');
    expect(faults).toMatchObject([{ code: 'format', message: expect.stringContaining('"b"') }]);
  });

  it('gets the values and the context of the call, however late it is served', async () => {
    const ambient = [];
    const transport = collector(
      {},
      (next) => (ambient.push(context.current().fields), slowly(next)),
    );
    const { log } = testLogger({ transports: [transport] });
    const state = { n: 0 };
    for (; state.n < 100; state.n++)
      context.run({ request_id: state.n }, () => log.info('m', { state }));
    await log.flush();
    expect(transport.infos.map((info) => [info.request_id, info.state.n])).toEqual(
      range(100).map((n) => [n, n]),
    );
    expect(ambient).toEqual(range(100).map(() => ({})));
  });

  it('may be a winston logger, a winston 2 transport, or an async function', async () => {
    const [inner, seen] = [collector(), []];
    const legacy = new winston.Transport({
      log: (level, message, _meta, next) => (seen.push(level + message), next()),
    });
    const promised = new winston.Transport({ log: async (info) => void seen.push(info.message) });
    const { log } = testLogger({
      transports: [winston.createLogger({ transports: [inner] }), legacy, promised],
    });
    log.info('a');
    log.info('b');
    expect(await log.flush()).toMatchObject({ pending: 0 });
    expect([inner.messages(), seen.sort()]).toEqual([
      ['a', 'b'],
      ['a', 'b', 'infoa', 'infob'],
    ]);
  });

  it('that is removed writes what waits for it, and is then closed', async () => {
    const close = jest.fn();
    const transport = collector({ close }, slowly);
    const { log } = testLogger();
    log.add(transport).add(transport);
    range(3).forEach((n) => log.info(n));
    log.remove(transport).info('later');
    await log.close();
    expect([transport.messages(), close.mock.calls.length]).toEqual([['0', '1', '2'], 1]);
  });
});

describe('a bad transport harms neither the caller nor the others', () => {
  const once = (misbehave) => (next, info) => (info.message === '0' ? misbehave(next) : next());

  it.each([
    ['never calls back', () => undefined, { written: 0, pending: 100 }],
    ['throws once', once(fail), { written: 99, dropped: 1 }],
    ['rejects', async () => fail(), { written: 0, dropped: 100 }],
    [
      'calls back with an error',
      once((next) => next(new Error('down'))),
      { written: 99, dropped: 1 },
    ],
  ])('when it %s, and one report names it', async (_how, settle, counts) => {
    const [bad, healthy] = [collector({ name: 'bad' }, settle), collector()];
    const { log, rows, faults } = testLogger({ transports: [bad, healthy] });
    range(100).forEach((n) => log.info(n));
    const { destinations } = await log.flush({ timeoutMs: counts.pending ? 0 : 60_000 });
    expect([rows.length, healthy.infos.length]).toEqual([100, 100]);
    expect(destinations[1]).toMatchObject({ name: 'bad', ...counts });
    expect(faults.map((fault) => fault.message)).toEqual([expect.stringContaining('"bad"')]);
  });

  it('when it emits an error, even in place of calling back', async () => {
    const bad = collector(
      { level: 'warn' },
      once(() => bad.emit('error', new Error('down'))),
    );
    const { log, faults } = testLogger({ transports: [bad] });
    log.warn(0);
    log.info(1);
    log.warn(2);
    expect(await log.flush()).toMatchObject({ pending: 0, dropped: 1 });
    expect([bad.messages(), faults.length]).toEqual([['0', '2'], 1]);
  });

  it('when it is closed before it has caught up, which is counted as a loss', async () => {
    let resume;
    const transport = collector({ close: () => undefined }, (next) => (resume = next));
    const { log } = testLogger({ output: false, transports: [transport] });
    range(3).forEach((n) => log.info(n));
    expect(await log.close({ timeoutMs: 0 })).toMatchObject({ pending: 0, dropped: 3 });
    resume();
    expect(transport.messages()).toEqual(['0']);
  });

  it('when it calls back twice', async () => {
    const transport = collector({}, (next) => tick().then(next).then(next));
    const { log } = testLogger({ transports: [transport] });
    range(5).forEach((n) => log.info(n));
    expect((await log.flush()).destinations[1]).toMatchObject({ written: 5, pending: 0 });
  });

  it('when it stalls, which is reported without a flush', async () => {
    // The package takes its timers as it loads, so this is the way to run its clock.
    const before = `let look;
      require('node:timers').setInterval = (fn) => ((look = fn), { unref: () => ({}) });`;
    const { stdout } = await runScript(
      `const transport = new (require('winston').Transport)({ log() {} });
      configure({ output: false, transports: transport, onFault: (fault) => console.log(fault.message) });
      log.info('m');
      for (let n = 0; n < 600; n++) look();`,
      { before },
    );
    expect(stdout.match(/has stopped/g)).toHaveLength(1);
  });
});

describe('a full queue', () => {
  it('drops less severe lines first, keeps the order, counts, and says so on recovery', async () => {
    let resume;
    const transport = collector({}, (next) => (resume ? next() : (resume = next)));
    const { log, rows, faults } = testLogger({
      level: 'debug',
      limits: { queueBytes: 8192 },
      transports: [transport],
    });
    let n = 0;
    range(100).forEach(() => log.debug('debug', { n: n++ }));
    range(5).forEach(() => log.error('error', { n: n++ }));
    log.audit('auth.logout', { n: n++ });
    range(100).forEach(() => log.warn('warn', { n: n++ }));
    const { dropped, destinations } = log.stats();
    expect(destinations[1].pendingBytes).toBeLessThanOrEqual(8192);

    resume();
    const notice = transport.infos.pop();
    const order = transport.infos.map((info) => info.n);
    expect(order).toEqual(order.toSorted((a, b) => a - b));
    expect(transport.messages().slice(0, 8)).toEqual([
      'debug',
      ...Array(5).fill('error'),
      'auth.logout',
      'warn',
    ]);
    expect(notice).toMatchObject({
      level: 'warn',
      dropped,
      message: expect.stringContaining(`${dropped} lines`),
    });
    expect([order.length + dropped, rows.length, faults.length]).toEqual([n, n, 1]);
  });

  it.each(['ascii', 'wide: 日本'])(
    'holds a million %s lines for a stuck transport within its bound',
    async (text) => {
      const { stdout, stderr } = await runScript(
        `configure({ output: false, transports: new (require('winston').Transport)({ log() {} }) });
      const heap = () => (gc(), process.memoryUsage().heapUsed);
      const before = heap();
      for (let n = 0; n < 1e6; n++) log[n % 9 ? 'info' : 'error']('${text}', { n, pad: 'x'.repeat(100) });
      console.log(JSON.stringify({ grown: heap() - before, ...log.stats() }));`,
        { flags: ['--expose-gc'] },
      );
      const { grown, pending, dropped } = JSON.parse(stdout);
      expect(grown).toBeLessThan(64 * 2 ** 20);
      expect(pending + dropped).toBe(1e6);
      expect(stderr).toContain(`exiting with up to ${pending} lines unwritten`);
    },
  );
});
