import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setImmediate as tick, setTimeout as sleep } from 'node:timers/promises';
import { bind, context, job, lazy, keys, log, span, summary } from 'winston-scope';
import { collector, isSummary, range, testLogger, watchLog } from '../support/lines';
import { listen, PARENT } from '../support/net';

const fail = () => {
  throw new Error('boom');
};

describe('job', () => {
  it('has its own IDs, inherits no logged fields, and ends in one summary', async () => {
    const { lines } = watchLog();
    const result = await context.run({ user: 'ada', request_id: 'outer' }, () =>
      job('import', { fields: { file: 'a.csv' } }, async () => {
        log.info('working');
        await tick();
        bind({ late: 1 });
        return 7;
      }),
    );
    const [line, closing, ...rest] = lines();
    expect([result, rest]).toEqual([7, []]);
    expect(line).toEqual({
      timestamp: expect.any(String),
      level: 'info',
      message: 'working',
      request_id: expect.stringMatching(/^[A-Za-z0-9]{21}$/),
      trace_id: expect.stringMatching(/^[0-9a-f]{32}$/),
      span_id: expect.stringMatching(/^[0-9a-f]{16}$/),
      file: 'a.csv',
    });
    expect(closing).toEqual({
      ...line,
      timestamp: expect.any(String),
      message: 'job completed',
      late: 1,
      log_type: 'job',
      name: 'import',
      outcome: 'ok',
      duration_ms: expect.any(Number),
    });
  });

  it('rethrows, at once or later, and has the error on its summary', async () => {
    const { lines } = watchLog();
    expect(() => job('j', fail)).toThrow('boom');
    await expect(job('j', () => tick().then(fail))).rejects.toThrow('boom');
    await expect(job('j', () => Promise.reject(undefined))).rejects.toBeUndefined();
    const failed = {
      level: 'error',
      outcome: 'error',
      error: { stack: expect.stringContaining('boom') },
    };
    expect(lines()).toMatchObject([failed, failed, { outcome: 'error', error: 'undefined' }]);
  });

  it('serves a TCP connection', async () => {
    const { waitFor, lines } = watchLog();
    const url = await listen(
      createServer((socket) =>
        job('connection', () =>
          once(
            context.wrapEmitter(socket).on('data', () => log.info('data')),
            'close',
          ),
        ),
      ),
    );
    connect(Number(new URL(url).port), '127.0.0.1').end('x');
    const [closing] = await waitFor(isSummary);
    expect(lines()[0]).toMatchObject({ message: 'data', request_id: closing.request_id });
  });

  it('refuses bad options', () => {
    expect(() => job('j', { summarySampleRate: 10 }, fail)).toThrow(/10.*from 0 to 1/);
    expect(() => job('j', { form: {} }, fail)).toThrow('"form"');
    expect(() => job('j')).toThrow('a function');
  });
});

describe('span', () => {
  it('has its own span_id, shows its parent on its closing line only, and keeps what it binds', async () => {
    const { lines } = watchLog();
    await job('j', async () => {
      const value = await span('load', async (ctx) => {
        bind({ inner: ctx.get(keys.parentSpanId) });
        log.info('inside');
        return 1;
      });
      expect(value).toBe(1);
      expect(() => span('save', fail)).toThrow('boom');
    });
    const [inside, load, save, closing] = lines();
    expect(load).toMatchObject({
      log_type: 'span',
      name: 'load',
      outcome: 'ok',
      span_id: inside.span_id,
      parent_span_id: closing.span_id,
      inner: closing.span_id,
      trace_id: closing.trace_id,
    });
    expect(save).toMatchObject({ level: 'error', outcome: 'error', error: { message: 'boom' } });
    expect([inside.parent_span_id, closing.inner, closing.parent_span_id, closing.outcome]).toEqual(
      [undefined, undefined, undefined, 'ok'],
    );
    expect(load.span_id).not.toBe(closing.span_id);
  });

  it('starts a trace outside any unit', () => {
    const { last } = watchLog();
    span('s', () => undefined);
    expect(last().trace_id).toMatch(/^[0-9a-f]{32}$/);
  });
});

describe('summary', () => {
  it('is reached from any depth, beats the context, and leaves ordinary lines alone', () => {
    const { lines } = watchLog({ strictFields: true });
    job('j', () => {
      bind({ plan: 'free', name: 'mine' });
      context.run({}, () => {
        summary.bind({ plan: 'paid', outcome: 'mine' });
        summary.count('rows');
        summary.count('rows', 2);
        summary.note('n');
        summary.error(new Error('handled'));
        summary.level('warn');
        log.info('m');
      });
    });
    expect(lines()[0]).toMatchObject({ plan: 'free' });
    expect(lines()[0]).not.toHaveProperty('rows');
    expect(lines()[1]).toMatchObject({
      level: 'warn',
      plan: 'paid',
      rows: 3,
      notes: ['n'],
      errors: [{ message: 'handled' }],
      name: 'j',
      field_name: 'mine',
      outcome: 'ok',
      field_outcome: 'mine',
    });
  });

  it('is capped, with a mark', () => {
    const { last } = watchLog();
    job('j', () =>
      range(300).forEach((n) => [summary.count(`k${n}`), summary.note('n'), summary.error('e')]),
    );
    expect([last().notes.slice(50), last().errors.slice(10), last()['[Truncated]']]).toEqual([
      ['[Truncated: 250 more]'],
      ['[Truncated: 290 more]'],
      '100 more fields',
    ]);
  });

  it('warns once outside a unit or after its end, and throws nothing', () => {
    const { faults, rows } = watchLog();
    job('j', () => context.wrap(() => summary.note('late')))();
    summary.count('n');
    summary.bind(null);
    expect([faults.length, rows.length]).toEqual([1, 1]);
  });

  it('goes to onSummary even when it is not written, and a hook that throws is only reported', () => {
    const { rows, faults } = watchLog();
    const seen = [];
    job('a', { summaryLevel: () => 'debug', onSummary: (line) => seen.push(line) }, () =>
      summary.bind({ token: 't' }),
    );
    expect([seen, rows]).toMatchObject([[{ name: 'a', level: 'debug', token: '[REDACTED]' }], []]);
    job(
      'b',
      { summaryLevel: fail, onSummary: fail, generateId: () => 'not valid' },
      () => undefined,
    );
    expect([rows.length, faults.map((fault) => fault.code)]).toEqual([1, ['hook', 'hook', 'hook']]);
  });
});

describe('the logger option', () => {
  it('takes what log and its children write within the unit', () => {
    const [main, own] = [watchLog(), testLogger({ level: 'debug', service: 'own' })];
    const db = log.named('db');
    job('j', { logger: own.log.child({ a: 1 }) }, () => db.debug('inside'));
    db.info('outside');
    expect(own.lines()).toMatchObject([
      { message: 'inside', logger: 'db', service: 'own', a: 1 },
      { log_type: 'job' },
    ]);
    expect(main.messages()).toEqual(['outside']);
  });

  it('may be a fake', () => {
    const calls = [];
    const levels = ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'];
    const logger = Object.fromEntries(
      levels.map((level) => [level, (...args) => calls.push([level, ...args])]),
    );
    job('j', { logger }, () => log.debug('m', { a: 1 }));
    expect(calls).toMatchObject([
      ['debug', 'm', { a: 1, request_id: expect.any(String) }],
      ['info', 'job completed', { name: 'j' }],
    ]);
  });
});

describe('debugOnError', () => {
  const held = (fn) => job('j', { debugOnError: true }, fn);

  it('discards the lines below the level when all goes well', () => {
    const { messages } = watchLog();
    held(() => log.debug('detail'));
    expect(messages()).toEqual(['job completed']);
  });

  it('writes them before an error line, with their own times and values', () => {
    const verbose = collector({ level: 'debug' });
    const { lines } = watchLog({ transports: [verbose] });
    const now = jest.spyOn(Date, 'now').mockReturnValue(1000);
    const state = { n: 1 };
    held(() => {
      log.debug('a', { state });
      state.n = 2;
      now.mockReturnValue(2000);
      log.error('trouble');
      log.silly('b');
    });
    now.mockRestore();
    expect(lines()).toMatchObject([
      { message: 'a', level: 'debug', state: { n: 1 }, timestamp: '1970-01-01T00:00:01.000Z' },
      { message: 'trouble' },
      { outcome: 'ok' },
    ]);
    expect(verbose.messages()).toEqual(['a', 'trouble', 'job completed']);
  });

  it('writes the last 100, or fewer large ones, before a failed summary that counts the rest', () => {
    const { lines, rows } = watchLog();
    expect(() => held(() => (range(150).forEach((n) => log.debug(n)), fail()))).toThrow();
    expect(lines().map((line) => line.debug_lines_dropped ?? Number(line.message))).toEqual([
      ...range(150).slice(50),
      50,
    ]);
    rows.length = 0;
    expect(() =>
      held(() => (range(50).forEach(() => log.debug('x'.repeat(60_000))), fail())),
    ).toThrow();
    expect(rows).toHaveLength(5);
  });
});

describe('summarySampleRate', () => {
  const from = (n) => ({ traceparent: `00-${String(n + 1).padStart(32, '0')}-${PARENT}-01` });

  it('keeps that share, the same in every service, and records the rate', () => {
    const kept = () => {
      const { lines } = watchLog();
      range(2000).forEach((n) =>
        job('j', { summarySampleRate: 0.1, from: from(n) }, () => undefined),
      );
      return lines().map((line) => [line.trace_id, line.sample_rate]);
    };
    const first = kept();
    expect(Math.abs(first.length - 200)).toBeLessThan(40);
    expect(first[0][1]).toBe(0.1);
    expect(kept()).toEqual(first);
  });

  it('always keeps failures and slow units, which stand for themselves alone', async () => {
    const { lines } = watchLog();
    job('dropped', { summarySampleRate: 0 }, () => undefined);
    expect(() => job('failed', { summarySampleRate: 0 }, fail)).toThrow();
    await job('slow', { summarySampleRate: 0, slowMs: 1 }, () => sleep(10));
    expect(lines().map((line) => [line.name, line.sample_rate])).toEqual([
      ['failed', undefined],
      ['slow', undefined],
    ]);
  });
});

it('computes a lazy value once for a summary that summaryLevel and onSummary see too', () => {
  const { last } = watchLog();
  let runs = 0;
  const seen = [];
  const see = ({ nested }) => void seen.push(nested.n);
  job('j', { summaryLevel: see, onSummary: see }, () =>
    summary.bind({ nested: { n: lazy(() => ++runs) } }),
  );
  expect([seen, last().nested.n]).toEqual([[1, 1], 1]);
});

it("gives a logger of the user's own the fields and masking of log", () => {
  const { rows } = watchLog({ level: 'off', service: 's', redact: ['ssn'] });
  const info = jest.fn();
  const methods = ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'];
  const logger = Object.fromEntries(methods.map((name) => [name, info]));
  job('j', { logger }, () => log.debug('m', { ssn: '1' }));
  expect([rows, info.mock.calls]).toMatchObject([
    [],
    [
      ['m', { service: 's', ssn: '[REDACTED]' }],
      ['job completed', { service: 's' }],
    ],
  ]);
});

it('marks a line that comes over a second after its unit, in a child too, and not in a new job', async () => {
  const { lines } = watchLog();
  const ctx = job('j', (own) => own);
  context.enter(ctx, () => log.info('soon'));
  await sleep(1050);
  context.enter(ctx, () => {
    log.info('late');
    context.run({}, () => log.info('child'));
    job('new', () => log.info('fresh'));
  });
  expect(
    lines()
      .filter((line) => line.late_ms > 1000)
      .map((line) => line.message),
  ).toEqual(['late', 'child']);
  expect(lines().filter((line) => 'late_ms' in line)).toHaveLength(2);
});

it('fails a job that returns, after summary.fail, and keeps later errors too', () => {
  const { last } = watchLog();
  job('j', () => ['first', 'second'].forEach((message) => summary.fail(new Error(message))));
  expect(last()).toMatchObject({
    message: 'job failed',
    level: 'error',
    error: { message: 'first' },
    errors: [{ message: 'second' }],
  });
});

describe("a job's logger that is a child of log", () => {
  it('is not made a child of itself, and keeps its level by name', () => {
    const { lines } = watchLog({ level: 'warn,worker=debug' });
    const worker = log.named('worker').child({}, { msgPrefix: '> ' });
    job('j', { logger: worker }, () => {
      worker.debug('itself');
      worker.named('db').debug('its child');
      log.named('cache').debug('another');
    });
    expect(lines().slice(0, 3)).toMatchObject([
      { logger: 'worker', message: '> itself' },
      { logger: 'worker.db', message: '> its child' },
      { logger: 'worker.cache', message: '> another' },
    ]);
  });

  it('keeps its own fields when its parent logs', () => {
    const { lines } = watchLog();
    const worker = log.named('worker').child({ queue: 'any' });
    job('j', { logger: worker.child({ queue: 'mail' }) }, () => worker.info('m'));
    expect(lines()[0]).toMatchObject({ logger: 'worker', queue: 'mail' });
  });
});

describe('summaryMessage', () => {
  it("gives a summary's message, which is masked and takes no field", () => {
    const { last } = watchLog();
    const summaryMessage = ({ name, outcome }) => `${name} ${outcome} 100%j password=hunter2`;
    job('import', { summaryMessage }, () => summary.count('rows'));
    expect(last()).toMatchObject({ message: 'import ok 100%j password=[REDACTED]', rows: 1 });
  });

  it.each([
    ['throws', () => JSON.parse('{')],
    ['is async', async () => 'late'],
    ['gives no text', () => 7],
  ])('that %s is reported, and costs no summary', (_what, summaryMessage) => {
    const { messages, faults } = watchLog();
    job('import', { summaryMessage }, () => undefined);
    expect({ messages: messages(), faults: faults.length }).toEqual({
      messages: ['job completed'],
      faults: 1,
    });
  });
});
