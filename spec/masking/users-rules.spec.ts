import { context, job, log as rootLog, summary } from 'winston-scope';
import { lineOf, testLogger, watchLog } from '../support/lines';
import { MASK } from './samples';

const fieldsOf = (fields, redact) => {
  const { message, ...rest } = lineOf(['m', fields], { redact });
  expect(message).toBe('m');
  return rest;
};

describe("a user's key", () => {
  it.each([true, false, null, '', 0, [], {}, '$1', new Error('e')])('masks %p', (value) => {
    expect(fieldsOf({ user: { is_minor: value } }, ['is_minor'])).toEqual({
      user: { is_minor: MASK },
    });
  });

  it.each([
    ['email', 'useremail', MASK],
    ['email', 'USEREMAIL', MASK],
    ['email', 'emails', MASK],
    ['pin', 'cardpin', MASK],
    ['pin', 'hairpin', 'x'],
    ['email', 'email_verified', 'x'],
  ])('%s under the name %s gives %s', (key, name, result) => {
    expect(fieldsOf({ [name]: 'x' }, [key])).toEqual({ [name]: result });
  });

  it.each([
    ['is_minor: true', `is_minor: ${MASK}`],
    ['{"is_minor":false}', `{"is_minor":"${MASK}"}`],
    ['--is-minor yes', `--is-minor ${MASK}`],
    ['select 1 from t where is_minor = $1', 'select 1 from t where is_minor = $1'],
  ])('in the text %s', (text, masked) => {
    expect(lineOf([text], { redact: ['is_minor'] }).message).toBe(masked);
  });

  it.each([['message'], ['message', 'a.b'], ['**.message']])(
    "%s masks fields, and not the line's own message",
    (...redact) => {
      expect(lineOf(['said "hi"', { chat: { message: 'hi' } }], { redact })).toEqual({
        message: 'said "hi"',
        chat: { message: MASK },
      });
    },
  );
});

it("a child's key masks what its parent allows", () => {
  const { log, last } = testLogger({ redact: { allow: ['email'] } });
  log.child({}, { redact: ['email'] }).info('m', { email: 'a' });
  expect(last().email).toBe(MASK);
});

describe("a user's path", () => {
  const fields = () => ({
    email: 'a',
    user: { email: 'b', city: 'c' },
    order: { user: [{ email: 'd' }], 'user.email': 'e' },
  });
  const masked = (redact) =>
    [...'abcde'].filter((v) => !JSON.stringify(fieldsOf(fields(), redact)).includes(`"${v}"`));

  it.each([
    [{ paths: ['**.email'] }, 'abde'],
    [{ paths: ['$..email'] }, 'abde'],
    [{ keys: ['user.email'] }, 'bde'],
    [{ paths: ['order.**.email'] }, 'de'],
    [{ paths: ['order.user.email'] }, 'de'],
    [{ paths: ['order.user[*].email'] }, 'd'],
    [{ paths: ['$.user.city'] }, 'c'],
    [{ paths: ['user.*'] }, 'bc'],
    [{ keys: ['ci*'] }, 'c'],
  ])('%j masks %s', (redact, values) => {
    expect(masked(redact).join('')).toBe(values);
  });
});

describe('an allowed path', () => {
  const swap = { token: { symbol: 'UNI', key: 'k', owner: { id: 1 } } };

  it('shows one part of what a built-in name masks', () => {
    expect(fieldsOf({ swap }, { allow: ['swap.token.symbol'] })).toEqual({
      swap: { token: { symbol: 'UNI', key: MASK, owner: MASK } },
    });
  });

  it.each([[{ key: 'k' }], [['k']], [new URL('https://k.example')], [{ toJSON: () => 'k' }]])(
    'shows nothing of a secret that lacks that part: %j',
    (token) => {
      expect(fieldsOf({ token }, { allow: ['**.symbol'] })).toEqual({ token: MASK });
    },
  );

  it.each([['card.last4'], ['**.last4'], ['ca*']])(
    "%s does not open what the user's own key masks",
    (path) => {
      expect(fieldsOf({ card: { last4: '4242' } }, { keys: ['card'], allow: [path] })).toEqual({
        card: MASK,
      });
    },
  );
});

describe('a rule that can match nothing', () => {
  it.each([
    [['ssn,dob'], "'ssn', 'dob'"],
    [['/^x-/i'], 'patterns: [/^x-/i]'],
    [{ keys: ['\\d{9}'] }, 'patterns: [/\\d{9}/]'],
    [{ paths: ['/user/email'] }, "'user.email'"],
    [{ allow: ['**'] }, 'redact: false'],
    [{ allow: ['card number'] }, 'shapes: false'],
    [['--'], "such as 'ssn'"],
    [{ keys: ['card'], allow: ['card.last4'] }, '"redact.paths"'],
  ])('%j is reported once, with the form that was meant', (redact, advice) => {
    const { log, faults, last } = testLogger({ redact });
    log.info('one');
    log.child({}, { redact: ['other'] }).info('two', { n: 1 });
    expect(faults.map((fault) => fault.message)).toEqual([expect.stringContaining(advice)]);
    expect(last()).toMatchObject({ message: 'two', n: 1 });
  });

  it("is reported when it is a child's", () => {
    const { log, faults } = testLogger();
    for (const n of [1, 2]) log.child({ n }, { redact: ['ssn,dob'] }).info('m');
    expect(faults).toHaveLength(1);
  });
});

describe('patterns', () => {
  const EMAIL = /[\w.]+@[\w.]+\.\w+/;
  const ACCOUNT = /\b\d{8}\b/;

  it('mask messages, fields, bound fields, children and errors', () => {
    const { rows, last } = watchLog({ redact: { patterns: [EMAIL, ACCOUNT] } });
    context.run({ owner: 'ada@example.com' }, () =>
      rootLog.child({ account: 12345678 }).error('paid 12345678 twice: 87654321', {
        to: ['ada@example.com'],
        error: new Error('no ada@example.com', { cause: 'account 12345678' }),
      }),
    );
    expect(last()).toMatchObject({ message: `paid ${MASK} twice: ${MASK}`, account: MASK });
    expect(rows.join()).not.toMatch(/ada@|12345678/);
  });

  it('take no notice of g, y and lastIndex, and change none of them', () => {
    const pattern = Object.assign(/acct-\d+/giy, { lastIndex: 3 });
    const { log, messages } = testLogger({ redact: { patterns: [pattern] } });
    for (const n of [1, 2]) log.info(`to ACCT-${n} and acct-3`);
    expect(messages()).toEqual(Array(2).fill(`to ${MASK} and ${MASK}`));
    expect(pattern.lastIndex).toBe(3);
  });

  it('mask a match that a limit cuts in two', () => {
    const options = { redact: { patterns: [EMAIL] }, limits: { stringBytes: 12 } };
    expect(lineOf(['mail to ada@example.com'], options).message).toMatch(/^mail to \[REDACTED\]\[/);
  });

  it('leave IDs, allowed names, small numbers, masks and empty matches', () => {
    const fields = { trace_id: '12345678', code: 'A1', status: 200, password: 'p' };
    const redact = { patterns: [/\d+/, /[A-Z]{4}/, /x*/], allow: ['code'] };
    expect(lineOf(['%j', { password: 'p' }, fields], { redact })).toEqual({
      ...fields,
      message: `{"password":"${MASK}"}`,
      password: MASK,
    });
  });

  it('mask what a URL has encoded', () => {
    const { message } = lineOf(['/a%20b/ada%40example.com/c'], { redact: { patterns: [EMAIL] } });
    expect(message).toBe(`/a%20b/${MASK}/c`);
  });

  it('keep the values of names that they mask', () => {
    const counts = { 'a@b.co': 1, 'c@d.co': 2 };
    const masked = { [MASK]: 1, [`${MASK} 2`]: 2 };
    expect(fieldsOf({ ...counts, counts }, { patterns: [EMAIL] })).toEqual({
      ...masked,
      counts: masked,
    });
  });

  it('must be regular expressions', () => {
    expect(() => testLogger({ redact: { patterns: ['a+'] } })).toThrow(/regular expressions/);
  });
});

describe("the line's own fields", () => {
  it('never make a neighbour secret', async () => {
    const { last } = watchLog();
    await job('refresh token', () => summary.count('received', 3));
    expect(last()).toMatchObject({ name: 'refresh token', received: 3 });
    expect(fieldsOf({ method: 'GET', path: '/auth/token', value: '4242' })).toMatchObject({
      value: '4242',
    });
  });
});
