// A masking corpus. Each entry is [name, the arguments of log.info(), needle]: with default settings,
// the JSON line must not hold a secret's needle, and must hold a harmless entry's needle.
// The entries are model-written and model-labelled.
const join = (...parts) => parts.join('');
const filler = (length) => 'MadeUp07'.repeat(20).slice(0, length);
const encode = (text, encoding = 'base64url') => Buffer.from(text).toString(encoding);
const error = (message, properties) => Object.assign(new Error(message), properties);
const pem = (kind, body) =>
  ['BEGIN', 'END']
    .map((edge) => join('-----', edge, ' ', kind, '-----'))
    .join(`\n${filler(64)}\n${body}\n`);
const axios = (status, sent, data) =>
  error(`Request failed with status code ${status}`, {
    name: 'AxiosError',
    isAxiosError: true,
    config: { method: 'post', url: 'https://pay.example/charges', headers: {}, ...sent },
    response: { status, headers: {}, data },
  });

const s = join('made', 'Up', '4', 'Show', '91');
const basic = encode(`ada:${s}`, 'base64');
const body = encode('made up, and no key at all', 'base64');
const signature = filler(43);
const jwt = [encode('{"alg":"HS256","typ":"JWT"}'), encode('{"sub":"made-up"}'), signature].join(
  '.',
);

const secrets = [
  // Names
  ['password field', ['sign-up', { email: 'ada@example.com', password: s }], s],
  ['numeric password', ['sign-up', { password: 80417263 }], '80417263'],
  ['nested accessToken', ['linked', { user: { github: { accessToken: s } } }], s],
  ['client_secret in a list', ['clients', { clients: [{ id: 'web', client_secret: s }] }], s],
  ['password in a Map', ['settings', { settings: new Map([['db_password', s]]) }], s],
  ['x-api-key header', ['incoming', { headers: { host: 'shop.example', 'x-api-key': s } }], s],
  ['authorization header', ['incoming', { headers: { authorization: `Basic ${basic}` } }], basic],
  ['cookie header', ['incoming', { headers: { cookie: `theme=dark; sid=${s}` } }], s],
  [
    'AWS variable',
    ['starting', { vars: { AWS_REGION: 'eu-west-1', AWS_SECRET_ACCESS_KEY: s } }],
    s,
  ],
  ['STRIPE_KEY', ['starting', { vars: { PORT: '3000', STRIPE_KEY: s } }], s],
  ['SECRET_KEY_BASE', ['starting', { vars: { SECRET_KEY_BASE: s } }], s],
  ['master_key', ['search client ready', { master_key: s }], s],
  ['otp', ['second factor', { user_id: 7, otp: '482913' }], '482913'],
  ['cvv', ['charging', { card: { brand: 'visa', cvv: '737' } }], '"737"'],
  ['reset_tokens', ['revoking', { reset_tokens: [s] }], s],
  // Names beside their values
  ['rawHeaders', ['incoming', { rawHeaders: ['Host', 'shop.example', 'Cookie', `sid=${s}`] }], s],
  [
    'header pairs',
    [
      'sending',
      {
        headers: [
          ['accept', '*/*'],
          ['x-auth-token', s],
        ],
      },
    ],
    s,
  ],
  [
    'pairs under another name',
    [
      'sending',
      {
        entries: [
          ['accept', '*/*'],
          ['x-api-key', s],
        ],
      },
    ],
    s,
  ],
  [
    'name and value',
    [
      'deploying',
      {
        variables: [
          { name: 'PORT', value: '80' },
          { name: 'DB_PASSWORD', value: s },
        ],
      },
    ],
    s,
  ],
  // Libraries' errors
  [
    'axios request',
    [
      'charge failed',
      axios(
        500,
        { headers: { Authorization: `Bearer ${s}` }, data: JSON.stringify({ password: s }) },
        '',
      ),
    ],
    s,
  ],
  [
    'axios response',
    ['charge failed', axios(409, {}, { error: 'already_linked', access_token: s })],
    s,
  ],
  [
    'ioredis AUTH',
    [
      'cache down',
      error('WRONGPASS invalid username-password pair', {
        name: 'ReplyError',
        command: { name: 'auth', args: ['app', s] },
      }),
    ],
    s,
  ],
  [
    'mysql2 INSERT',
    [
      'query failed',
      error('Duplicate entry', {
        code: 'ER_DUP_ENTRY',
        sql: `INSERT INTO users (email, password) VALUES ('ada@example.com', '${s}')`,
      }),
    ],
    s,
  ],
  [
    'mysql2 UPDATE',
    [
      'query failed',
      error('Lock wait timeout exceeded', {
        errno: 1205,
        sql: `UPDATE users SET \`password\` = '${s}' WHERE id = 7`,
      }),
    ],
    s,
  ],
  [
    'joi',
    [
      'invalid',
      error('"password" is too short', {
        details: [
          {
            path: ['password'],
            type: 'string.min',
            context: { limit: 20, value: s, label: 'password', key: 'password' },
          },
        ],
      }),
    ],
    s,
  ],
  [
    'express-validator',
    [
      'invalid',
      {
        problems: [
          { type: 'field', value: s, msg: 'Invalid value', path: 'password', location: 'body' },
        ],
      },
    ],
    s,
  ],
  [
    'yup',
    [
      'invalid',
      error('password is too short', {
        path: 'password',
        type: 'min',
        params: { value: s, originalValue: s, path: 'password', min: 20 },
      }),
    ],
    s,
  ],
  [
    'class-validator',
    [
      'invalid',
      {
        problems: [
          {
            value: s,
            property: 'password',
            children: [],
            constraints: { minLength: 'password is too short' },
          },
        ],
      },
    ],
    s,
  ],
  [
    'sequelize',
    [
      'invalid',
      error('Validation error', {
        errors: [
          {
            message: 'Validation len on password failed',
            path: 'password',
            value: s,
            validatorKey: 'len',
          },
        ],
      }),
    ],
    s,
  ],
  [
    'exec',
    [
      'backup failed',
      error(`Command failed: mongodump --username app --password ${s}`, {
        code: 1,
        cmd: `mongodump --username app --password ${s}`,
      }),
    ],
    s,
  ],
  [
    'spawn',
    [
      'backup failed',
      error('spawn mongodump ENOENT', {
        code: 'ENOENT',
        path: 'mongodump',
        spawnargs: ['--username', 'app', '--password', s],
      }),
    ],
    s,
  ],
  // Text
  ['URL in a message', [join('connecting to postgres://app:', s, '@db.example:5432/shop')], s],
  [
    'URL in a cause',
    [
      'no queue',
      new Error('start failed', {
        cause: new Error(join('cannot reach amqp://app:', s, '@mq.example')),
      }),
    ],
    s,
  ],
  ['bearer token', [`retrying with Bearer ${filler(32)}`], filler(32)],
  ['query token', ['fetched', { url: `https://api.example/v1/me?fields=id&access_token=${s}` }], s],
  [
    'signed URL',
    ['uploaded', { url: `https://files.example/a.pdf?X-Amz-Expires=60&X-Amz-Signature=${s}` }],
    s,
  ],
  ['OAuth code', ['callback', { url: `/auth/callback?code=${filler(32)}&state=af0` }], filler(32)],
  ['session in a URL', ['redirecting', { to: `/cart.php?PHPSESSID=${filler(26)}` }], filler(26)],
  ['form body', ['posted', { body: `user=ada&password=${s}&remember=1` }], s],
  ['comma inside a password', ['posted', { body: `user=ada&password=a1,${s}` }], s],
  ['password after a comma', [`options host=db.example,password=${s}`], s],
  ['spaces around the equals sign', [`read line Password = ${s}`], s],
  ['variable in text', [`running with NODE_ENV=production STRIPE_KEY=${s}`], s],
  ['JSON in text', [`bad body ${JSON.stringify({ user: 'ada', password: s })}`], s],
  [
    'JSON inside JSON',
    [
      'event',
      {
        raw: JSON.stringify({ path: '/login', body: JSON.stringify({ user: 'ada', password: s }) }),
      },
    ],
    s,
  ],
  ['password and a colon', [`login for ada with password: ${s}`], s],
  ['inspected object', [`config { host: 'db.example', password: '${s}' }`], s],
  ['Authorization line', [`sent Authorization: Basic ${basic}`], basic],
  [
    'Cookie line',
    ['raw request', { head: `GET / HTTP/1.1\r\nCookie: theme=dark; sid=${s}\r\nAccept: */*` }],
    s,
  ],
  ['header in a command', [`curl -H "X-Api-Key: ${s}" https://api.example/v1`], s],
  // Shapes under harmless names
  ['PEM in a field', ['loaded', { contents: pem('PRIVATE KEY', body) }], body],
  ['PEM in an error', [new Error(`cannot parse ${pem('RSA PRIVATE KEY', body)}`)], body],
  ['JWT in a field', ['message received', { data: jwt }], signature],
  ['JWT in a message', [`cannot verify ${jwt} for tenant 7`], signature],
  ['Stripe shape', ['provider set', { value: join('sk', '_li', 've_', filler(24)) }], filler(24)],
  ['GitHub shape', [`cloning with ${join('gh', 'p_', filler(36))}`], filler(36)],
  [
    'Slack shape',
    ['notifier', { bot: join('xo', 'xb-', '1'.repeat(12), '-', '2'.repeat(13), '-', filler(24)) }],
    filler(24),
  ],
  ['OpenAI shape', [new Error(`rejected ${join('sk', '-pr', 'oj-', filler(120))}`)], filler(120)],
  ['card number', ['charging', { number: '4242'.repeat(4) }], '4242'.repeat(3)],
  [
    'card number in groups',
    [`customer wrote: charge ${join('4111', ' 1111'.repeat(3))} please`],
    '4111 1111 1111',
  ],
];

const harmless = [
  // Nothing to hide under a secret name
  ['true', ['account', { has_password: true }], '"has_password":true'],
  ['false', ['client', { withCredentials: false }], '"withCredentials":false'],
  ['null', ['account', { refresh_token: null }], '"refresh_token":null'],
  ['empty string', ['settings', { api_key: '' }], '"api_key":""'],
  [
    'boolean in JSON text',
    ['reply', { body: '{"id":7,"has_password":false}' }],
    'has_password\\":false',
  ],
  ['count of secrets', ['vault read', { loaded_secrets: 12 }], '"loaded_secrets":12'],
  ['count of cookies', ['jar saved', { num_cookies: 3 }], '"num_cookies":3'],
  ['count in text', ['completion done tokens=512 model=small'], 'tokens=512'],
  ['usage', ['completion', { usage: { prompt_tokens: 812 } }], '"prompt_tokens":812'],
  // Pagination
  ['next_page_token', ['listed', { next_page_token: 'CgVwYWdlMg' }], 'CgVwYWdlMg'],
  ['NextToken', ['listed', { result: { Count: 25, NextToken: 'b2Zmc2V0LTI1' } }], 'b2Zmc2V0LTI1'],
  ['pageToken in a URL', ['fetched', { url: '/v1/files?pageToken=cGFnZS0z&limit=50' }], 'cGFnZS0z'],
  // Beside a secret
  ['after a semicolon', [`opening Server=db.example;Password=${s};Database=shop`], 'Database=shop'],
  ['after a comma', [`options password=${s},timeout=30`], 'timeout=30'],
  [
    'next header line',
    ['raw request', { head: `GET / HTTP/1.1\r\nCookie: sid=${s}\r\nAccept: text/html` }],
    'Accept: text/html',
  ],
  [
    'next argument',
    [
      'backup failed',
      error('spawn mongodump ENOENT', { spawnargs: ['--password', s, '--db', 'inventory'] }),
    ],
    'inventory',
  ],
  [
    'why a password was refused',
    ['invalid', { problems: [{ value: s, msg: 'Needs a capital letter', path: 'password' }] }],
    'Needs a capital letter',
  ],
  // Libraries' errors
  [
    'axios response body',
    ['charge failed', axios(402, {}, { error: 'insufficient_funds' })],
    'insufficient_funds',
  ],
  [
    'ioredis GET',
    [
      'cache',
      error('WRONGTYPE', { name: 'ReplyError', command: { name: 'get', args: ['cart:1042'] } }),
    ],
    'cart:1042',
  ],
  [
    'mysql2 SELECT',
    ['query failed', error('Unknown column', { sql: 'SELECT totl FROM orders WHERE id = 7' })],
    'SELECT totl FROM orders',
  ],
  [
    'invalid quantity',
    ['invalid', { problems: [{ value: 'a dozen', msg: 'Invalid value', path: 'quantity' }] }],
    'a dozen',
  ],
  [
    '--password-stdin',
    ['running docker login --password-stdin images.example'],
    '--password-stdin images.example',
  ],
  // Names that look secret
  ['cache_key', ['miss', { cache_key: 'user:42:profile' }], 'user:42:profile'],
  ['idempotency_key', ['charging', { idempotency_key: 'order-1042-try-1' }], 'order-1042-try-1'],
  ['primary_key', ['migrated', { table: 'orders', primary_key: 'order_no' }], 'order_no'],
  ['public_key', ['peer added', { public_key: pem('PUBLIC KEY', body) }], body],
  ['JWT_PUBLIC_KEY', ['starting', { vars: { JWT_PUBLIC_KEY: body } }], body],
  ['bare key', ['stored', { bucket: 'invoices', key: '2026/12/a-1042.pdf' }], '2026/12/a-1042.pdf'],
  ['token_type', ['granted', { token_type: 'Bearer', expires_in: 3600 }], '"token_type":"Bearer"'],
  // Text that looks secret
  ['country code', ['fetched', { url: '/v1/countries?code=US' }], 'code=US'],
  ['error code', ['upstream gave error code: 42'], 'error code: 42'],
  ['password in prose', ['password reset email sent'], 'password reset email sent'],
  ['token and a colon', ['invalid token: expired'], 'invalid token: expired'],
  ['Basic in prose', ['moved to the Basic subscription'], 'Basic subscription'],
  // Shapes that look secret
  ['16-digit order ID', ['shipped', { order_id: '4000123412341235' }], '4000123412341235'],
  [
    'snowflake ID with a Luhn digit',
    ['posted', { message_id: '1187452390128734219' }],
    '1187452390128734219',
  ],
  ['epoch microseconds with a Luhn digit', ['cursor at 1797779843120456'], '1797779843120456'],
  [
    'git SHA',
    ['deployed 9fceb02d0ae598e95dc970b74767f19372d61af8'],
    '9fceb02d0ae598e95dc970b74767f19372d61af8',
  ],
  [
    'UUID',
    ['created', { id: '3f2b8c1e-7d4a-4e9b-a6c5-0b1d2e3f4a5b' }],
    '3f2b8c1e-7d4a-4e9b-a6c5-0b1d2e3f4a5b',
  ],
  [
    'a word that ends in sk',
    ['queued task-generate-monthly-invoices-for-all-tenants-2026'],
    'task-generate-monthly-invoices-for-all-tenants-2026',
  ],
];

module.exports = { secrets, harmless };
