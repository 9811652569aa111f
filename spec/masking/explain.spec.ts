import { lineOf } from '../support/lines';
import * as second from './corpus/second.cjs';
import * as third from './corpus/third.cjs';
import { CARD, GITHUB, MASK, rowOf } from './samples';

const OWN = { keys: ['ssn'], paths: ['a.b'], patterns: [/never/, /ACC-\d+/] };
const explained = (args, more) => lineOf(args, { redact: { ...OWN, ...more, explain: true } });

function parseErrorOf(json) {
  try {
    return JSON.parse(json);
  } catch (error) {
    return error.message;
  }
}

// The reason, the fields, and the option that the manual gives to show the value.
const KINDS = [
  ['name "password"', { db_password: 'hunter2' }, { allow: ['db_password'] }],
  ['name "token"', { url: '/?share_token=hunter2' }, { allow: ['share_token'] }],
  ['name "pin"', { name: 'pin', value: '1234' }, { allow: ['pin'] }],
  ['name "token"', { sql: 'select 1 where token = ?', params: ['x1'] }, { allow: ['token'] }],
  ['key "ssn"', { user_ssn: 'hunter2' }, { allow: ['user_ssn'] }],
  ['path "a.b"', { a: { b: 'hunter2' } }, { allow: ['a.b'] }],
  ['pattern 2', { note: 'ACC-1' }, { allow: ['note'] }],
  ['card number', { note: CARD }, { allow: ['note'] }],
  ['GitHub token', { note: GITHUB }, { shapes: false }],
  ['URL password', { url: 'db://ada:hunter2@host' }],
  ['URL user', { url: `https://${'a'.repeat(20)}@host` }],
  ['HTTP credential', { note: 'sent Bearer abcdefgh12345678' }],
  ['login link', { url: '/reset-password/x7KpQ2mZr9TbW4nL5vYc' }],
  ['command password', { args: ['mysql', '-phunter2'] }],
  ['database row', { detail: 'Failing row contains (1, ada)' }],
  ['JSON excerpt', { note: parseErrorOf('{"user":"ada","password":"hunter2","a":x}') }],
  ['Kubernetes Secret', { kind: 'Secret', data: { a: 'aHVudGVyMg==' } }],
  ['SecureString', { Type: 'SecureString', Value: 'hunter2' }],
  ['JSON Web Key', { kty: 'oct', k: 'hunter2' }],
  ['OAuth code', { state: 's', code: 'abcdef1234567890' }],
].map(([reason, fields, shows = { allow: [reason] }]) => [reason, fields, shows]);

it.each(KINDS)('a mask says %s for %j, and %j shows the value', (reason, fields, shows) => {
  const text = JSON.stringify(explained(['m', fields])).replaceAll('\\', '');
  expect(text).toContain(`[REDACTED: ${reason}]`);
  expect(explained(['m', fields], shows)).toEqual({ message: 'm', ...fields });
});

it('a mask in a message that is made of masked values is not masked again', () => {
  expect(explained(['got %j', { password: 'hunter2' }]).message).toBe(
    'got {"password":"[REDACTED: name \\"password\\"]"}',
  );
});

it('JSON in a string stays valid', () => {
  const { body } = explained(['m', { body: '{"password":"hunter2"}' }]);
  expect(JSON.parse(body)).toEqual({ password: '[REDACTED: name "password"]' });
});

it("a secret that an error's message quotes keeps its reason", () => {
  const error = Object.assign(new Error('bad: password'), { password: 'password' });
  expect(explained(['m', error]).error.message).toBe('bad: [REDACTED: name "password"]');
});

it('explaining changes nothing but the masks', () => {
  const timeless = (row) => row.replace(/"timestamp":"[^"]*"/, '');
  for (const [, args] of [second, third].flatMap((each) => [...each.secrets, ...each.harmless])) {
    const row = rowOf(args, { redact: { explain: true } });
    expect(timeless(row.replace(/\[REDACTED: [^\]]+\]/g, MASK))).toBe(timeless(rowOf(args)));
  }
});
