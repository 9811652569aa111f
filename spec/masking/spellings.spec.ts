import { context } from 'winston-scope';
import { lineOf, testLogger } from '../support/lines';
import { MASK, rowOf } from './samples';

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
