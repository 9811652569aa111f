import { once } from 'node:events';
import { createServer } from 'node:net';
import { Writable } from 'node:stream';
import { setImmediate as tick } from 'node:timers/promises';
import winston from 'winston';
import { context } from 'winston-scope';
import { runScript } from '../support/child';
import { readLines, scratch } from '../support/files';
import { collector, range, slowly, testLogger } from '../support/lines';
import { listen } from '../support/net';

const PATIENT = { timeoutMs: 60_000 };
const countsOf = (stats) => stats.destinations.at(-1);

/** A transport that calls back at once, and has written only what `send` has moved. */
class Gathering extends winston.Transport {
  gathered = [];
  sent = [];
  log(info, next) {
    this.gathered.push(info.message);
    next();
  }
  async send() {
    await tick().then(tick).then(tick);
    this.sent.push(...this.gathered.splice(0));
  }
}

it('a transport is piped and unpiped as in winston, and may pipe itself again', async () => {
  const events = [];
  const transport = collector({ close: () => events.push('close') });
  transport.on('pipe', (source) =>
    events.push(['pipe', source === transport.parent, source.level]),
  );
  transport.on('unpipe', () => events.push('unpipe')).on('finish', () => events.push('finish'));
  transport.on('error', () => transport.parent.pipe(transport));
  const { log } = testLogger({ transports: transport });
  log.winston.on('error', (error, source) => events.push([error.message, source === transport]));
  expect([transport.parent === log.winston, transport.levels]).toEqual([
    true,
    winston.config.npm.levels,
  ]);
  transport.emit('error', new Error('down'));
  log.info('once');
  await log.close();
  expect([events, transport.messages()]).toEqual([
    [['pipe', true, 'info'], ['down', true], 'finish', 'unpipe', 'close'],
    ['once'],
  ]);
});

it.each([
  [
    'an async flush',
    class extends Gathering {
      flush() {
        return this.send();
      }
    },
  ],
  [
    'flush with a callback',
    class extends Gathering {
      flush(done) {
        void this.send().then(done);
      }
    },
  ],
  [
    'flush with a default callback',
    class extends Gathering {
      flush(callback = () => {}) {
        void this.send().then(callback);
      }
    },
  ],
  [
    'an async close',
    class extends Gathering {
      close() {
        return this.send();
      }
    },
  ],
  [
    'close with a callback',
    class extends Gathering {
      close(done) {
        void this.send().then(done);
      }
    },
  ],
  [
    '_final',
    class extends Gathering {
      _final(done) {
        void this.send().then(done);
      }
    },
  ],
  [
    'its own end',
    class extends Gathering {
      end() {
        void this.send().then(() => super.end());
        return this;
      }
    },
  ],
  [
    'its own _write',
    class extends Gathering {
      _write(info, _encoding, done) {
        this.sent.push(info.message);
        done();
      }
    },
  ],
])('close() delivers what a transport has gathered, through %s', async (_how, Kind) => {
  const transport = new Kind();
  const { log, faults } = testLogger({ transports: transport });
  range(3).forEach((n) => log.info(n));
  expect([countsOf(await log.close(PATIENT)), transport.sent, faults]).toMatchObject([
    { written: 3, pending: 0 },
    ['0', '1', '2'],
    [],
  ]);
});

it('close() delivers to the File of a winston logger that is a transport', async () => {
  const filename = scratch('app.log');
  const inner = winston.createLogger({ transports: new winston.transports.File({ filename }) });
  const { log } = testLogger({ transports: inner });
  range(500).forEach((n) => log.info(n));
  await log.close(PATIENT);
  expect(readLines(filename)).toHaveLength(500);
});

it.each([undefined, 4])(
  'a transport has as many lines in flight as under winston: %s',
  async (highWaterMark) => {
    async function mostInFlight(create) {
      let [now, most, left] = [0, 0, 100];
      const transport = collector({ highWaterMark }, (next) => {
        most = Math.max(most, ++now);
        setImmediate(() => (now--, left--, next()));
      });
      const log = create({ transports: [transport] });
      range(100).forEach((n) => log.info(String(n)));
      while (left > 0) await tick();
      expect(transport.messages()).toEqual(range(100).map(String));
      return most;
    }
    const ours = await mostInFlight((options) => testLogger(options).log);
    expect(ours).toBe(highWaterMark ?? 16);
    expect(await mostInFlight(winston.createLogger)).toBeGreaterThanOrEqual(ours - 1);
  },
);

describe("a transport with winston 2's signature", () => {
  const legacy = (settle) => {
    const seen = [];
    const log = (_level, message, _meta, next) => (seen.push(message), settle(next, message));
    return Object.assign(new winston.Transport({ log }), { seen, levels: { own: 1 } });
  };

  it.each([
    ['never calls back', () => undefined, { written: 3, pending: 0, dropped: 0 }],
    ['calls back later', (next) => setTimeout(next, 20), { written: 3, pending: 0, dropped: 0 }],
    [
      'fails one',
      (next, n) => setTimeout(next, 20, n === '1' && new Error('down')),
      { written: 2, dropped: 1 },
    ],
  ])('gets every line when it %s, and keeps its levels', async (_how, settle, counts) => {
    const transport = legacy(settle);
    const { log } = testLogger({ transports: transport });
    range(3).forEach((n) => log.info(n));
    expect([transport.seen, transport.levels]).toEqual([['0', '1', '2'], { own: 1 }]);
    expect(countsOf(await log.flush(PATIENT))).toMatchObject(counts);
  });
});

describe('no line is counted as written when a transport shows that it was not', () => {
  it.each([
    ['emits an error, and then calls back', (fail, next) => (fail(), next())],
    ['emits the error that it calls back with', (fail, next) => slowly(() => next(fail()))],
    [
      'calls back with the error that it then emits',
      (fail, next, error) => slowly(() => (next(error), fail())),
    ],
    ['calls back, and emits an error later', (fail, next) => (next(), process.nextTick(fail))],
    [
      'calls back, and emits a warning later',
      (fail, next) => (next(), process.nextTick(fail, 'warn')),
    ],
  ])('when it %s', async (_how, misbehave) => {
    const transport = collector({}, (next, info) => {
      const error = new Error('down');
      if (Number(info.message) % 10 !== 5) return slowly(next);
      misbehave((event = 'error') => (transport.emit(event, error), error), next, error);
    });
    const { log, faults } = testLogger({ transports: transport });
    range(50).forEach((n) => log.info(n));
    expect(countsOf(await log.flush(PATIENT))).toMatchObject({
      written: 45,
      pending: 0,
      dropped: 5,
    });
    expect(faults[0].message).toContain('down');
  });

  it.each([
    [
      'rejects after its callback',
      async (next) => (next(), await tick(), Promise.reject(new Error('down'))),
    ],
    ['throws after its callback', (next) => (next(), JSON.parse('down'))],
  ])('when it %s', async (_how, settle) => {
    const { log, faults } = testLogger({ transports: collector({}, settle) });
    range(3).forEach((n) => log.info(n));
    expect([countsOf(await log.flush(PATIENT)), faults.length]).toMatchObject([
      { written: 0, dropped: 3 },
      1,
    ]);
  });

  it.each([
    ['fails', () => Promise.reject(new Error('down')), 60_000],
    ['hangs', () => new Promise(() => undefined), 0],
  ])('when its close %s', async (_how, close, timeoutMs) => {
    const { log, faults } = testLogger({ transports: collector({ close }) });
    log.info('a');
    expect([countsOf(await log.close({ timeoutMs })), faults.length]).toMatchObject([
      { written: 0, pending: 1 },
      1,
    ]);
  });

  it('when the server of Http refuses connections, also inside a winston logger', async () => {
    const server = createServer();
    const port = Number(new URL(await listen(server)).port);
    server.close();
    const create = () => new winston.transports.Http({ host: '127.0.0.1', port });
    const { log, faults } = testLogger({
      transports: [create(), winston.createLogger({ transports: create() })],
    });
    range(50).forEach((n) => log.info(n));
    const { destinations } = await log.close(PATIENT);
    expect([destinations.slice(1), faults.length]).toMatchObject([
      Array(2).fill({ written: 0, dropped: 50 }),
      2,
    ]);
  });

  it('when the stream of a Stream is destroyed', async () => {
    const stream = new Writable({ write: () => undefined });
    const { log } = testLogger({ transports: new winston.transports.Stream({ stream }) });
    range(3).forEach((n) => log.info(n));
    await once(stream.destroy(), 'close');
    expect(countsOf(await log.flush(PATIENT))).toMatchObject({ written: 0, dropped: 3 });
  });

  it('when its flush fails', async () => {
    const flush = jest.fn().mockResolvedValueOnce(undefined).mockRejectedValue(new Error('down'));
    const { log, faults } = testLogger({ transports: Object.assign(new Gathering(), { flush }) });
    log.info('a');
    await log.flush();
    log.info('b');
    expect([countsOf(await log.flush()), faults]).toMatchObject([
      { written: 1, pending: 1 },
      [{ code: 'transport' }],
    ]);
  });

  it('while it has silenced itself after an error', async () => {
    const transport = collector();
    const { log, faults } = testLogger({ transports: transport });
    Object.assign(transport, { silent: true }).emit('error', new Error('offline'));
    log.info('a');
    transport.silent = false;
    log.info('b');
    expect([countsOf(await log.flush()), faults.length]).toMatchObject([
      { written: 1, dropped: 1 },
      1,
    ]);
  });
});

it('the general rules take over from a quirk whose members have changed', async () => {
  const batcher = { batch: { streams: [] }, options: {}, sendBatchToLoki: async () => undefined };
  const transport = Object.assign(new Gathering(), { batcher, flush: () => transport.send() });
  const { log, faults } = testLogger({ transports: transport });
  batcher.batch = undefined;
  log.info('a');
  expect([countsOf(await log.flush(PATIENT)), transport.sent, faults]).toMatchObject([
    { written: 1 },
    ['a'],
    [],
  ]);
});

it("winston's Http goes on after answers that break off", async () => {
  let requests = 0;
  const answer = 'HTTP/1.1 200 OK\r\ncontent-length: 100\r\n\r\nhalf';
  const url = await listen(
    createServer((socket) => socket.once('data', () => (requests++, socket.end(answer)))),
  );
  const transport = new winston.transports.Http({
    host: '127.0.0.1',
    port: Number(new URL(url).port),
  });
  const { log } = testLogger({ transports: transport });
  range(100).forEach((n) => log.info(n));
  expect([countsOf(await log.flush(PATIENT)).pending, requests]).toEqual([0, 100]);
});

describe('flush() waits for the earlier lines only, while newer ones keep coming to', () => {
  it.each([
    ['a slow transport', () => ({ transports: collector({}, (next) => setTimeout(next, 5)) })],
    [
      'a File',
      () => ({ transports: new winston.transports.File({ filename: scratch('app.log') }) }),
    ],
  ])('%s', async (_name, options) => {
    const { log, faults } = testLogger({ output: false, ...options() });
    let isOver = false;
    range(20).forEach((n) => log.info(n));
    const flushed = log.flush({ timeoutMs: 20_000 }).finally(() => (isOver = true));
    for (; !isOver; await tick()) range(5).forEach(() => log.info('newer'));
    expect([countsOf(await flushed).written >= 20, faults]).toEqual([true, []]);
    await log.close({ timeoutMs: 0 });
  });
});

it('flush() keeps its time limit while a test has stubbed process.uptime', async () => {
  const { stdout } = await runScript(`
    configure({ output: false, onFault() {}, transports: new (require('winston').Transport)({ log() {} }) });
    // A flush that goes by the stub would never end.
    let calls = 0;
    process.uptime = () => (++calls > 100 ? process.exit() : 42);
    log.info('stuck');
    log.flush({ timeoutMs: 10 }).then(({ pending }) => console.log({ pending }));`);
  expect(stdout).toBe('{ pending: 1 }\n');
});

describe('many loggers', () => {
  it('share one transport, each with its own counts, and the last one closes it', async () => {
    const close = jest.fn();
    const transport = collector({ close }, slowly);
    const [first, ...others] = range(12).map(() => testLogger({ transports: transport }).log);
    [first, ...others].forEach((log) => log.info('a'));
    expect([countsOf(await first.close()).written, close.mock.calls.length]).toEqual([1, 0]);
    others.forEach((log) => log.info('b'));
    await Promise.all(others.map((log) => log.close()));
    expect([
      transport.infos.length,
      close.mock.calls.length,
      transport.listenerCount('error'),
    ]).toEqual([23, 1, 1]);
  });

  it('with a Console each leave no listener on stdout, and go on after close()', async () => {
    const { stderr, lines } = await runScript(`
      const count = () => ['drain', 'error'].map((event) => process.stdout.listenerCount(event)).join();
      const before = count();
      const logs = Array.from({ length: 200 }, () => createLogger({ transports: new (require('winston').transports.Console)() }));
      logs.forEach((each) => each.info('a'));
      Promise.all(logs.map((each) => each.close())).then(() => logs[0].info('b', { isClean: count() === before }));`);
    expect([stderr, lines().length, lines().at(-1).isClean]).toEqual(['', 201, true]);
  });
});

describe('close()', () => {
  it('waits for a flush that the transport began by itself', async () => {
    class Batching extends Gathering {
      log(info, next) {
        super.log(info, next);
        void this.flush();
      }
      async flush() {
        const lines = this.gathered.splice(0);
        if (lines.length > 0) await new Promise((resolve) => setTimeout(resolve, 30));
        this.sent.push(...lines);
      }
    }
    const transport = new Batching();
    const { log } = testLogger({ transports: transport });
    log.info('a');
    await log.close(PATIENT);
    expect(transport.sent).toEqual(['a']);
  });

  it('ends although lines keep coming, and passes no callback as `force`', async () => {
    const given = [];
    const transport = collector({ close: (force) => void given.push(force) }, slowly);
    const { log } = testLogger({
      transports: Object.assign(transport, { flush: () => log.info('flushed') }),
    });
    expect([countsOf(await log.close(PATIENT)).pending, given]).toEqual([0, [undefined]]);
  });

  it('passes no callback for a parameter that has a default', async () => {
    const given = [];
    const transport = collector({ close: (force = false) => void given.push(force) });
    await testLogger({ transports: transport }).log.close(PATIENT);
    expect(given).toEqual([false]);
  });

  it.each([
    ['close(force)', { close: (force) => force }, /close\(\) is given no argument/],
    ['flush(force)', { flush: (force) => force }, /flush\(\) is not called/],
    ['flush(finished)', { flush: (finished) => finished() }, /flush\(\) is not called/],
    ['flush(lines, done)', { flush: (_lines, done) => done() }, /flush\(\) is not called/],
  ])('says why it cannot wait for %s', async (_name, methods, why) => {
    const { log, faults } = testLogger({ transports: Object.assign(collector(), methods) });
    await log.close({ timeoutMs: 0 });
    expect(faults).toMatchObject([{ code: 'transport', message: expect.stringMatching(why) }]);
  });

  it('leaves a flush its default for a parameter that is no callback', async () => {
    const given = [];
    const transport = Object.assign(collector(), { flush: (most = 100) => void given.push(most) });
    await testLogger({ transports: transport }).log.close(PATIENT);
    expect(given).toEqual([100]);
  });

  it('takes a flush with no parameter and no promise as done', async () => {
    const flush = jest.fn();
    const { log, faults } = testLogger({ transports: Object.assign(collector(), { flush }) });
    log.info('a');
    expect(countsOf(await log.close({ timeoutMs: 0 }))).toMatchObject({ written: 1, pending: 0 });
    expect([flush.mock.calls.length, faults]).toEqual([1, []]);
  });

  it('leaves a transport to the plain winston logger that had it first', async () => {
    const transport = collector({ close: jest.fn() });
    winston.createLogger({ transports: transport });
    await testLogger({ transports: transport }).log.close();
    expect(transport.close).not.toHaveBeenCalled();
  });

  it('can be undone by adding the transport again', async () => {
    const transport = collector({ close: () => undefined }).on('finish', () => undefined);
    const { log, faults } = testLogger({ transports: transport });
    await log.close(PATIENT);
    log.add(transport).info('again');
    await log.close(PATIENT);
    expect([transport.messages(), faults]).toEqual([['again'], []]);
  });

  it.each(['', 'log.close().then(() => console.log("resolved"));'])(
    'follows remove() in a process with nothing else to do: %s',
    async (then) => {
      const { stdout } = await runScript(`
      const close = () => new Promise((resolve) => setTimeout(resolve, 20)).then(() => console.log('closed'));
      const transport = new (require('winston').Transport)({ log: (_info, next) => setImmediate(next), close });
      configure({ output: false, transports: transport });
      log.info('m');
      log.remove(transport);
      ${then}`);
      expect(stdout).toBe(then ? 'closed\nresolved\n' : 'closed\n');
    },
  );
});

it('a transport hears of its pipe outside any request, and gets the splat if it reads it', () => {
  const seen = [];
  const transport = new winston.Transport({
    log: (info, next) => (seen.push(info[Symbol.for('splat')]), next()),
  });
  transport.on('pipe', () => seen.push(context.current().fields));
  context.run({ request_id: 'r' }, () =>
    testLogger({ transports: transport }).log.info('m', { a: 1 }),
  );
  expect(seen).toEqual([{}, [{ a: 1 }]]);
});

it('a Writable output that fails does not end the process at close()', async () => {
  const { code } = await runScript(`
    const output = new (require('stream').Writable)({
      write: (_chunk, _encoding, done) => done(new Error('down')),
      destroy: (error, done) => setTimeout(done, 20, error),
    });
    configure({ output });
    log.info('m');
    log.close();`);
  expect(code).toBe(0);
});
