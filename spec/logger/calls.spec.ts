import winston from 'winston';
import { context, lazy } from 'winston-scope';
import { collector, lineOf, testLogger } from '../support/lines';

const error = new Error('e');
const logged = { name: 'Error', message: 'e', stack: error.stack };

class User {
  id = 7;
}

describe('a call', () => {
  it.each([
    [['m'], { message: 'm' }],
    [[], { message: '' }],
    [[42], { message: '42' }],
    [[undefined], { message: 'undefined' }],
    [['m', { a: 1 }], { message: 'm', a: 1 }],
    [['m', new User()], { message: 'm', id: 7 }],
    [['m', undefined], { message: 'm' }],
    [['m', error], { message: 'm', error: logged }],
    [['m', error, { a: 1 }], { message: 'm', error: logged, a: 1 }],
    [['m', { a: 1 }, error], { message: 'm', error: logged, a: 1 }],
    [[error], { message: 'e', error: logged }],
    [[error, { a: 1 }], { message: 'e', error: logged, a: 1 }],
    [[error, 'm'], { message: 'm', error: logged }],
    [[{ a: 1 }, 'm'], { message: 'm', a: 1 }],
    [[{ a: 1 }, 'n=%d', 2], { message: 'n=2', a: 1 }],
    [[{ err: error }], { message: 'e', err: logged }],
    [[{ message: 'm', a: 1 }], { message: 'm', a: 1 }],
    [['a', { message: 'b' }], { message: 'a', field_message: 'b' }],
    [['took %d ms', 12], { message: 'took 12 ms' }],
    [['%s is 100%%', 'it', { a: 1 }], { message: 'it is 100%', a: 1 }],
    [['50%discount', { a: 1 }], { message: '50%discount', a: 1 }],
    [['%c %s', 'x'], { message: '%c x' }],
    [['%i of %f in %O', 2.9, 1.5, { a: 1 }], { message: '2 of 1.5 in {"a":1}' }],
    [['%dms, %sx', 12, 'n'], { message: '12ms, nx' }],
    [['%dms for %s', undefined, 'bob'], { message: 'undefinedms for bob' }],
    [['coupon 20%off', { id: 7 }], { message: 'coupon 20%off', id: 7 }],
    [['a 5%increase', 'why'], { message: 'a 5%increase', args: ['why'] }],
    [['GET /?q=%d0%b1', error], { message: 'GET /?q=%d0%b1', error: logged }],
    [['100%sure', [1]], { message: '100%sure', args: [[1]] }],
    [['m', { a: 1, hidden: 2, toJSON: () => ({ a: 1 }) }], { message: 'm', a: 1 }],
    [['%s and %s', 'x'], { message: 'x and %s' }],
    [['got %j', { token: 't' }], { message: 'got {"token":"[REDACTED]"}' }],
    [['got %o', [1], { a: 1 }], { message: 'got [1]', a: 1 }],
    [['failed: %s', error], { message: 'failed: Error: e', error: logged }],
    [['m', 'abc'], { message: 'm', args: ['abc'] }],
    [['m', [1], null, { a: 1 }], { message: 'm', args: [[1], null], a: 1 }],
    [['m', new Map([['a', 1]])], { message: 'm', args: [{ a: 1 }] }],
    [['m', 1, { args: 2 }], { message: 'm', args: [1], field_args: 2 }],
    [['m', error, { error: 'x' }], { message: 'm', error: logged, field_error: 'x' }],
    [['m', error, error], { message: 'm', error: logged, args: [logged] }],
    [[lazy(() => 'm'), lazy(() => ({ a: lazy(() => 1) }))], { message: 'm', a: 1 }],
  ])('%# gives the line that its form implies', (args, expected) => {
    expect(lineOf(args)).toEqual(expected);
  });

  it('starts with the time, the level and the message', () => {
    const { log, rows } = testLogger();
    log.warn('m', { 1: 'one' });
    expect(rows[0]).toMatch(
      /^{"timestamp":"\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z","level":"warn","message":"m"/,
    );
  });

  it('leaves its arguments alone, frozen or not', () => {
    const fields = { message: 'm', nested: { password: 'p' } };
    const { log, rows } = testLogger({ transports: [collector()] });
    log.info(fields);
    log.info(Object.freeze({ ...fields }));
    expect(Reflect.ownKeys(fields)).toEqual(['message', 'nested']);
    expect(fields.nested.password).toBe('p');
    expect(rows).toHaveLength(2);
  });

  it('works detached from its logger', async () => {
    const { log, last } = testLogger();
    await Promise.reject(error).catch(log.error);
    expect(last().error).toEqual(logged);
  });

  it('does no work below the level', () => {
    const work = jest.fn();
    const { log, rows } = testLogger({ format: winston.format(work)(), transports: [collector()] });
    log.debug('m', Object.defineProperty({ a: lazy(work) }, 'b', { get: work, enumerable: true }));
    expect([work.mock.calls, rows]).toEqual([[], []]);
  });

  it('writes an ordinary record to a real winston Logger, and what a patch adds is on the line', () => {
    const { write } = winston.Logger.prototype;
    const seen = [];
    const patch = jest.spyOn(winston.Logger.prototype, 'write');
    patch.mockImplementation(function (info) {
      seen.push([this instanceof winston.Logger, Object.fromEntries(Object.entries(info))]);
      return write.call(this, { ...info, added: info.message, added_token: 't' });
    });
    const { log, lines } = testLogger({ service: 's' });
    log.info('a', { n: 1 });
    log.child({ c: 2 }).error('b', error);
    patch.mockRestore();
    expect(seen).toEqual([
      [true, { level: 'info', message: 'a', service: 's', n: 1 }],
      [true, { level: 'error', message: 'b', service: 's', c: 2, error }],
    ]);
    expect(lines()).toMatchObject([
      { n: 1, added: 'a', added_token: '[REDACTED]' },
      { c: 2, error: logged, added: 'b' },
    ]);
  });

  it('keeps its context and masking when a patch of winston rebuilds the record', () => {
    const { write } = winston.Logger.prototype;
    const patch = jest.spyOn(winston.Logger.prototype, 'write');
    patch.mockImplementation(function (info) {
      return write.call(this, JSON.parse(JSON.stringify(info)));
    });
    const line = context.run({ request_id: 'r' }, () => lineOf(['m', { token: 't' }]));
    patch.mockRestore();
    expect(line).toEqual({ message: 'm', request_id: 'r', token: '[REDACTED]' });
  });

  it('made while another is being written has the context of its own call', () => {
    const { log, lines } = testLogger();
    const value = { toJSON: () => context.run({ request_id: 'inner' }, () => log.info('b')) };
    context.run({ request_id: 'outer' }, () => log.info('a', { value }));
    expect(lines().map((line) => [line.message, line.request_id])).toEqual([
      ['b', 'inner'],
      ['a', 'outer'],
    ]);
  });

  it.each([
    ['emerg', 'error'],
    ['crit', 'error'],
    ['WARNING', 'warn'],
    ['notice', 'info'],
  ])('with log.log at %s, a level of another set, is written at %s', (given, level) => {
    const { log, lines, faults } = testLogger();
    log.log(given, 'disk full');
    expect([lines(), faults]).toMatchObject([[{ level, message: 'disk full' }], []]);
  });

  it('with log.log takes its level first, and loses nothing to an unknown one', () => {
    const { log, lines, faults } = testLogger();
    log.log('warn', 'a', { n: 1 });
    log.log({ level: 'error', message: 'b' });
    log.log('loud', 'c');
    log.log('no level', { n: 2 });
    expect(lines()).toMatchObject([
      { level: 'warn', message: 'a', n: 1 },
      { level: 'error', message: 'b' },
      { level: 'info', message: 'c', field_level: 'loud' },
      { level: 'info', message: 'no level', n: 2 },
    ]);
    expect(faults[0].message).toContain('"loud"');
  });

  it('with log.fatal writes at error, and resolves when transports have written', async () => {
    let isWritten = false;
    const slow = collector({}, (next) => setImmediate(() => ((isWritten = true), next())));
    const { log, last } = testLogger({ transports: [slow] });
    expect(await log.fatal('m')).toMatchObject({ pending: 0 });
    expect([isWritten, last()]).toMatchObject([true, { level: 'error', fatal: true }]);
  });
});

describe('precedence', () => {
  it('is configured, child, context, call, with each key written once', () => {
    const { log, rows, last } = testLogger({ service: 's', fields: { a: 0, b: 0, c: 0, d: 0 } });
    context.run({ c: 2, d: 2 }, () => log.child({ b: 1, c: 1, d: 1 }).info('m', { d: 3 }));
    expect(last()).toMatchObject({ service: 's', a: 0, b: 1, c: 2, d: 3 });
    expect(rows[0].match(/"[abcd]":/g)).toHaveLength(4);
  });

  it('passes over a field of the call that is undefined', () => {
    const { log, last } = testLogger();
    context.run({ a: 2 }, () => log.child({ a: 1 }).info('m', { a: undefined }));
    expect(last().a).toBe(2);
  });

  it('lets the context beat the call under strictFields', () => {
    expect(
      context.run({ a: 1 }, () => lineOf(['m', { a: 2, b: 2 }], { strictFields: true })),
    ).toEqual({ message: 'm', a: 1, b: 2 });
  });

  it("keeps the line's own names, and what differed from them", () => {
    const { log, last } = testLogger();
    const fields = { request_id: 'x', trace_id: 't', level: 'x', field_level: 'y', timestamp: 1 };
    context.run({ request_id: 'r', trace_id: 't', message: 'c' }, () => log.info('m', fields));
    expect(last()).toEqual({
      timestamp: expect.stringMatching(/Z$/),
      level: 'info',
      message: 'm',
      request_id: 'r',
      trace_id: 't',
      field_request_id: 'x',
      field_message: 'c',
      field_timestamp: 1,
      field_level: 'y',
      field_field_level: 'x',
    });
  });

  it('lets a call name a request_id where the context has none', () => {
    expect(lineOf(['m', { request_id: 'x' }]).request_id).toBe('x');
  });
});

it('fills a placeholder that text in another script runs into', () => {
  expect(lineOf(['用户%j登录', { id: 1 }])).toEqual({ message: '用户{"id":1}登录' });
});
