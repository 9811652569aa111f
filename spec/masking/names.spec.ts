import { context, job, pickHeaders, summary } from 'winston-scope';
import { lineOf, testLogger } from '../support/lines';
import { MASK } from './samples';

describe('secret names', () => {
  it.each(
    'password Password db_password PASSWD passphrase smtpPass client_secret accessToken X-Auth-Token refresh_tokens x-api-key apiKey PRIVATE_KEY AWS_SECRET_ACCESS_KEY Authorization proxy-authorization cookie Set-Cookie credentials'.split(
      ' ',
    ),
  )('%s is masked at any depth', (name) => {
    const line = lineOf(['m', { [name]: 'x', a: [{ b: new Map([[name, { c: 1 }]]) }] }]);
    expect(line).toEqual({ message: 'm', [name]: MASK, a: [{ b: { [name]: MASK } }] });
  });

  it.each('max_tokens token_count tokens tokenizer bypass key author password_policy'.split(' '))(
    '%s stays readable',
    (name) => {
      expect(lineOf(['m', { [name]: 5 }])[name]).toBe(5);
    },
  );

  it('are masked in configured, child, context and summary fields, and inside errors', () => {
    const { log, rows } = testLogger({ fields: { a_token: 'hunter2' } });
    const child = log.child({ b_token: 'hunter2' });
    job('j', { logger: child }, () => {
      summary.bind({ c_token: 'hunter2' });
      summary.error(Object.assign(new Error('e'), { d_token: 'hunter2' }));
      context.run({ e_token: 'hunter2' }, () => child.info('m'));
    });
    expect(rows.join().match(/_token":"\[REDACTED\]"/g)).toHaveLength(7);
    expect(rows.join()).not.toContain('hunter2');
  });

  it('are masked in headers that come as a list', () => {
    expect(
      lineOf([
        'm',
        { rawHeaders: ['Cookie', 'c', 'Host', 'h'], headers: [['authorization', 'a']] },
      ]),
    ).toMatchObject({
      rawHeaders: ['Cookie', MASK, 'Host', 'h'],
      headers: [['authorization', MASK]],
    });
  });
});

it('pickHeaders keeps only the listed headers, and masks secrets among them', () => {
  const headers = { Accept: 'a', Cookie: 'c', Referer: '/?token=t', other: 'o' };
  for (const source of [headers, new Headers(headers)]) {
    expect(pickHeaders(source, ['ACCEPT', 'cookie', 'referer', 'absent'])).toEqual({
      accept: 'a',
      cookie: MASK,
      referer: `/?token=${MASK}`,
    });
  }
});

it('masks under a secret key of a Map that has other keys than strings', () => {
  const map = new Map<unknown, string>().set(1, 'a').set('token', 't');
  expect(lineOf(['m', { map }]).map).toEqual([
    [1, 'a'],
    ['token', MASK],
  ]);
});

it('keeps a sentence under a secret name only directly under `errors`', () => {
  const password = 'must be longer';
  expect(lineOf(['m', { form: { errors: { age: 1, password }, password } }]).form).toEqual({
    errors: { age: 1, password },
    password: MASK,
  });
});

it('masks and cuts a name as it does a string', () => {
  const line = lineOf(['m', { 'db://u:hunter2@h': 1, ['k'.repeat(513)]: 2 }]);
  expect(Object.keys(line)).toEqual([
    'message',
    `db://u:${MASK}@h`,
    `${'k'.repeat(512)}[Truncated: 1 more characters]`,
  ]);
});
