import { captureConsole } from 'winston-scope';
import { lineOf, testLogger, watchLog } from '../support/lines';
import { CARD, MASK } from './samples';

// What stands before a value, or beside it, says whether it is a secret.

describe('an argument after a label', () => {
  it.each([
    [
      ['user:', 'ada', 'password:', 'hunter2'],
      ['ada', 'password:', MASK],
    ],
    [['token', 'x7Kp2mZr'], [MASK]],
    [['tokens:', ['x7Kp2mZr']], [MASK]],
    [['token', 'expired'], ['expired']],
    [['password:', Buffer.from('hunter2')], [MASK]],
    [
      ['password:', 'ilovemycookie', 'ada@x.io'],
      [MASK, 'ada@x.io'],
    ],
    [['token:', Object.setPrototypeOf(function save() {}, null)], ['[Function: save]']],
  ])('%j', (args, logged) => {
    expect(lineOf(args).args).toEqual(logged);
  });

  it("is masked whole in a placeholder's place", () => {
    expect(lineOf(['password: %s.', 'c0rrect horse']).message).toBe(`password: ${MASK}.`);
  });

  it.each([
    [['Cookie: %s; %s', 'theme=dark', 'sid=hunter2'], `Cookie: ${MASK}`],
    [['to http://auth-token:%d', 8080], 'to http://auth-token:8080'],
  ])('is judged with the text around it in %j', (args, message) => {
    expect(lineOf(args).message).toBe(message);
  });

  it('is masked whole in a call of the console', () => {
    const { last } = watchLog();
    const restore = captureConsole();
    console.log('user:', 'ada', 'password:', 'c0rrect horse');
    restore();
    expect(last().message).toBe(`user: ada password: ${MASK}`);
  });
});

describe.each([
  ['Secret', false],
  ['ConfigMap', true],
])('a Kubernetes %s', (kind, isShown) => {
  const object = { apiVersion: 'v1', kind, data: { a: 'dmFsdWU=' }, stringData: { b: 'dmFsdWU=' } };
  it.each([
    ['fields', object],
    ['an object', { object }],
    ['JSON', { text: JSON.stringify(object) }],
    ['YAML', { text: `data:\n  a: dmFsdWU=\nkind: ${kind}\n` }],
  ])('as %s', (_form, fields) => {
    const text = JSON.stringify(lineOf(['m', fields]));
    expect(text.includes('dmFsdWU=')).toBe(isShown);
    expect(text).toContain(kind);
  });
});

describe('a number with a right check digit', () => {
  const [SHORT, LONG] = ['4006381333932', '4242424242424242428'];

  it.each([
    { order_id: CARD },
    { orderIds: [Number(CARD)] },
    { barcode: CARD, bytes: Number(CARD), trackingNumber: CARD },
    { note: `+${CARD}, blk_-${CARD}, order_id=${CARD}, {"id":"${CARD}"}` },
    { note: `${SHORT} ${LONG}`, n: Number(SHORT) },
  ])('is left in %j', (fields) => {
    expect(lineOf(['m', fields])).toEqual({ message: 'm', ...fields });
  });

  it.each([
    [{ card: SHORT }, { card: MASK }],
    [{ card: { number: SHORT } }, { card: { number: MASK } }],
    [{ order: `paid with ${CARD}` }, { order: `paid with ${MASK}` }],
    [{ note: 'order 4242 4242 4242 4242' }, { note: `order ${MASK}` }],
    [{ card_id: CARD }, { card_id: MASK }],
    [{ note: `card ${LONG}` }, { note: `card ${MASK}` }],
    [{ note: '4242 4242 4242 4242 428' }, { note: MASK }],
    [{ note: '4242 4242 4242 4242 123' }, { note: `${MASK} 123` }],
    [{ order_id: { note: CARD } }, { order_id: { note: MASK } }],
  ])('is masked in %j', (fields, masked) => {
    expect(lineOf(['m', fields])).toEqual({ message: 'm', ...masked });
  });

  it('is masked under one name after it was left under another', () => {
    const { log, last } = testLogger();
    log.info('m', { order_id: CARD, note: SHORT });
    log.info('m', { note: CARD, card: SHORT });
    expect(last()).toMatchObject({ note: MASK, card: MASK });
  });
});

it.each([
  { secrets: [{ name: 'DB_URL', valueFrom: 'arn:aws:ssm:eu-west-1:1:parameter/db' }] },
  { token: { type: 'Identifier', line: 3 } },
  { permissions: { secrets: 'read' } },
  { baseToken: 'WETH' },
  { pass: 1500, fail: 2 },
  { note: 'pass=1500 fail=2' },
  { password: '/run/secrets/db_password' },
])('leaves what is plainly no secret: %j', (fields) => {
  expect(lineOf(['m', fields])).toEqual({ message: 'm', ...fields });
});

it.each([
  ['secrets', [{ name: 'DB_URL', value: 'hunter2' }]],
  ['token', { type: 'Bearer', value: 'abc', start: 3 }],
  ['password', 'read'],
  ['password', 'WETH'],
  ['pass', 1500],
  ['pullSecret', 'x7Kp2mZr'],
  ['token', { type: 'invite', value: 'abc', start: new Date(0) }],
  ...['sessionId', 'session_id', 'SESSION_ID', 'Session-Id'].map((name) => [name, 'abc']),
])('masks %s: %j', (name, value) => {
  expect(lineOf(['m', { [name]: value }])[name]).toBe(MASK);
});

it('masks a numeric password beside a failure that is no count', () => {
  expect(lineOf(['pass=4711!a failed=1', { pass: 4711, failed: true }])).toMatchObject({
    message: `pass=${MASK} failed=1`,
    pass: MASK,
  });
});

it("masks a secret column of the console's table", () => {
  const { last } = watchLog();
  const restore = captureConsole();
  console.table([{ user: 'ada', password: 'hun│ter2' }]);
  expect(last().message).toMatch(/'ada' +│ +'\[REDACTED\]' +│\n/);
  console.table({ user: 'ada', token: 'hunter2' });
  restore();
  expect(last().message).toMatch(/'ada'[^]*token +│ +'\[REDACTED\]'/);
});

it('reads a value through the colours of a terminal', () => {
  expect(lineOf(["password: \u001b[32m'a b'\u001b[39m"]).message).toBe(
    `password: \u001b[32m'${MASK}'\u001b[39m`,
  );
});
