import { context } from 'winston-scope';
import { lineOf, testLogger } from '../support/lines';
import { CARD, GITHUB, MASK } from './samples';

describe('redact', () => {
  const fields = {
    user_ssn: 1,
    token: 't',
    page: { token: 't' },
    users: [{ mail: 'm' }],
    mail: 'm',
    url: '/?ssn=1',
  };
  const redacted = (redact) => lineOf(['m', fields], { redact });

  it('adds keys and paths to the built-in names', () => {
    expect(redacted(['ssn', 'users[*].mail'])).toMatchObject({
      user_ssn: MASK,
      token: MASK,
      users: [{ mail: MASK }],
      mail: 'm',
      url: `/?ssn=${MASK}`,
    });
  });

  it('exempts names and paths', () => {
    expect(redacted({ allow: ['page.token'] })).toMatchObject({
      token: MASK,
      page: { token: 't' },
    });
    expect(redacted({ allow: ['Token'] })).toMatchObject({ token: 't', page: { token: 't' } });
  });

  it('takes a function, and masks where it throws', () => {
    const replace = (key, value, path) =>
      key === 'mail' ? path.join('/') : key === 'url' ? value.no.such : value;
    expect(redacted(replace)).toMatchObject({
      mail: 'mail',
      users: [{ mail: 'users/0/mail' }],
      url: MASK,
      token: MASK,
    });
  });

  it('turns off', () => {
    expect(lineOf(['a://u:p@h', fields], { redact: false })).toEqual({
      message: 'a://u:p@h',
      ...fields,
    });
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

  it('take a dotted path for a flat name too', () => {
    expect(lineOf(['m', { 'user.mail': 'm' }], { redact: ['user.mail'] })['user.mail']).toBe(MASK);
  });

  it("allow a path to a statement's parameters", () => {
    const query = { sql: 'insert into u (password) values (?)', values: ['hunter2'] };
    expect(lineOf(['m', { query }]).query.values).toEqual([MASK]);
    expect(lineOf(['m', { query }], { redact: { allow: ['query.values'] } }).query).toEqual(query);
  });

  it("apply a path to an error's context as they did where it was bound", () => {
    const { log, last } = testLogger({ redact: ['user.*.mail'] });
    context.run({}, () => {
      try {
        context.run({ user: [{ mail: 'm' }] }, () => {
          throw new Error('e');
        });
      } catch (error) {
        log.error('m', error);
      }
    });
    expect(last().error.context).toEqual({ user: [{ mail: MASK }] });
  });
});
