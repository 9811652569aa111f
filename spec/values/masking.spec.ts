import Long from 'long';
import { bind, context, lazy } from 'winston-scope';
import { lineOf, range, testLogger } from '../support/lines';
import * as first from './corpus/first.cjs';
import * as second from './corpus/second.cjs';

const MASK = '[REDACTED]';
const CARD = '4242424242424242';
const GITHUB = `ghp_${'a1B2'.repeat(9)}`;

function rowOf(args, options = {}) {
  const { log, rows } = testLogger(options);
  log.info(...args);
  expect(rows).toHaveLength(1);
  return rows[0];
}

describe.each(Object.entries({ first, second }))(
  'the %s corpus',
  (_name, { secrets, harmless }) => {
    it.each(secrets)('masks: %s', (_case, args, needle) => {
      for (const style of ['json', 'logfmt', 'pretty'])
        expect(rowsOf(args, style)).not.toContain(needle);
    });

    it.each(harmless)('keeps: %s', (_case, args, needle) => {
      expect(rowOf(args)).toContain(needle);
    });

    it('is masked by the rules, and by nothing else', () => {
      const unmasked = secrets.map(([, args]) => rowOf(args, { redact: false }));
      expect(unmasked.filter((row) => row.includes(MASK))).toEqual([]);
    });

    function rowsOf(args, style) {
      const { log, rows } = testLogger({ style });
      log.info(...args);
      expect(rows.length).toBeGreaterThan(0);
      return rows.join('\n');
    }
  },
);

describe('the mask ends where the secret does', () => {
  it.each([
    ['password: hunter2, user: ada', `password: ${MASK}, user: ada`],
    ['password = "two words" next', `password = "${MASK}" next`],
    ['Server=db;Password=a b;Database=shop', `Server=db;Password=${MASK};Database=shop`],
    ['X-Api-Key: k9k9k9\r\nHost: shop', `X-Api-Key: ${MASK}\r\nHost: shop`],
    ['{"b":"{\\"token\\":\\"a1\\",\\"n\\":2}"}', `{"b":"{\\"token\\":\\"${MASK}\\",\\"n\\":2}"}`],
    ['deploy --token a1b2c3 --region eu', `deploy --token ${MASK} --region eu`],
    [
      "INSERT INTO u (name, password, age) VALUES ('O''Neil', 'a,b', 3)",
      `INSERT INTO u (name, password, age) VALUES ('O''Neil', '${MASK}', 3)`,
    ],
    [`card ${CARD}, declined`, `card ${MASK}, declined`],
  ])('%j', (text, masked) => {
    expect(lineOf([text]).message).toBe(masked);
  });
});

describe('other spellings', () => {
  const S = 'Zq9x81kk';
  const hex = 'a1'.repeat(20);

  it.each([
    `failed to sync token=${S}`,
    `password_1: ${S}`,
    `password==${S}`,
    `password=a,${S}:b`,
    `?APIkey=${S}`,
    `?next=%2Fa%3Ftoken%3Da%2C${S}`,
    `{"password"\n:"${S}"}`,
    `Error:password: ${S}`,
    `postgres://u:2024/${S}@h/db`,
    `https://${S}${hex}:x-oauth-basic@github.com/a`,
    `INSERT\nINTO u (name,password) VALUES ('a','${S}')`,
    ...[
      'Replace Into',
      'replace INTO',
      'REPLACE\nINTO',
      'InSert into',
      'INSERT IGNORE\n  INTO',
    ].map((verb) => `${verb} u (name,password) VALUES ('a','${S}')`),
    `Duplicate entry '${S}' for key 'users.api_key'`,
    `<password><![CDATA[${S}]]></password>`,
    `{"env":[{"name":"DB_PASSWORD","value":"${S}"}]}`,
    `- name: DB_PASSWORD\n  value: ${S}`,
    { APIkey: S, SeCrEt: S, REDISCLI_AUTH: S, SSHPASS: S, 'client-key-data': S },
    { errors: { password: `correct horse ${S}` } },
    { a: ['curl', '-u', `a:${S}`], b: ['docker', 'login', '-p', S] },
    Object.assign(new Error('ENOENT'), { path: './mysqldump', spawnargs: [`-p${S}`] }),
    { finding: { instancePath: '/password', data: S } },
    { jwk: { kty: 'oct', k: S } },
  ])('masks %j', (value) => {
    expect(rowOf(['m', { value }], { redact: false })).toContain(S);
    expect(rowOf(['m', { value }])).not.toContain(S);
  });

  it.each([
    { kty: 'oct', k: S },
    { d: S, kty: 'EC' },
    { instancePath: '/password', data: S },
  ])('masks %j as the fields of a call or a child', (fields) => {
    const { log, rows } = testLogger();
    log.info('m', fields);
    log.child(fields).info('m');
    expect(rows.map((row) => row.includes('[REDACTED]') && !row.includes(S))).toEqual([true, true]);
  });

  it.each([
    'Unexpected token: { in JSON at position 4',
    'Error refreshing token: {"error":"invalid_grant"}',
    'Failed to rotate secret: AccessDeniedException: not authorized',
    'Failed to load credentials: /etc/app/creds.json not found',
    'request to http://auth-token:8080/x failed',
    'user login took 5 ms -processing done',
    'password sha256 mismatch',
    'UPDATE u SET password=$1 WHERE id=$2',
    { modules: ['AUTH', 'BILLING', 'CRM'] },
  ])('keeps %j', (value) => {
    expect(lineOf(['m', { value }]).value).toEqual(value);
  });

  it('masks the argument that a message labels', () => {
    expect(lineOf(['API key:', S]).args).toEqual([MASK]);
    expect(lineOf(['no token:', 'not found']).args).toEqual(['not found']);
  });

  it("masks a value beside its name in a child's or a context's fields", () => {
    const { log, last } = testLogger();
    const child = log.child({ sql: 'insert into u (password) values (?)', values: [S] });
    context.run({ name: 'password', value: S }, () => child.info('m'));
    expect(last()).toMatchObject({ values: [MASK], value: MASK });
  });

  it("finds the user's names in text, as several words and in other alphabets", () => {
    const redact = ['social_security_number', 'пароль'];
    expect(rowOf([`{"Social Security Number":"${S}"} пароль=${S}`], { redact })).not.toContain(S);
  });
});

describe('the options', () => {
  it("match the user's names as whole words", () => {
    const fields = { pin: 'a', card_pin: 'b', simPin: 'c', pins: ['d'], hairpin: 'e' };
    expect(lineOf(['hairpin=1 pin=2', fields], { redact: { keys: ['pin'] } })).toEqual({
      message: `hairpin=1 pin=${MASK}`,
      ...{ pin: MASK, card_pin: MASK, simPin: MASK, pins: MASK, hairpin: 'e' },
    });
  });

  it('allow a name in each kind of rule', () => {
    const fields = {
      otp: '123456',
      pair: { name: 'otp', value: '123456' },
      entries: [['otp', '123456']],
      argv: ['run', '--otp', '123456'],
      text: 'otp: 123456',
      sql: "INSERT INTO t (otp) VALUES ('123456')",
      reference: CARD,
      at: { id: GITHUB },
    };
    const masked = lineOf(['m', fields]);
    for (const name in fields) expect(JSON.stringify(masked[name])).toContain(MASK);
    const redact = { allow: ['otp', 'reference', 'at.id'] };
    expect(lineOf(['m', fields], { redact })).toEqual({ message: 'm', ...fields });
  });

  it('turn the shapes off, and leave the names on', () => {
    const fields = { a: GITHUB, b: Number(CARD), password: 'x' };
    expect(lineOf([CARD, fields], { redact: { shapes: false } })).toEqual({
      ...fields,
      message: CARD,
      password: MASK,
    });
  });
});

describe('a card number', () => {
  it.each([
    ['a wrong check digit', '4242424242424241'],
    ["no issuer's prefix", '9999999999999995'],
    ["no issuer's length", '42424242424242'],
    ['a longer ID around it', `ord_${CARD}`],
  ])('is none with %s', (_why, text) => {
    expect(lineOf([text]).message).toBe(text);
  });

  it('is not looked for in a span ID', () => {
    expect(lineOf(['m', { span_id: CARD }]).span_id).toBe(CARD);
  });
});

describe('an error', () => {
  it('has what is masked in it masked in its text, its cause and the message made of it', () => {
    const cause = new Error('"tr0ub4dor" is too short');
    const error = Object.assign(new Error('refused tr0ub4dor', { cause }), {
      original: { password: 'tr0ub4dor' },
    });
    const line = lineOf([error]);
    expect(JSON.stringify(line)).not.toContain('tr0ub4dor');
    expect(line.message).toBe(`refused ${MASK}`);
    expect(line.error.cause.message).toBe(`"${MASK}" is too short`);
  });

  it('keeps words that merely hold a short secret', () => {
    const error = Object.assign(new Error('"at" is not what was asked'), { password: 'at' });
    expect(lineOf(['m', error]).error.message).toBe(`"${MASK}" is not what was asked`);
  });

  it('keeps an inherited status and code', () => {
    class NotFound extends Error {
      get status() {
        return 404;
      }
    }
    NotFound.prototype.code = 'E_GONE';
    expect(lineOf(['m', new NotFound('x')]).error).toMatchObject({ status: 404, code: 'E_GONE' });
  });

  it('keeps both errors of a SuppressedError', () => {
    const parts = [new Error('close failed'), new Error('query failed')];
    // Node 20 has none, and its polyfills assign the two.
    const error = globalThis.SuppressedError
      ? new SuppressedError(...parts)
      : Object.defineProperties(new Error(''), {
          name: { value: 'SuppressedError' },
          error: { value: parts[0] },
          suppressed: { value: parts[1] },
        });
    expect(lineOf(['m', error]).error).toMatchObject({
      error: { message: 'close failed' },
      suppressed: { message: 'query failed' },
    });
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

it('binding a new name does not copy the fields that are bound already', () => {
  const { log, last } = testLogger({ limits: { entries: 20_000 } });
  const set = jest.spyOn(Map.prototype, 'set');
  context.run({}, (ctx) => {
    for (const at of range(2000)) bind(ctx, { [`f${at}`]: at });
    const copies = set.mock.calls.length;
    set.mockRestore();
    log.info('m');
    expect(copies).toBeLessThan(2000 * 10);
  });
  expect(last()).toMatchObject({ f0: 0, f1999: 1999 });
});

it('a later bind changes nothing that took the fields before it', () => {
  const { log, last } = testLogger();
  context.run({}, (ctx) => {
    let child;
    bind(ctx, { a: 1 });
    bind(
      ctx,
      Object.defineProperty({}, 'b', { enumerable: true, get: () => (child = ctx.child()) && 1 }),
    );
    bind(ctx, { c: 1 });
    expect(child.fields).toEqual({ a: 1 });
    log.info('m', { v: lazy(() => (bind(ctx, { w: 5 }), 1)), w: 5 });
    expect(last().w).toBe(5);
  });
});

it('masks a string that was let through before, under an ID or by another logger', () => {
  const text = `card: ${CARD}`;
  testLogger({ redact: false }).log.info('m', { text });
  const { log, last } = testLogger();
  for (const request_id of [CARD, text]) {
    log.info('m', { request_id });
    expect(last().request_id).toBe(request_id);
    log.info('m', { text: request_id });
    expect(last().text).not.toContain(CARD);
  }
});
