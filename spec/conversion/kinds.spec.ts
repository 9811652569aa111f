import { runInNewContext } from 'node:vm';
import Long from 'long';
import { collector, lineOf, MESSAGE, testLogger } from '../support/lines';

const dataOf = (value, options = {}) => lineOf(['m', { value }], options).value;

const fail = () => {
  throw new Error('no');
};

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

describe('a value', () => {
  const shared = { a: 1 };
  const cycle = { name: 'c', list: [] };
  cycle.list.push(cycle);

  it.each([
    ['BigInt', 2n ** 70n, '1180591620717411303424'],
    ['Map', new Map([['a', new Set([1])]]), { a: [1] }],
    [
      'Map with other keys',
      new Map([
        [1, 'a'],
        ['1', 'b'],
      ]),
      [
        [1, 'a'],
        ['1', 'b'],
      ],
    ],
    ['Date', [new Date(0), new Date(NaN)], ['1970-01-01T00:00:00.000Z', 'Invalid Date']],
    ['RegExp', /a+/g, '/a+/g'],
    ['URL', new URL('https://example.com/a?b=1'), 'https://example.com/a?b=1'],
    ['Headers', new Headers({ Accept: 'x', Cookie: 'c' }), { accept: 'x', cookie: '[REDACTED]' }],
    ['URLSearchParams', new URLSearchParams('a=1&a=2'), { a: ['1', '2'] }],
    ['Buffer', Buffer.alloc(99, 1), { type: 'Buffer', length: 99, preview: '01'.repeat(16) }],
    ['typed array', new BigInt64Array([1n]), { type: 'BigInt64Array', length: 1, preview: ['1'] }],
    ['ArrayBuffer', new ArrayBuffer(2), { type: 'ArrayBuffer', length: 2, preview: '0000' }],
    ['symbol', Symbol('s'), 'Symbol(s)'],
    ['function', fail, '[Function: fail]'],
    ['number', [NaN, Infinity, -Infinity, -0], ['NaN', 'Infinity', '-Infinity', 0]],
    ['boxed', [Object('s'), Object(1)], ['s', 1]],
    ['promise', Promise.resolve(), '[Promise]'],
    ['undefined', { a: undefined, b: [undefined] }, { b: [null] }],
    ['cycle', cycle, { name: 'c', list: ['[Circular]'] }],
    ['repeat', [shared, shared], [{ a: 1 }, { a: 1 }]],
    ['toJSON', { toJSON: () => ({ token: 't' }) }, { token: '[REDACTED]' }],
    ['throwing toJSON', [{ toJSON: fail }, 1], ['[Unreadable: no]', 1]],
    [
      'throwing getter',
      Object.defineProperty({ b: 1 }, 'a', { get: fail, enumerable: true }),
      { a: '[Unreadable: no]', b: 1 },
    ],
    ['lone surrogate', { '\ud800': 'a\udc00' }, { '\ufffd': 'a\ufffd' }],
    ['no prototype', Object.assign(Object.create(null), { a: 1 }), { a: 1 }],
    [
      'other realm',
      runInNewContext('[new Map([["a", new Date(0)]])]'),
      [{ a: '1970-01-01T00:00:00.000Z' }],
    ],
  ])('becomes plain data: %s', (_name, value, expected) => {
    expect(dataOf(value)).toEqual(expected);
  });

  it('may be a revoked proxy, in any position', () => {
    const marker = expect.stringMatching(/^\[Unreadable: .*revoked/);
    expect(dataOf(revoked())).toEqual(marker);
    expect(lineOf([revoked(), revoked()])).toEqual({ message: marker, args: [marker] });
  });

  it('may have __proto__ as a key, in the output and in a transport', () => {
    const transport = collector();
    const { log, rows } = testLogger({ transports: [transport] });
    log.info('m', JSON.parse('{"__proto__":{"__proto__":{"polluted":1}}}'));
    expect(rows[0]).toContain('"__proto__":{"__proto__":{"polluted":1}}');
    expect(JSON.stringify(transport.infos[0])).toContain(
      '"__proto__":{"__proto__":{"polluted":1}}',
    );
    expect(transport.infos[0].polluted).toBeUndefined();
  });

  it("is converted by the user's serializer, and then masked", () => {
    class Money {}
    const serializers = [
      [Money, () => ({ cents: 5, secret: 's' })],
      [Date, fail],
    ];
    expect(dataOf([new Money(), new Date()], { serializers })).toEqual([
      { cents: 5, secret: '[REDACTED]' },
      '[Unreadable: no]',
    ]);
    expect(lineOf(['m', new Money()], { serializers }).args).toHaveLength(1);
  });

  it('cannot change how its line is delivered', () => {
    const transport = collector({ level: 'info' });
    const { log, rows, last } = testLogger({ transports: [transport] });
    log.info('m', {
      exception: true,
      level: 'silly',
      toJSON: fail,
      [MESSAGE]: 'forged',
      [Symbol.for('level')]: 'silly',
    });
    expect(last()).toMatchObject({ level: 'info', message: 'm', exception: true });
    expect(transport.infos.map((info) => info[MESSAGE])).toEqual(rows);
  });
});

it('a Long is its digits', () => {
  const fields = { a: Long.fromString('-9007199254740993'), b: Long.MAX_UNSIGNED_VALUE };
  expect(lineOf(['m', fields])).toMatchObject({
    a: '-9007199254740993',
    b: '18446744073709551615',
  });
});

it('an instance with only private state is its class name', () => {
  class Vault {
    #state = 1;
    get state() {
      return this.#state;
    }
  }
  expect(lineOf(['m', { vault: new Vault() }]).vault).toBe('[Vault]');
});
