import { runInNewContext } from 'node:vm';
import axios from 'axios';
import got from 'got';
import { collector, lineOf, MESSAGE, testLogger } from '../support/lines';
import { listen, send } from '../support/net';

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

describe('an error', () => {
  it.each([
    ['this realm', new TypeError('e')],
    ['a vm', runInNewContext('new TypeError("e")')],
  ])('from %s keeps its name, message, stack and own properties at any depth', (_realm, error) => {
    error.code = 'E1';
    expect(dataOf([{ error }])[0].error).toEqual({
      name: 'TypeError',
      message: 'e',
      stack: error.stack,
      code: 'E1',
    });
  });

  it('keeps its causes and inner errors', () => {
    const error = new AggregateError(
      [new Error('a', { cause: new DOMException('b', 'AbortError') })],
      'all',
    );
    error.cause = error;
    expect(dataOf(error)).toMatchObject({
      name: 'AggregateError',
      cause: '[Circular]',
      errors: [{ message: 'a', cause: { name: 'AbortError', message: 'b' } }],
    });
  });
});

describe('network objects are reduced to a few safe facts', () => {
  it('for a request, a response and a socket', async () => {
    let line;
    const url = await listen((req, res) => {
      line = lineOf(['m', req, { res, socket: req.socket }]);
      res.end();
    });
    await send(`${url}/a?token=t`, { headers: { authorization: 'Bearer x' } });
    expect(line).toEqual({
      message: 'm',
      args: [{ method: 'GET', url: '/a?token=[REDACTED]' }],
      res: { status_code: 200 },
      socket: { remote_address: '127.0.0.1', remote_port: expect.any(Number) },
    });
    expect(dataOf([new Request(url), await fetch(url)])).toEqual([
      { method: 'GET', url: `${url}/` },
      { status_code: 200, url: `${url}/` },
    ]);
  });

  it.each([
    ['axios', (url, headers, json) => axios.post(url, json, { headers, proxy: false })],
    ['got', (url, headers, json) => got.post(url, { headers, json, retry: 0 })],
  ])("for %s's errors", async (_client, post) => {
    const url = await listen((req, res) =>
      req.url.startsWith('/cut') ? req.socket.destroy() : res.writeHead(500).end('hunter2'),
    );
    for (const path of ['/fail', '/cut']) {
      const error = await post(
        `${url}${path}?api_key=hunter2`,
        { 'x-odd': 'hunter2' },
        { card: 'hunter2' },
      ).catch((error) => error);
      const { config, options, response, request } = error;
      const json = JSON.stringify(
        dataOf({ error, config, options, response, request }),
        (key, value) => (key === 'stack' ? '' : value),
      );
      expect(json).toContain(path);
      expect(json).not.toContain('hunter2');
      expect(json.length).toBeLessThan(2000);
    }
  });
});

describe("a name that is also a user's", () => {
  it.each(['Request', 'Response', 'Http2ServerRequest'])(
    'does not hide a class called %s',
    (name) => {
      const Own = {
        [name]: class {
          id = 7;
          bodyUsed = false;
        },
      }[name];
      expect(lineOf(['m', { a: new Own() }]).a).toEqual({ id: 7, bodyUsed: false });
    },
  );

  it('does not make headers of a list of readers', () => {
    const { log, rows } = testLogger({ style: 'logfmt' });
    log.info('m', { readers: ['ci-token', 'bob'], leaders: ['token', 'eve'] });
    expect(rows[0]).toMatch(/bob.*eve/);
  });
});
