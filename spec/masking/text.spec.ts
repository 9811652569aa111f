import { maskUrl } from 'winston-scope';
import { lineOf } from '../support/lines';
import { CARD, MASK } from './samples';

describe('secrets in text', () => {
  it.each([
    'postgres://ada:§@db:5432/shop',
    'redis://:§@cache',
    'see "amqp://ada@corp.example:§@mq" and https://b:§@c/',
    'https://a.example/cb?x=1&access_token=§&y=2#id_token=§',
    '/login?next=/a?API%5FKEY=§',
    '/a?user[password]=§',
    '/a?X-Amz-Signature=§&key=§',
    '/go?to=https%3A%2F%2Fa%3Ftoken%3D§%26b%3D1',
    'password=§&user=ada',
    'bad body {"user":"ada","password": "§"}',
  ])('are masked in %s, in a message, a field and a stack', (template) => {
    const [text, masked] = ['hunter2', MASK].map((secret) => template.replaceAll('§', secret));
    const line = lineOf([text, new Error(text), { text }]);
    expect([line.message, line.text, line.error.message, maskUrl(text)]).toEqual(
      Array(4).fill(masked),
    );
    expect(line.error.stack).toContain(masked);
  });

  it.each(['Bearer  ', 'Bearer\t', 'Authorization: Bearer\t'])(
    'masks a credential after %j',
    (lead) => {
      const { message } = lineOf([`${lead}Zq8xK2mPv9LwT4nBaB3dE5fG7hJ9`]);
      expect(message).toBe(lead + MASK);
    },
  );

  it.each(['Bearer', 'bearer', 'BEARER'])(
    'are masked after %s, unless that is only a word',
    (scheme) => {
      const sent = `${scheme} eyJhbGciOiJIUzI1NiJ9.e30.x-y`;
      const line = lineOf([`sent ${sent} to a ${scheme} of news`, { sent }]);
      expect(line.message).toBe(`sent ${scheme} ${MASK} to a ${scheme} of news`);
      expect(line.sent).toBe(`${scheme} ${MASK}`);
    },
  );

  it.each(['p@ss', 'a/b+c=', 'a#b?c', 'a:b', 'p%40ss'])(
    'are masked whole when the password is %s',
    (password) => {
      expect(maskUrl(`mysql://u:${password}@host/db`)).toBe(`mysql://u:${MASK}@host/db`);
    },
  );

  it.each([
    'http://host:8080/users/@ada?max_tokens=5',
    'at file:///app/node_modules/@scope/a.js:1:2',
    'http://[::1]:80/a@b',
    'ssh://git@host/repo, mail ada@example.com, key=value',
  ])('are not seen in %s', (text) => {
    expect(maskUrl(text)).toBe(text);
  });
});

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
