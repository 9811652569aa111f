const Long = require('long');
const { createLogger, log } = require('winston-scope');
const { HIDDEN, topic } = require('../../stage');

// Made from parts, so that no scanner takes this file for a leak.
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const JWT = [base64({ alg: 'HS256' }), base64({ sub: 'ada' }), `${HIDDEN}Abcdefghijklmnop`].join(
  '.',
);
const GITHUB_TOKEN = `ghp_${HIDDEN.padEnd(36, 'Ab3')}`;
const PEM = ['BEGIN', 'END'].map((end) => `-----${end} PRIVATE KEY-----`).join(`\n${HIDDEN}\n`);
const CARD = '4242 4242 4242 4242';

function masked() {
  const names =
    'passwords api_keys STRIPE_KEY master_key otp recovery_code cvv connect.sid JSESSIONID';
  log.info('by name', Object.fromEntries(names.split(' ').map((name) => [name, HIDDEN])));
  log.info('by a name beside it', {
    pair: { name: 'password', value: HIDDEN },
    finding: { path: 'password', value: HIDDEN },
    rawHeaders: ['Accept', '*/*', 'Authorization', HIDDEN],
    argv: ['deploy', '--token', HIDDEN],
    insert: `INSERT INTO users (name, password) VALUES ('ada', '${HIDDEN}')`,
    query: { text: 'UPDATE users SET password = $1 WHERE id = $2', values: [HIDDEN, 7] },
  });
  log.info('password:', HIDDEN);
  log.info('in text', {
    header: `x-api-key: ${HIDDEN}`,
    basic: `Authorization: Basic ${HIDDEN}Abcdefgh`,
    xml: `<password>${HIDDEN}</password>`,
  });
  log.info('by shape', { a: JWT, b: GITHUB_TOKEN, c: PEM, d: CARD });
  log.error(Object.assign(new Error(`${HIDDEN}-42 is wrong`), { password: `${HIDDEN}-42` }));
  createLogger({ redact: { shapes: false } }).info('shapes off', { d: CARD, password: HIDDEN });
  createLogger({ redact: { allow: ['serial'] } }).info('a shape that is allowed', { serial: CARD });
}

function shown() {
  log.info('readable', {
    password: true,
    token: null,
    secret: '',
    max_tokens: 5,
    nextPageToken: 'page-2',
    PUBLIC_KEY: 'open',
    hint: 'password: must be longer',
  });
  createLogger({ redact: ['pin'] }).info('whole words', { card_pin: HIDDEN, hairpin: 'bend' });

  class Vault {
    #code = HIDDEN;
    opensWith(code) {
      return code === this.#code;
    }
  }
  class Request {
    id = 7;
  }
  log.info('instances', {
    vault: new Vault(),
    long: Long.fromString('9223372036854775807'),
    own: new Request(),
  });

  class Refusal extends Error {}
  Object.assign(Refusal.prototype, { code: 'E_REFUSED', status: 403 });
  log.error('inherited', new Refusal('no entry'));
}

topic(async () => {
  masked();
  shown();
});
