// This masking corpus is model-written and model-labelled, and every value in it is made up
// (card numbers are the networks' public test numbers). It was written without seeing the logger's rules.
// Each entry is [name, the arguments of log.info(), needle]: with default settings,
// the JSON line must not hold a secret's needle, and must hold a harmless entry's needle.
const join = (...parts) => parts.join('');
const repeat = (unit) => (length) => unit.repeat(length).slice(0, length);
const mixed = repeat('Fake9zQ2x');
const upper = repeat('FAKE2Q7');
const hex = repeat('fa4e0c9');
const digits = repeat('3071946');
const encode = (text, encoding = 'base64') => Buffer.from(text).toString(encoding);
const error = (message, properties) => Object.assign(new Error(message), properties);
const pem = (kind, body) =>
  ['BEGIN', 'END'].map((edge) => join('-----', edge, ' ', kind, '-----')).join(`\n${body}\n`);
const json = JSON.stringify;

const pw = join('Pretend', '7', 'Otter', '42');
const tail = join('Heron', '58');
const tok = mixed(36);
const key = hex(32);
const basic = encode(`svc-billing:${pw}`);
const keyBody = encode('This text is invented and is not key material...');
const sig = mixed(86);
const jwt = [json({ alg: 'RS256', kid: 'invented' }), json({ sub: 'u_1', exp: 1800000000 })]
  .map((part) => encode(part, 'base64url'))
  .concat(sig)
  .join('.');

const secrets = [
  // Field names
  ['newPassword in a request body', ['PATCH /me', { req: { body: { newPassword: pw } } }], pw],
  [
    'password_confirmation',
    ['registration', { params: { user: { name: 'Mira', password_confirmation: pw } } }],
    pw,
  ],
  ['passwd', ['ftp target', { target: { host: 'ftp.example', passwd: pw } }], pw],
  [
    'nodemailer auth.pass',
    ['transport created', { options: { port: 587, auth: { user: 'mailer', pass: pw } } }],
    pw,
  ],
  [
    'PGPASSWORD',
    ['job environment', { environment: { PGHOST: 'pg.example', PGPASSWORD: pw } }],
    pw,
  ],
  ['MYSQL_PWD', ['job settings', { settings: { MYSQL_PWD: pw } }], pw],
  ['SMTP_PASS', ['config loaded', { SMTP_HOST: 'smtp.example', SMTP_PASS: pw }], pw],
  [
    'passphrase with spaces',
    ['tls options', { tls: { passphrase: `invented blue kettle ${tail}` } }],
    tail,
  ],
  [
    'dotted Kafka property',
    ['consumer config', { config: { 'group.id': 'billing', 'sasl.password': pw } }],
    pw,
  ],
  [
    'LDAP bindCredentials',
    ['directory', { ldap: { bindDN: 'cn=reader', bindCredentials: pw } }],
    pw,
  ],
  ['bracketed form field', ['form parsed', { fields: { 'user[password]': pw } }], pw],
  [
    'Cognito RefreshToken',
    ['signed in', { AuthenticationResult: { ExpiresIn: 3600, RefreshToken: tok } }],
    tok,
  ],
  [
    'STS SessionToken',
    ['role assumed', { result: { Expiration: '2026-03-01T10:00:00Z', SessionToken: mixed(120) } }],
    mixed(120),
  ],
  [
    'secretAccessKey',
    ['s3 client', { region: 'us-east-2', secretAccessKey: mixed(40) }],
    mixed(40),
  ],
  [
    'GraphQL variable token',
    ['operation', { operationName: 'AcceptInvite', variables: { input: { token: tok } } }],
    tok,
  ],
  ['PRIVATE-TOKEN header', ['calling GitLab', { headers: { 'PRIVATE-TOKEN': tok } }], tok],
  [
    'Azure subscription key header',
    ['translating', { headers: { 'Ocp-Apim-Subscription-Key': key } }],
    key,
  ],
  ['x-hasura-admin-secret', ['metadata call', { headers: { 'x-hasura-admin-secret': pw } }], pw],
  [
    'proxy-authorization',
    ['tunnel', { headers: { 'proxy-authorization': `Basic ${basic}` } }],
    basic,
  ],
  [
    'set-cookie list',
    [
      'upstream replied',
      { res: { headers: { 'set-cookie': [`_shop_session=${tok}; Path=/; HttpOnly`] } } },
    ],
    tok,
  ],
  ['apikey as one word', ['weather lookup', { query: { city: 'Oslo', apikey: key } }], key],
  ['MAILGUN_KEY', ['boot', { config: { MAILGUN_KEY: key } }], key],
  ['NEW_RELIC_LICENSE_KEY', ['agent', { NEW_RELIC_LICENSE_KEY: hex(40) }], hex(40)],
  ['TWILIO_AUTH_TOKEN', ['sms ready', { TWILIO_AUTH_TOKEN: key }], key],
  [
    'webhookSigningSecret',
    ['endpoint saved', { endpoint: { id: 31, webhookSigningSecret: tok } }],
    tok,
  ],
  [
    'encryptionKey',
    ['storage opened', { storage: { cipher: 'aes-256-gcm', encryptionKey: hex(64) } }],
    hex(64),
  ],
  ['verificationCode', ['sms queued', { channel: 'sms', verificationCode: '604918' }], '604918'],
  ['numeric mfa_code', ['challenge', { body: { mfa_code: 739154 } }], '739154'],
  [
    'recoveryCodes',
    ['two-step enabled', { recoveryCodes: ['fk3a-9zq1', 'fk7b-2xw8'] }],
    'fk7b-2xw8',
  ],
  ['cvc', ['tokenising', { payment_method: { exp_month: 4, cvc: '846' } }], '"846"'],
  [
    'securityCode of a card',
    ['checkout', { creditCard: { holder: 'M Okoro', securityCode: '9173' } }],
    '"9173"',
  ],
  ['connect.sid', ['parsed', { jar: { locale: 'fr', 'connect.sid': `s:${tok}` } }], tok],
  ['JSESSIONID', ['legacy call', { state: { JSESSIONID: upper(32) } }], upper(32)],
  ['apiKeys by tenant', ['tenants loaded', { apiKeys: { north: key } }], key],
  ['previous_passwords', ['history check', { previous_passwords: [pw] }], pw],
  // A name beside its value
  [
    'HAR header',
    ['captured', { request: { headers: [{ name: 'Authorization', value: `Token ${key}` }] } }],
    key,
  ],
  [
    'CloudFront key and value',
    ['edge request', { items: [{ key: 'X-Api-Key', value: tok }] }],
    tok,
  ],
  [
    'SSM Name and Value',
    [
      'fetched',
      { Parameter: { Name: '/prod/orders/db-password', Type: 'SecureString', Value: pw } },
    ],
    pw,
  ],
  [
    'CloudFormation parameter',
    ['stack update', { Parameters: [{ ParameterKey: 'DBPassword', ParameterValue: pw }] }],
    pw,
  ],
  [
    'browser cookie',
    [
      'page state',
      { saved: [{ name: 'sessionid', value: key, domain: 'app.example', httpOnly: true }] },
    ],
    key,
  ],
  [
    'flat undici headers',
    [
      'dispatch',
      { headers: ['content-type', 'application/json', 'authorization', `Bearer ${tok}`] },
    ],
    tok,
  ],
  [
    'entries of a form',
    [
      'submitted',
      {
        form: [
          ['grant_type', 'client_credentials'],
          ['client_secret', tok],
        ],
      },
    ],
    tok,
  ],
  [
    'mongoose validator',
    [
      'save failed',
      error('User validation failed', {
        errors: { password: { kind: 'maxlength', path: 'password', value: pw } },
      }),
    ],
    pw,
  ],
  [
    'Spring rejectedValue',
    ['upstream 400', { fieldErrors: [{ field: 'password', rejectedValue: pw, code: 'Pattern' }] }],
    pw,
  ],
  [
    'older express-validator param',
    ['422', { errors: [{ param: 'confirmPassword', msg: 'Does not match', value: pw }] }],
    pw,
  ],
  ['audit change', ['settings changed', { changes: [{ field: 'apiSecret', newValue: tok }] }], tok],
  [
    'argv --api-key',
    ['cli started', { argv: ['node', 'sync.js', '--api-key', key, '--verbose'] }],
    key,
  ],
  ['argv --auth-token=', ['worker forked', { args: ['--queue=mail', `--auth-token=${tok}`] }], tok],
  ['mysqldump -p', [error(`Command failed: mysqldump -u backup -p${pw} orders`)], pw],
  ['curl -u', [`running curl -s -u deploy:${pw} https://ci.example/job/build`], pw],
  ['Redis AUTH as a list', ['sending command', { command: ['AUTH', pw] }], pw],
  ['Redis AUTH in a monitor line', [`1767000000.120 [0 app:51234] "AUTH" "default" "${pw}"`], pw],
  [
    'SQL WHERE',
    [`slow query: SELECT id FROM accounts WHERE login = 'mira' AND password = '${pw}'`],
    pw,
  ],
  [
    'SQL INSERT with quoted columns',
    [
      'query',
      {
        query: `INSERT INTO "integrations" ("org_id","api_key","created_at") VALUES (12,'${key}',now())`,
      },
    ],
    key,
  ],
  [
    'SQL ALTER ROLE',
    ['migration step', { statement: `ALTER ROLE reporting WITH PASSWORD '${pw}'` }],
    pw,
  ],
  // Text
  [
    'mongodb+srv URL',
    [
      new Error(
        join(
          'querySrv ENOTFOUND for mongodb+srv://orders:',
          pw,
          '@cluster0.example/main?w=majority',
        ),
      ),
    ],
    pw,
  ],
  [
    'Redis URL without a user',
    ['cache', { REDIS_URL: join('rediss://:', pw, '@cache.example:6380/0') }],
    pw,
  ],
  [
    'git remote',
    [
      'clone failed',
      {
        stderr: join(
          "fatal: unable to access 'https://oauth2:",
          tok,
          "@git.example/team/app.git/'",
        ),
      },
    ],
    tok,
  ],
  [
    'URL password with an at sign',
    [join('using mysql://root:Pre@', tail, '@db.example/app')],
    tail,
  ],
  [
    'JDBC URL',
    ['source', { url: `jdbc:postgresql://dw.example:5432/facts?user=etl&password=${pw}&ssl=true` }],
    pw,
  ],
  [
    'ODBC Pwd',
    [`connect Driver={ODBC Driver 18};Server=sql.example;Uid=etl;Pwd=${pw};Encrypt=yes`],
    pw,
  ],
  [
    'Azure AccountKey',
    [
      'blob client',
      { target: `DefaultEndpointsProtocol=https;AccountName=invented;AccountKey=${mixed(86)}==` },
    ],
    mixed(86),
  ],
  ['libpq keywords', [`dsn host=pg.example port=5432 user=app password=${pw} sslmode=require`], pw],
  [
    'Azure SAS signature',
    [
      'download',
      { href: `https://blob.example/c/report.csv?sv=2024-05-04&sp=r&sig=${mixed(43)}%3D` },
    ],
    mixed(43),
  ],
  ['api_key in an access line', [`"GET /v2/geocode?q=Lyon&api_key=${key} HTTP/1.1" 200 512`], key],
  [
    'reset link',
    ['mail preview', { html: `<a href="https://app.example/reset?token=${tok}">Reset</a>` }],
    tok,
  ],
  [
    'token in a fragment',
    ['client report', { location: `https://app.example/cb#access_token=${tok}&expires_in=3600` }],
    tok,
  ],
  [
    'OAuth code exchange',
    ['exchange failed', { data: `grant_type=authorization_code&code=${tok}&client_id=web` }],
    tok,
  ],
  [
    'OAuth code after state',
    [`GET /oauth2/google/callback?state=k29&code=4%2F0A${mixed(60)}&scope=email 302`],
    mixed(60),
  ],
  [
    'YAML',
    ['cannot parse', { source: `database:\n  user: app\n  password: ${pw}\n  pool: 5` }],
    pw,
  ],
  ['shell export', [`+ export DEPLOY_TOKEN="${tok}"`], tok],
  ['npmrc line', ['install failed', { output: join('//npm.example/:_auth', 'Token=', tok) }], tok],
  [
    'credentials file',
    [
      'profile',
      { text: `[default]\naws_secret_access_key   =   ${mixed(40)}\nregion = us-west-2` },
    ],
    mixed(40),
  ],
  ['Ruby hash', [`Parameters: {"email"=>"mira@example.com", "password"=>"${pw}"}`], pw],
  [
    'Python dict',
    ['worker output', { stdout: `payload={'client_id': 'etl', 'client_secret': '${tok}'}` }],
    tok,
  ],
  [
    'SOAP element',
    [
      'soap request',
      { xml: `<wsse:Username>erp</wsse:Username><wsse:Password>${pw}</wsse:Password>` },
    ],
    pw,
  ],
  ['API key with a space in its name', [`Using API key: ${key}`], key],
  ['OTP in a message', ['Generated OTP: 581736 for user 22'], '581736'],
  [
    'Set-Cookie line',
    [`< HTTP/1.1 302 Found\n< Set-Cookie: laravel_session=${tok}; path=/\n< Location: /home`],
    tok,
  ],
  [
    'raw _header',
    [
      'socket hang up',
      { _header: `POST /v1/logs HTTP/1.1\r\nDD-API-KEY: ${key}\r\nHost: intake.example\r\n\r\n` },
    ],
    key,
  ],
  [
    'SNS inside SQS',
    [
      'record failed',
      {
        Records: [
          { body: json({ Type: 'Notification', Message: json({ userId: 9, refreshToken: tok }) }) },
        ],
      },
    ],
    tok,
  ],
  [
    'cut-off JSON body',
    [
      'parse failed',
      error('Unexpected end of JSON input', {
        body: `{"login": "mira", "password": "${pw}", "remem`,
      }),
    ],
    pw,
  ],
  // Shapes under any name
  [
    'OpenSSH private key',
    ['deploy file', { data: pem(join('OPENSSH PRIV', 'ATE KEY'), keyBody) }],
    keyBody,
  ],
  [
    'EC private key inside JSON text',
    [`signer rejected ${json({ kid: 'a1', material: pem(join('EC PRIV', 'ATE KEY'), keyBody) })}`],
    keyBody,
  ],
  ['JWT in a path', ['request', { path: `/confirm-email/${jwt}` }], sig],
  ['JWT as a WebSocket protocol', ['upgrade', { protocols: ['graphql-ws', jwt] }], sig],
  [
    'GitHub fine-grained',
    ['job input', { input: join('git', 'hub_p', 'at_', mixed(22), '_', mixed(59)) }],
    mixed(59),
  ],
  ['GitLab', [`mirror rejected ${join('gl', 'pat-', mixed(20))}`], mixed(20)],
  ['Anthropic', ['provider', { using: join('sk', '-an', 't-api03-', mixed(93), 'AA') }], mixed(93)],
  [
    'Google',
    [
      'maps call',
      { url: `https://maps.example/api/json?address=Bern&key=${join('AI', 'za', mixed(35))}` },
    ],
    mixed(35),
  ],
  [
    'SendGrid',
    [new Error(`Unauthorized for ${join('S', 'G.', mixed(22), '.', mixed(43))}`)],
    mixed(43),
  ],
  ['Stripe webhook', [`verifying event with ${join('wh', 'sec_', mixed(32))}`], mixed(32)],
  ['Shopify', ['shop installed', { row: ['shop-14', join('shp', 'at_', key)] }], key],
  ['npm', [`publishing as ${join('np', 'm_', mixed(36))}`], mixed(36)],
  [
    'Slack webhook',
    [
      'alert failed',
      {
        to: join(
          'https://hooks.sl',
          'ack.com/services/',
          'T',
          upper(10),
          '/B',
          upper(10),
          '/',
          mixed(24),
        ),
      },
    ],
    mixed(24),
  ],
  [
    'Telegram bot',
    [
      join(
        'POST https://api.tele',
        'gram.org/bot',
        digits(10),
        ':AA',
        mixed(33),
        '/sendMessage 429',
      ),
    ],
    mixed(33),
  ],
  [
    'Mastercard with dashes',
    ['ticket', { note: `card on file is ${join('5555-5555', '-5555-4444')}` }],
    '5555-5555-5555',
  ],
  [
    'American Express',
    ['gateway request', { acct: join('37828', '22463', '10005') }],
    '37828224631',
  ],
  [
    'Discover as a number',
    ['import row', { cells: ['Okoro', Number(join('60111111', '11111117'))] }],
    '601111111111',
  ],
  [
    'Hugging Face',
    [`model download refused for ${join('h', 'f_', repeat('FakeQz')(34))}`],
    repeat('FakeQz')(34),
  ],
];

// A harmless field that must come through with its name and value.
const field = (message, name, value) => [
  name,
  [message, { [name]: value }],
  `${json(name)}:${json(value)}`,
];
// A harmless message that must come through whole.
const line = (name, text) => [name, [text], json(text).slice(1, -1)];

const harmless = [
  // Booleans, null and empty strings
  field('login', 'passwordMatches', false),
  field('policy', 'mustChangePassword', true),
  field('config check', 'STRIPE_SECRET_KEY', ''),
  field('config check', 'clientSecret', null),
  field('sign-in options', 'otp', false),
  [
    'presence report',
    ['variables present', { present: { OPENAI_API_KEY: true } }],
    '"OPENAI_API_KEY":true',
  ],
  ['empty authorization header', ['401', { headers: { authorization: '' } }], '"authorization":""'],
  line('null in text', 'refresh skipped, accessToken=null'),
  line('undefined in text', 'calling billing with apiKey: undefined'),
  line('boolean in text', 'smtp ready secure=true usePassword=false'),
  // Counts, limits and times
  field('model call', 'max_tokens', 4096),
  field('model call', 'cacheReadInputTokens', 18233),
  field('model call', 'totalTokenCount', 977),
  field('rate limiter', 'tokensRemaining', 14),
  field('lockout', 'failedPasswordAttempts', 5),
  field('policy', 'PASSWORD_MIN_LENGTH', 12),
  field('auth config', 'ACCESS_TOKEN_TTL', '15m'),
  field('refresh due', 'tokenExpiresAt', '2026-04-02T08:15:00Z'),
  field('account', 'password_changed_at', '2025-11-19'),
  [
    'rate limit header',
    ['429', { headers: { 'x-ratelimit-remaining-tokens': '149984' } }],
    '149984',
  ],
  line('token counts in text', 'usage input tokens: 1204, output tokens: 88'),
  // Pagination and idempotency
  field('listing bucket', 'NextContinuationToken', '1ueGcxLPRx1Tr2XYExHnhbYLgveDs2J'),
  field('reading log events', 'nextForwardToken', 'f/38471920476612093'),
  field('calendar sync', 'nextSyncToken', 'CPDAlvWDx70CEPDAlvWD'),
  field('listing users', 'pagination_token', '7140dibdnow9c7btw3w29'),
  field('launching', 'ClientRequestToken', 'deploy-2026-04-02-17'),
  [
    'skiptoken in a link',
    ['page read', { nextLink: 'https://graph.example/v1/users?$top=50&$skiptoken=RFNwdAIAAQ' }],
    'RFNwdAIAAQ',
  ],
  [
    'cursor',
    ['page read', { pageInfo: { endCursor: 'Y3Vyc29yOnYyOpHOAB' } }],
    'Y3Vyc29yOnYyOpHOAB',
  ],
  // Names that merely contain a secret word
  field('reading', 'secretName', 'orders-db-primary'),
  field('rotation', 'SecretId', 'prod/orders/db'),
  field(
    'rotation',
    'secret_arn',
    'arn:aws:secretsmanager:eu-north-1:111122223333:secret:orders-AbCdEf',
  ),
  field('request', 'apiKeyId', 'key_7731'),
  field('revoked', 'token_id', 'tkn-20419'),
  field('discovery', 'token_endpoint', 'https://id.example/oauth2/token'),
  field('boot', 'DB_PASSWORD_FILE', '/run/secrets/db_password'),
  field('hashing', 'passwordAlgorithm', 'argon2id'),
  field('indexing', 'tokenizer', 'cl100k_base'),
  field('swap', 'tokenSymbol', 'USDC'),
  field('session config', 'cookieDomain', '.shop.example'),
  field('assuming role', 'credentialSource', 'Ec2InstanceMetadata'),
  field('payment', 'authorizationStatus', 'declined'),
  field('commit', 'author', 'Mira Okoro'),
  field('booking', 'passenger', 'OKORO/MIRA'),
  field('proxy', 'bypass', 'internal.example'),
  field('second factor', 'otpChannel', 'whatsapp'),
  field('gateway reply', 'cvc_check', 'unavailable'),
  field('publishing', 'routingKey', 'invoice.paid.eu'),
  field('table config', 'PARTITION_KEY', 'tenant_id'),
  field('upload', 'S3_KEY', 'exports/2026/04/ledger.csv'),
  field('encrypting', 'KMS_KEY_ID', 'alias/orders-at-rest'),
  field('flag read', 'flagKey', 'new-checkout'),
  [
    'CORS header',
    [
      'preflight',
      { headers: { 'access-control-allow-headers': 'authorization, x-api-key, content-type' } },
    ],
    'authorization, x-api-key, content-type',
  ],
  [
    'fetch credentials mode',
    ['fetching', { init: { method: 'GET', credentials: 'same-origin' } }],
    'same-origin',
  ],
  // Messages that mention a secret without giving it
  line('Postgres refusal', 'password authentication failed for user "reporting"'),
  line('MySQL refusal', "Access denied for user 'etl'@'app-3' (using password: YES)"),
  line(
    'Redis refusal',
    'ERR AUTH <password> called without any password configured for the default user',
  ),
  line('JWT library error', 'TokenExpiredError: jwt expired'),
  line('wrapped error', 'failed to refresh token: connection reset by peer'),
  line('JSON syntax error', "Unexpected token '<' in JSON at position 0"),
  line('Kubernetes event', 'MountVolume.SetUp failed: secret "ingress-tls" not found'),
  line('missing variable', 'Missing required variable SESSION_SECRET in production'),
  line('Bearer in prose', 'Bearer token missing from request'),
  line('challenge header', 'WWW-Authenticate: Bearer realm="orders", error="invalid_token"'),
  line('AWS denial', 'not authorized to perform secretsmanager:GetSecretValue on this resource'),
  line('route', 'POST /api/password/forgot 503 1204ms'),
  line('stack frame', 'at verify (/app/src/auth/token.js:48:13)'),
  // What stands beside or follows a secret
  [
    'host after URL credentials',
    [join('timeout on postgres://app:', pw, '@replica-2.example:6432/orders')],
    'replica-2.example:6432/orders',
  ],
  ['parameter after a key', [`GET /v2/search?api_key=${key}&region=apac`], 'region=apac'],
  [
    'logfmt after a token',
    [`auth token=${tok} status=403 latency=91ms`],
    'status=403 latency=91ms',
  ],
  [
    'prose after a bearer token',
    [`request with Bearer ${tok} was throttled by upstream`],
    'was throttled by upstream',
  ],
  [
    'JSON after a password',
    [`rejected ${json({ password: pw, tenant: 'northwind' })}`],
    'northwind',
  ],
  [
    'YAML after a password',
    ['config', { source: `password: ${pw}\npoolSize: 25` }],
    'poolSize: 25',
  ],
  [
    'SQL after a password',
    ['query', { sql: `UPDATE staff SET password = '${pw}' WHERE staff_id = 5521` }],
    'WHERE staff_id = 5521',
  ],
  [
    'other column of an INSERT',
    ['query', { sql: `INSERT INTO staff (password, team) VALUES ('${pw}', 'night-shift')` }],
    'night-shift',
  ],
  ['flag after a token', [`running deploy --token ${tok} --cluster blue-eu`], '--cluster blue-eu'],
  [
    'variable after a secret one',
    [
      'pod',
      {
        variables: [
          { name: 'API_TOKEN', value: tok },
          { name: 'LOG_LEVEL', value: 'verbose' },
        ],
      },
    ],
    'verbose',
  ],
  [
    'header after a secret one',
    ['request', { rawHeaders: ['Authorization', `Bearer ${tok}`, 'User-Agent', 'okhttp/4.12.0'] }],
    'okhttp/4.12.0',
  ],
  [
    'text after a private key',
    [`${pem(join('PRIV', 'ATE KEY'), keyBody)} does not match the certificate`],
    'does not match the certificate',
  ],
  [
    'list of field names',
    ['incomplete form', { missing: ['username', 'password', 'postcode', 'country'] }],
    '"password","postcode"',
  ],
  [
    'SQL placeholders',
    ['query', { sql: 'UPDATE users SET password_hash = $1, reset_token = NULL WHERE id = $2' }],
    'password_hash = $1, reset_token = NULL',
  ],
  [
    'zod issue',
    [
      'invalid',
      {
        issues: [
          {
            code: 'too_small',
            path: ['password'],
            message: 'String must contain at least 8 character(s)',
          },
        ],
      },
    ],
    'at least 8 character(s)',
  ],
  // Codes
  field('socket', 'code', 'ECONNRESET'),
  [
    'promotion code in a URL',
    ['request', { url: '/cart/discount?code=SPRING25' }],
    'code=SPRING25',
  ],
  line('gRPC status', 'rpc error: code = DeadlineExceeded desc = context deadline exceeded'),
  line('OAuth error callback', 'GET /auth/callback?error=access_denied&error_code=200 302'),
  // IDs, hashes and long numbers
  field('span', 'traceparent', '00-7c1e5a90b3d24f68a1c09e7d5b3f2a46-19d4c7e2a05b8f31-01'),
  field('pulled', 'digest', `sha256:${'9b1d07e3'.repeat(8)}`),
  field(
    'package checked',
    'integrity',
    `sha512-${encode('an invented checksum that is exactly sixty-four bytes in length.')}`,
  ),
  field('payment', 'paymentIntent', 'pi_3Nq8Zr2eInvented1c9XyAbC'),
  field('transfer', 'txHash', `0x${'5e7a91c4'.repeat(8)}`),
  field('parcel', 'trackingNumber', '9400111899560438600329'),
  field('device', 'imei', '490154203237518'),
  field('span', 'startTimeUnixNano', '1775118900123456789'),
  field('statement', 'settlementRef', '5200314159265350'),
  line('card already masked', 'charged visa **** **** **** 1881 exp 04/29'),
  line(
    'host key fingerprint',
    'host key changed, now SHA256:nThbg6kInventedGl7E1IGOCspRomTxdCARLviKw6E5',
  ),
  field('script', 'npm_lifecycle_event', 'postinstall'),
  ['public certificate', ['peer', { chain: pem('CERTIFICATE', keyBody) }], keyBody],
  line('pod name', 'restarting token-service-7d9f8b6c54-x2kqp after OOMKilled'),
  field('job queued', 'jobId', '01JQ8ZK4M7T2V9XW3B6N5RCDEF'),
];

module.exports = { secrets, harmless };
