const { Readable } = require('node:stream');
const { createLogger, log, maskUrl, pickHeaders } = require('winston-scope');
const { HIDDEN, fail, memory, show, topic } = require('../../stage');

function kinds() {
  const cycle = { id: 7 };
  cycle.self = cycle;
  const twice = { id: 8 };
  const form = new FormData();
  form.set('name', 'ada');
  log.info('collections', {
    map: new Map([['a', 1]]),
    pairs: new Map([[1, 'a']]),
    set: new Set([1, 2]),
    cycle,
    twice: [twice, twice],
  });
  log.info('text', {
    date: new Date(0),
    pattern: /a+/g,
    link: new URL('https://shop.example/a?b=1'),
    big: 2n ** 64n,
    symbol: Symbol('s'),
    numbers: [NaN, Infinity],
  });
  log.info('web', {
    headers: new Headers({ accept: '*/*', cookie: HIDDEN }),
    query: new URLSearchParams('a=1'),
    form,
  });
  log.info('bytes', {
    buffer: Buffer.from('abcdefghijklmnopqrstuvwxyz'),
    typed: new Uint16Array([1, 2]),
  });
  log.info('labels', {
    fn: function save() {},
    promise: Promise.resolve(),
    stream: new Readable(),
  });
  log.info('network', {
    sent: new Request('https://shop.example/a', { headers: { 'x-note': HIDDEN } }),
    got: new Response(HIDDEN, { status: 201 }),
  });
  log.info('conversions', {
    price: { cost: HIDDEN, toJSON: () => '21 EUR' },
    broken: {
      get value() {
        return fail('no');
      },
    },
  });
  log.info('escapes\n\u001b[31m\u202e', { lone: '\ud800' });
  const cause = Object.assign(new RangeError('too far'), { code: 'E_FAR', token: HIDDEN });
  log.error('errors', new AggregateError([new Error('first')], 'several', { cause }));

  class Money {
    cents = 2150;
  }
  createLogger({ serializers: [[Money, (money) => money.cents / 100]] }).info('serializers', {
    total: new Money(),
  });
}

function secrets() {
  const names =
    'password passwd passphrase pwd pass secret token api_key private_key secret_key access_key signing_key encryption_key authorization cookie credentials jwt db_password accessToken X-API-KEY';
  log.info('by name', {
    deep: [Object.fromEntries(names.split(' ').map((name) => [name, HIDDEN]))],
    max_tokens: 5,
    token_count: 6,
  });
  log.info(`connecting to postgres://app:${HIDDEN}@db.example/shop`, {
    header: `Bearer ${HIDDEN}Abcdefghijklmnop`,
    form: `name=ada&password=${HIDDEN}&remember=1`,
    json: JSON.stringify({ name: 'ada', password: HIDDEN }),
    link: `/a?${['key', 'auth', 'sig', 'signature', 'sessionid'].map((name) => `${name}=${HIDDEN}`).join('&')}&page=2`,
  });
  log.error(new Error(`cannot reach amqp://app:${HIDDEN}@mq.example`));

  const person = { ssn: HIDDEN, users: [{ id: 7, email: HIDDEN }], email: 'shop@example.com' };
  const replace = (key, value, path) => (key === 'card' ? `${path} ${value.slice(-4)}` : value);
  const redact = {
    keys: ['ssn'],
    paths: ['users.*.email'],
    allow: ['share_token', 'game.secret'],
    replace,
  };
  const card = { pay: { card: `${HIDDEN}-1234` } };
  createLogger({ redact }).info('redact', {
    ...person,
    ...card,
    share_token: 'open',
    game: { secret: 'open' },
    secret: HIDDEN,
  });
  createLogger({ redact: ['ssn', 'users.*.email'] }).info('redact as an array', person);
  createLogger({ redact: replace }).info('redact as a function', card);
  createLogger({ redact: false }).info('no masking', { password: 'open' });

  show('maskUrl', maskUrl(`https://ada:${HIDDEN}@shop.example/a?token=${HIDDEN}&page=2`));
  const headers = { Accept: '*/*', Authorization: HIDDEN, 'X-Other': HIDDEN };
  for (const source of [headers, new Headers(headers), Object.entries(headers)])
    show('pickHeaders', pickHeaders(source, ['accept', 'Authorization']));
}

async function limits() {
  createLogger({ limits: { depth: 2 } }).info('depth', { a: { b: { c: { d: HIDDEN } } } });
  createLogger({ limits: { entries: 3 } }).info('entries', { list: [1, 2, 3, 4, HIDDEN] });
  createLogger({ limits: { stringBytes: 64 } }).info('stringBytes', {
    text: 'z'.repeat(100) + HIDDEN,
  });

  // Where the cut falls depends on the line's other fields, which may grow.
  const { stream, rows, lines } = memory();
  const logger = createLogger({ limits: { lineBytes: 1024 }, output: stream });
  logger.info('lineBytes', { small: 'kept', large: 'z'.repeat(5000) });
  await logger.flush();
  const [{ small, large }] = lines();
  show('lineBytes', {
    fits: Buffer.byteLength(rows[0]) <= 1024,
    small,
    isMarked: large.includes('[Truncated'),
  });
}

topic(async () => {
  kinds();
  secrets();
  await limits();
});
