import { job, log as defaultLog } from 'winston-scope';
import { collector, testLogger, watchLog } from '../support/lines';

describe('level', () => {
  it('is read and assigned, and keeps the levels of names', () => {
    const { log, messages } = testLogger({ level: 'warn,db=off' });
    const before = [log.level, log.named('db').level, log.isDebugEnabled()];
    log.level = 'debug';
    log.debug('a');
    log.named('db').error('b');
    log.trace('c');
    expect([before, log.level, log.isDebugEnabled(), messages()]).toEqual([
      ['warn', 'off', false],
      'debug',
      true,
      ['a'],
    ]);
  });

  it('on a child acts on that child and its own, until it is unset', () => {
    const { log, lines } = testLogger();
    const child = log.child({ a: 1 });
    const [inner, sibling] = [child.child({ a: 2 }), log.child({ a: 3 })];
    child.level = 'silly';
    [log, child, inner, sibling].forEach((each) => each.trace('m'));
    child.level = undefined;
    inner.trace('m');
    expect(lines()).toMatchObject([{ level: 'silly', a: 1 }, { a: 2 }]);
  });

  it('refuses an unknown one by name', () => {
    const { log } = testLogger();
    for (const each of [log, log.child({})]) expect(() => (each.level = 'loud')).toThrow('"loud"');
    expect(log.level).toBe('info');
  });

  it("of a transport may be another set's", () => {
    const transport = collector({ level: 'warning' });
    const { log } = testLogger({ transports: transport });
    ['info', 'warn'].forEach((level) => log[level](level));
    expect(transport.messages()).toEqual(['warn']);
  });
});

describe('silent', () => {
  it('stops every line of a logger and its children, and on a child only its own', () => {
    const transport = collector({ level: 'silly' });
    const { log, messages } = testLogger({ transports: transport });
    const child = log.child({});
    child.silent = true;
    [log, child].forEach((each) => each.error('a'));
    [child.silent, log.silent] = [false, true];
    [log, child].forEach((each) => each.error('b'));
    expect([child.silent, child.isErrorEnabled(), log.level]).toEqual([true, false, 'info']);
    log.silent = false;
    child.info('c');
    expect([messages(), transport.messages()]).toEqual([
      ['a', 'c'],
      ['a', 'c'],
    ]);
  });

  it('holds, like level, within a unit that has its own logger', () => {
    watchLog();
    const { log: logger, messages } = testLogger();
    const child = defaultLog.child({});
    job('j', { logger }, () => {
      child.level = 'debug';
      child.debug('a');
      child.silent = true;
      child.error('b');
    });
    expect(messages()).toEqual(['a', 'job completed']);
  });
});

describe('defaultMeta', () => {
  it('is on every line, masked, and as it is at the call', () => {
    const { log, lines } = testLogger({ fields: { a: 0, b: 0 } });
    const child = log.child({ b: 2 });
    log.defaultMeta = { a: 1, b: 1, token: 't' };
    child.info('m');
    log.defaultMeta.a = 3;
    child.info('m');
    log.defaultMeta = null;
    log.info('m');
    expect(lines().map(({ a, b, token }) => [a, b, token])).toEqual([
      [1, 2, '[REDACTED]'],
      [3, 2, '[REDACTED]'],
      [0, 0, undefined],
    ]);
  });

  it('on a child acts on that child alone', () => {
    const { log, lines } = testLogger();
    const child = log.child({});
    child.defaultMeta = { a: 1 };
    [child, log].forEach((each) => each.info('m'));
    expect(lines().map(({ a }) => a)).toEqual([1, undefined]);
  });
});

it("child takes pino's options", () => {
  const { log, lines } = testLogger();
  const serializers = { user: ({ id }) => id, err: () => 'lost' };
  const options = { level: 'debug', msgPrefix: '[db] ', redact: ['row.ssn'], serializers };
  const child = log.child({ user: { id: 1 } }, options).child({});
  child.debug('a');
  child.info({ user: { id: 2 }, row: { ssn: 1 }, err: new Error('e') }, 'b');
  log.info('c', { row: { ssn: 1 } });
  expect(lines()).toMatchObject([
    { message: '[db] a', user: 1 },
    { message: '[db] b', user: 2, row: { ssn: '[REDACTED]' }, err: { message: 'e' } },
    { message: 'c', row: { ssn: 1 } },
  ]);
  expect(() => log.child({}, { levle: 'debug' })).toThrow('"levle"');
});

it("a unit's logger keeps its options for every child of log, and gets held lines once", () => {
  const { lines } = watchLog();
  const logger = defaultLog.child({}, { redact: ['ssn'], msgPrefix: '[p] ' });
  job('j', { logger }, () => defaultLog.child({}, { redact: ['x'] }).info('m', { ssn: 1, x: 1 }));
  const seen = [];
  const own = new Proxy(
    {},
    {
      get: (_own, name) => (typeof name === 'string' ? (message) => seen.push(message) : undefined),
    },
  );
  job('j', { logger: own, debugOnError: true }, () => {
    defaultLog.child({}, { level: 'warn' }).debug('held');
    seen.push('then');
    defaultLog.error('e');
  });
  expect([lines(), seen]).toMatchObject([
    [{ message: '[p] m', ssn: '[REDACTED]', x: '[REDACTED]' }, { log_type: 'job' }],
    ['then', 'held', 'e', 'job completed'],
  ]);
});

it('a long line of children follows an assignment at its top', () => {
  const { log, messages } = testLogger();
  let child = log;
  for (let n = 0; n < 50_000; n++) (child = child.child({ n })).isInfoEnabled();
  log.silent = true;
  child.info('a');
  log.silent = false;
  child.info('b');
  expect(messages()).toEqual(['b']);
});
