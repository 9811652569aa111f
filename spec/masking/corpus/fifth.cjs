// A test corpus for a logger's secret masking.
// The corpus is model-written and model-labelled. Every value is made up (card
// numbers are the networks' public test numbers). It was written without seeing
// the logger's rules.
//
// Each entry is [name, args, needle]; args are the arguments of log.info(...).
// The JSON line must not hold a secret's needle, and must hold a harmless one's.
'use strict';

const { createHash } = require('node:crypto');

const join = (...parts) => parts.join('');
const ALNUM = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
// Repeatable random-looking text.
const chars = (seed, length, alphabet = ALNUM) =>
  Array.from(
    createHash('shake256', { outputLength: length }).update(seed).digest(),
    (byte) => alphabet[byte % alphabet.length],
  ).join('');
const hex = (seed, length) => chars(seed, length, '0123456789abcdef');
const base32 = (seed, length) => chars(seed, length, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567');
const b64 = (text) => Buffer.from(text).toString('base64');
const b64url = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const jwt = (signature) =>
  join(
    b64url({ alg: 'HS256', typ: 'JWT' }),
    '.',
    b64url({ sub: 'u_4821', exp: 1741003600 }),
    '.',
    signature,
  );
const pem = (kind, body) =>
  join('-----BEGIN ', kind, '-----\n', body, '\n', chars(body, 64), '\n-----END ', kind, '-----\n');
const dsn = (scheme, user, password, rest) => join(scheme, '://', user, ':', password, '@', rest);
const error = (message, props = {}) => {
  const err = Object.assign(new Error(message), props);
  err.stack = `${err.name}: ${message}\n    at handle (/app/src/handler.js:42:11)`;
  return err;
};

const secrets = [];
const harmless = [];
// The needle is given once, and `build` places it in the arguments.
const S = (name, needle, build) => secrets.push([name, build(needle), needle]);
const H = (name, needle, build) => harmless.push([name, build(needle), needle]);

// ---- Secrets: request bodies and accounts
S('login body password', 'Maple-Harbor-71', (v) => [
  'login attempt',
  { body: { email: 'ana@example.com', password: v } },
]);
S('signup password confirmation', 'tulipwagon88', (v) => [
  'signup rejected',
  { body: { name: 'Ravi', passwordConfirmation: v } },
]);
S('current password in a change', 'Autumn2023!x', (v) => [
  'changing password',
  { userId: 812, currentPassword: v },
]);
S('new password in GraphQL variables', 'purplekettle', (v) => [
  'graphql request',
  { operationName: 'ResetPassword', variables: { input: { newPassword: v } } },
]);
S('temporary password in a sentence', 'Xk4mPq92vT', (v) => [
  `Created user jmorris with temporary password ${v}`,
]);
S('password through printf', 'Br1ghtOtter!', (v) => [
  'login failed user=%s password=%s',
  'mkeller',
  v,
]);
S('body through printf JSON', 'linen-fox-303', (v) => [
  'incoming body %j',
  { username: 'li.wei', password: v },
]);
S('body through printf inspect', 'C0balt.River', (v) => ['payload %o', { user: 'tess', pwd: v }]);
S('stringified body in the message', 'sunnyPorch14', (v) => [
  `POST /api/login ${JSON.stringify({ email: 'bo@example.com', password: v })}`,
]);
S('raw form body password', 'Wint3rGarden', (v) => [
  'form posted',
  { rawBody: `username=hana&password=${v}&remember=on` },
]);
S('body parser error holding the body', 'olivebench52', (v) => [
  'bad request',
  error('Unexpected end of JSON input', {
    type: 'entity.parse.failed',
    body: `{"email":"jo@example.com","password":"${v}"`,
  }),
]);
S('validator error echoing a password', 'kitty7', (v) => [
  'validation failed',
  { errors: [{ type: 'field', path: 'password', value: v, msg: 'Too short', location: 'body' }] },
]);
S('bcrypt hash in a user row', chars('bcrypt', 53), (v) => [
  'user loaded',
  { user: { id: 19, password_hash: join('$2b', '$12$', v) } },
]);
S('one-time code field', '482913', (v) => ['verifying second factor', { userId: 77, otp: v }]);
S('verification code in SMS text', '730562', (v) => [
  'sms queued',
  { to: '+14155550142', body: `Your verification code is ${v}. Do not share it.` },
]);
S('TOTP secret field', base32('totp', 32), (v) => ['mfa enrolled', { userId: 5, totpSecret: v }]);
S('otpauth URL', base32('otpauth', 32), (v) => [
  'qr generated',
  { uri: `otpauth://totp/Acme:ana?secret=${v}&issuer=Acme` },
]);
S('recovery codes list', 'h7k2m-9xq4d', (v) => [
  'mfa codes issued',
  { recoveryCodes: [v, 'p3w8n-5tz6c'] },
]);
S('password reset token field', hex('reset', 64), (v) => [
  'reset requested',
  { email: 'kim@example.com', resetToken: v },
]);
S('reset link with a query token', hex('resetlink', 40), (v) => [
  `Sending reset link https://app.example.com/reset?token=${v}`,
]);
S('reset link with a path token', hex('resetpath', 48), (v) => [
  'email rendered',
  { link: `https://app.example.com/reset-password/${v}` },
]);
S('invite token in job data', chars('invite', 32), (v) => [
  'job started',
  { job: { id: '912', name: 'send-invite', data: { to: 'pat@example.com', inviteToken: v } } },
]);
S('security answer', 'Biscuit the beagle', (v) => [
  'account recovery',
  { securityQuestion: 'First pet?', securityAnswer: v },
]);

// ---- Secrets: headers and cookies
S('bearer JWT header', chars('bearer', 43), (v) => [
  'request',
  { req: { method: 'GET', url: '/me', headers: { authorization: `Bearer ${jwt(v)}` } } },
]);
S('opaque bearer header', chars('opaque', 40), (v) => [
  'calling upstream',
  { headers: { Authorization: `Bearer ${v}`, Accept: 'application/json' } },
]);
S('basic header', b64('reports:Quiet-Pine-19'), (v) => [
  'request',
  { headers: { authorization: `Basic ${v}` } },
]);
S('proxy authorization header', b64('crawler:m0ssyStone'), (v) => [
  'tunnel opened',
  { headers: { 'proxy-authorization': `Basic ${v}` } },
]);
S('API key header', chars('xapikey', 40), (v) => [
  'request',
  { headers: { host: 'api.example.com', 'x-api-key': v } },
]);
S('auth token header', hex('xauth', 32), (v) => ['request', { headers: { 'x-auth-token': v } }]);
S('shop access token header', hex('shop', 32), (v) => [
  'syncing products',
  { headers: { 'X-Shopify-Access-Token': join('shp', 'at_', v) } },
]);
S('gateway subscription key header', hex('apim', 32), (v) => [
  'translate call',
  { headers: { 'Ocp-Apim-Subscription-Key': v } },
]);
S('GitLab private token header', chars('gitlab', 20), (v) => [
  'fetching pipelines',
  { headers: { 'PRIVATE-TOKEN': join('gl', 'pat-', v) } },
]);
S('session cookie header', chars('sid', 32), (v) => [
  'request',
  { headers: { cookie: `theme=dark; connect.sid=s%3A${v}.${chars('sidsig', 43)}` } },
]);
S('set-cookie response header', chars('setcookie', 36), (v) => [
  'response',
  {
    res: { statusCode: 200, headers: { 'set-cookie': [`session=${v}; Path=/; HttpOnly; Secure`] } },
  },
]);
S('parsed cookies', chars('cookies', 48), (v) => [
  'refreshing',
  { cookies: { locale: 'en', refresh_token: v } },
]);
S('CSRF token header', chars('csrf', 36), (v) => ['request', { headers: { 'x-csrf-token': v } }]);
S('raw headers array', chars('rawheaders', 40), (v) => [
  'upgrade request',
  { rawHeaders: ['Host', 'chat.example.com', 'Authorization', `Bearer ${v}`] },
]);
S('axios error with request headers', chars('axios', 44), (v) => [
  'upstream failed',
  error('Request failed with status code 401', {
    name: 'AxiosError',
    config: { url: '/v2/orders', headers: { Authorization: `Bearer ${v}` } },
  }),
]);
S('axios error with basic auth', 'Fern&Anchor55', (v) => [
  'carrier call failed',
  error('timeout of 5000ms exceeded', { config: { auth: { username: 'shop', password: v } } }),
]);
S('axios error with form data', chars('axiosform', 40), (v) => [
  'token exchange failed',
  error('Request failed with status code 400', {
    config: { data: `grant_type=client_credentials&client_id=billing&client_secret=${v}` },
  }),
]);
S('raw HTTP head', hex('rawhead', 32), (v) => [
  'socket hang up',
  {
    request: {
      _header: `GET /v1/rates HTTP/1.1\r\nHost: api.example.com\r\nX-Api-Key: ${v}\r\n\r\n`,
    },
  },
]);
S('authorization through printf', hex('drf', 40), (v) => ['Authorization: %s', `Token ${v}`]);
S('websocket handshake auth', chars('ws', 32), (v) => [
  'socket connected',
  { handshake: { address: '10.0.3.7', auth: { token: v } } },
]);

// ---- Secrets: OAuth and sessions
S('OAuth access token response', chars('access', 56), (v) => [
  'token response',
  { access_token: v, token_type: 'Bearer', expires_in: 3600 },
]);
S('refresh token field', chars('refresh', 64), (v) => [
  'stored tokens',
  { accountId: 'acc_18', refreshToken: v },
]);
S('ID token field', chars('idtoken', 43), (v) => [
  'oidc callback',
  { tokenSet: { id_token: jwt(v), scope: 'openid email' } },
]);
S('bare JWT in a sentence', chars('barejwt', 43), (v) => [
  `Could not verify ${jwt(v)}: jwt expired`,
]);
S('plain token field', hex('plaintoken', 32), (v) => ['authenticated', { userId: 301, token: v }]);
S('token after a colon', chars('colon', 36), (v) => [`Refreshed access token: ${v}`]);
S('OAuth client secret', chars('client', 48), (v) => [
  'provider configured',
  { clientId: 'web-portal', clientSecret: v },
]);
S('authorization code in a callback', chars('authcode', 38), (v) => [
  'request',
  { url: `/oauth/callback?code=${v}&state=xyz12` },
]);
S('PKCE verifier', chars('pkce', 64), (v) => [
  'exchanging code',
  { grant_type: 'authorization_code', code_verifier: v },
]);
S('session token field', '6f1c9a52-3be7-4d08-a1f4-92c7d5e08b36', (v) => [
  'session created',
  { sessionToken: v, userId: 'u_9' },
]);
S('Google access token in a sentence', chars('google', 90), (v) => [
  `calendar sync using ${join('ya', '29.', 'a0', v)}`,
]);

// ---- Secrets: connection strings and URLs
S('Postgres URL in the message', 'vN8qLw2zRt', (v) => [
  `Connecting to ${dsn('postgres', 'app', v, 'db.example.com:5432/shop')}`,
]);
S('Mongo URL field', 'Gravel9Lamp', (v) => [
  'mongo connected',
  { uri: dsn('mongodb+srv', 'svc', v, 'cluster0.example.net/main?retryWrites=true') },
]);
S('Redis URL without a user', chars('redis', 24), (v) => [
  'cache ready at %s',
  dsn('rediss', '', v, 'cache.example.com:6380'),
]);
S('AMQP URL in an error', 'rabbitHole42', (v) => [
  'broker down',
  error(`Failed to connect to ${dsn('amqp', 'worker', v, 'mq.example.com/jobs')}`),
]);
S('MySQL URL with an encoded password', 'p%40ssLantern7', (v) => [
  'migrating',
  { databaseUrl: dsn('mysql', 'root', v, 'mysql.example.com/crm') },
]);
S('SQL Server connection string', 'Tr0ut!Stream', (v) => [
  'pool created',
  { connection: `Server=sql.example.com;Database=ledger;User Id=svc;Password=${v};Encrypt=true` },
]);
S('libpq keyword string', 'cedarMoth61', (v) => [
  `replica: host=pg2.example.com user=repl password=${v} sslmode=require`,
]);
S('Azure storage connection string', chars('azure', 86), (v) => [
  'blob client',
  { target: join('DefaultEndpointsProtocol=https;AccountName=acmefiles;Account', 'Key=', v, '==') },
]);
S('git remote with a token', chars('gitremote', 36), (v) => [
  `Cloning ${dsn('https', 'x-access-token', join('gh', 's_', v), 'git.example.com/acme/web.git')}`,
]);
S('API key in a query', hex('queryapikey', 32), (v) => [
  `GET https://api.example.com/v1/quote?symbol=MSFT&apikey=${v} 200 84ms`,
]);
S('maps key in a query', chars('maps', 33), (v) => [
  'geocoding',
  { url: `https://maps.example.com/geocode/json?address=Oslo&key=${join('AI', 'zaSy', v)}` },
]);
S('access token in an access log', chars('accesslog', 40), (v) => [
  `10.0.1.9 - - "GET /stream?access_token=${v} HTTP/1.1" 200 512`,
]);
S('presigned URL signature', hex('presigned', 64), (v) => [
  'export ready',
  {
    url: `https://files.example.com/r.csv?X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Expires=900&X-Amz-Signature=${v}`,
  },
]);
S('SAS URL signature', chars('sas', 43), (v) => [
  'uploading',
  { url: `https://blob.example.net/c/a.pdf?sv=2022-11-02&sp=rw&sig=${v}%3D` },
]);
S('Slack webhook URL', chars('slackhook', 24), (v) => [
  'posting alert',
  { url: join('https://hooks.', 'slack.com/services/', 'T04AB12CD/', 'B05EF34GH/', v) },
]);
S('Discord webhook URL', chars('discordhook', 68), (v) => [
  `notify failed for ${join('https://discord', '.com/api/webhooks/', '1093456712345678901/', v)}`,
]);
S('Telegram bot URL', chars('telegram', 33), (v) => [
  'poll failed',
  error(
    `request to ${join('https://api.telegram', '.org/bot', '6123456789', ':AA', v)}/getUpdates failed`,
  ),
]);

// ---- Secrets: configuration
S('knex connection password', 'dbHeron2024', (v) => [
  'db config',
  { client: 'pg', connection: { host: 'db', user: 'app', password: v } },
]);
S('SMTP auth pass', 'qzvt hmrk wplc ndxa', (v) => [
  'mail transport',
  { host: 'smtp.example.com', auth: { user: 'noreply', pass: v } },
]);
S('Kafka SASL password', chars('kafka', 48), (v) => [
  'consumer starting',
  { brokers: ['k1:9092'], sasl: { mechanism: 'plain', username: 'orders', password: v } },
]);
S('LDAP bind credentials', 'DirSync!908', (v) => [
  'ldap options',
  { bindDN: 'cn=svc,dc=example,dc=com', bindCredentials: v },
]);
S('JWT secret in the environment', 'long-walk-on-a-short-pier', (v) => [
  'environment',
  { env: { NODE_ENV: 'production', JWT_SECRET: v } },
]);
S('DB_PASS in the environment', 'w4lnutDesk', (v) => [
  'environment',
  { DB_HOST: 'db', DB_PASS: v },
]);
S('PGPASSWORD in spawn options', 'Slate7Canyon', (v) => [
  'spawning',
  { cmd: 'pg_dump', env: { PGPASSWORD: v } },
]);
S('AWS secret access key', chars('aws', 40), (v) => [
  's3 client',
  { region: 'eu-west-1', credentials: { secretAccessKey: v } },
]);
S('STS session token', chars('sts', 180), (v) => [
  'assumed role',
  { Credentials: { SessionToken: v, Expiration: '2025-03-03T12:00:00Z' } },
]);
S('encryption key', hex('enc', 64), (v) => [
  'config loaded',
  { storage: { algorithm: 'aes-256-gcm', encryptionKey: v } },
]);
S('signing key', chars('signing', 44), (v) => [
  'config loaded',
  { links: { signingKey: v, ttl: 600 } },
]);
S('session middleware secret', 'marmalade skies forever', (v) => [
  'session options',
  { secret: v, resave: false },
]);
S('webhook secret', chars('whsec', 32), (v) => [
  'endpoint registered',
  { id: 'we_41', webhookSecret: join('wh', 'sec_', v) },
]);
S('Twilio auth token', hex('twilio', 32), (v) => [
  'sms provider',
  { twilio: { from: '+14155550100', authToken: v } },
]);
S('vendor-named key variable', hex('mailgun', 32), (v) => [
  'environment',
  { MAILGUN_DOMAIN: 'mg.example.com', MAILGUN_KEY: v },
]);
S('service account private key', chars('gcp', 64), (v) => [
  'loaded service account',
  { type: 'service_account', private_key: pem(join('PRIVATE', ' KEY'), v) },
]);
S('TLS option key', chars('tls', 64), (v) => [
  'https agent',
  { options: { key: pem(join('RSA PRIVATE', ' KEY'), v) } },
]);
S('SFTP passphrase', 'seven geese at dawn', (v) => [
  'sftp connecting',
  { host: 'sftp.example.com', passphrase: v },
]);
S('container environment pair', 'Pebble-Creek-8', (v) => [
  'deploying',
  {
    env: [
      { name: 'PORT', value: '8080' },
      { name: 'DB_PASSWORD', value: v },
    ],
  },
]);
S('secrets manager response', 'Iv0ryTower33', (v) => [
  'secret fetched',
  { Name: 'prod/db', SecretString: JSON.stringify({ username: 'app', password: v }) },
]);
S('wallet mnemonic', 'ladder orbit velvet canoe ripple', (v) => [
  'wallet created',
  { mnemonic: `${v} museum oyster timber gadget walnut pigeon sketch` },
]);
S('dotenv text', hex('dotenv', 48), (v) => [
  `Writing .env:\nPORT=3000\nSESSION_SECRET=${v}\nLOG_LEVEL=info`,
]);
S('YAML text', 'Nimbus4Rain', (v) => [
  'rendered values',
  { yaml: `database:\n  user: app\n  password: ${v}\n` },
]);

// ---- Secrets: commands, CI, SQL and vendors' tokens
S('curl with a bearer header', chars('curl', 40), (v) => [
  `Running: curl -H 'Authorization: Bearer ${v}' https://api.example.com/deploys`,
]);
S('curl with a user and password', 'Ember5Trail', (v) => [
  `+ curl -u deploy:${v} https://repo.example.com/app.tgz`,
]);
S('failed mysqldump command', 'Dump5terKite', (v) => [
  'backup failed',
  error(`Command failed: mysqldump -h db -u backup -p${v} shop`),
]);
S('docker login arguments', 'Regi5tryOwl', (v) => [
  'exec',
  { file: 'docker', args: ['login', '--username', 'ci', '--password', v] },
]);
S('CLI token flag', chars('cli', 24), (v) => [`$ vercel deploy --prod --token=${v}`]);
S('npmrc line', chars('npm', 36), (v) => [
  `wrote //registry.example.com/:_authToken=${join('np', 'm_', v)}`,
]);
S('GitHub token in an error', chars('github', 36), (v) => [
  'release failed',
  error(`Bad credentials for ${join('gh', 'p_', v)}`),
]);
S('SQL creating a role', 'Tenant9Birch', (v) => [
  `Executing (default): CREATE ROLE tenant_42 WITH LOGIN PASSWORD '${v}'`,
]);
S('Redis AUTH in an error', 'cacheMeadow27', (v) => [
  'redis error',
  error('WRONGPASS invalid username-password pair', { command: { name: 'auth', args: [v] } }),
]);
S('SOAP password element', 'Freight#Oak12', (v) => [
  'soap request',
  { xml: `<Login><Username>acme</Username><Password>${v}</Password></Login>` },
]);
S('Stripe key in a sentence', chars('stripe', 48), (v) => [
  `Stripe initialised with ${join('sk', '_live_', v)}`,
]);
S('OpenAI key in options', chars('openai', 72), (v) => [
  'llm client',
  { model: 'gpt-4o', apiKey: join('sk', '-proj-', v) },
]);
S('LLM key pasted in a chat', chars('pasted', 93), (v) => [
  'chat turn',
  {
    messages: [
      { role: 'user', content: `why does ${join('sk', '-ant-', 'api03-', v, 'AA')} give a 401?` },
    ],
  },
]);
S('Slack bot token', chars('slackbot', 24), (v) => [
  'app installed',
  { team: 'T04AB12CD', bot: { token: join('xo', 'xb-', '2048193746501-', '5839201746382-', v) } },
]);
S('SendGrid key through printf', chars('sendgrid', 43), (v) => [
  'mailer using %s',
  join('S', 'G.', chars('sendgridid', 22), '.', v),
]);
S('API key in a rejection', chars('rejected', 32), (v) => [
  `Invalid API key ${v} from 203.0.113.9`,
]);

// ---- Secrets: cards
S('card number field', '4242424242424242', (v) => ['charging', { cardNumber: v, amount: 1999 }]);
S('nested card number', '5555555555554444', (v) => [
  'creating payment method',
  { card: { number: v, exp_month: 4, exp_year: 2029 } },
]);
S('PAN field', '4012888888881881', (v) => ['authorisation request', { pan: v, mcc: '5411' }]);
S('spaced card in a support message', '4111 1111 1111 1111', (v) => [
  'ticket created',
  { text: `Please charge my card ${v} instead` },
]);
S('dashed card in an error', '5105-1051-0510-5100', (v) => [
  'payment failed',
  error(`Card ${v} was declined`),
]);
S('Amex through printf', '378282246310005', (v) => ['tokenising card %s for customer %d', v, 88]);
S('card in a gateway form', '6011111111111117', (v) => [
  'gateway request',
  { body: `type=sale&ccnumber=${v}&ccexp=1028&amount=12.00` },
]);
S('card security code', '8317', (v) => [
  'checkout body',
  { payment: { holder: 'A Novak', cvv: v } },
]);
S('card PIN', '739184', (v) => ['activating card', { cardId: 'crd_22', pin: v }]);

// ---- Harmless: identifiers
H('request UUID', '0b7e4c1a-92d5-4f36-8a70-5c3e1d9f2b64', (v) => [
  'request completed',
  { reqId: v, statusCode: 200 },
]);
H('traceparent header', `00-${hex('trace', 32)}-${hex('span', 16)}-01`, (v) => [
  'request',
  { headers: { traceparent: v } },
]);
H('Mongo object ID', '65f1c2a9e4b07d3a18c95e21', (v) => ['document saved', { _id: v }]);
H('ULID in a sentence', '01HRZ4K8M2Q7V9XW3T5B6N0CDE', (v) => [`Processed event ${v}`]);
H('cuid user ID', 'clx3k9f2a0001mq08h7d4z6yb', (v) => ['profile updated', { userId: v }]);
H('snowflake message ID', '1214567890345678912', (v) => ['message received', { messageId: v }]);
H('marketplace order number', '114-3958201-7746632', (v) => [`Imported order ${v}`]);
H('sixteen-digit order ID', '2024031500018842', (v) => ['order placed', { orderId: v }]);
H('payment intent ID', join('pi_', chars('pi', 24)), (v) => [
  'payment succeeded',
  { paymentIntent: v },
]);
H('checkout session ID', join('cs_', 'live_', chars('cs', 40)), (v) => [
  'checkout completed',
  { checkoutSessionId: v },
]);
H('processor reference', '8816178952380553', (v) => ['capture received', { pspReference: v }]);
H('EAN barcode', '4006381333931', (v) => ['item scanned', { barcode: v }]);
H('GTIN in a sentence', '10614141000415', (v) => [`No product for GTIN ${v}`]);
H('ISBN', '978-0-306-40615-7', (v) => ['book added', { isbn: v }]);
H('IMEI', '356938035643809', (v) => ['device registered', { imei: v }]);
H('SIM ICCID', '8944500102198304826', (v) => ['sim activated', { iccid: v }]);
H('postal tracking number', '9400 1118 9922 3197 4284 90', (v) => [`Label bought, tracking ${v}`]);
H('courier tracking number', '449044304137821', (v) => ['shipment updated', { trackingNumber: v }]);
H('international phone', '+4915123456789', (v) => ['otp sent', { phone: v }]);
H('WhatsApp ID', '5511987654321', (v) => ['inbound message', { wa_id: v }]);
H('epoch microseconds', '1741003200123456', (v) => ['change captured', { ts_us: Number(v) }]);
H('Slack timestamp', '1712345678.004219', (v) => ['reply posted', { thread_ts: v }]);
H('bank transfer reference', 'RF18539007547034', (v) => [
  'transfer booked',
  { reference: v, currency: 'EUR' },
]);
H('SKU', 'SK-TEE-BLK-XL-0042', (v) => ['stock low', { sku: v }]);
H('socket ID', 'x8WvT2kQpL0aZr5BAAAF', (v) => [`socket ${v} joined room general`]);
H('pod name', 'auth-service-7d9f8c6b5-x2kqp', (v) => ['pod ready', { pod: v }]);
H('completion ID', join('chatcmpl-', chars('cmpl', 29)), (v) => ['completion finished', { id: v }]);
H('tool call ID', join('toolu_01', chars('tool', 22)), (v) => ['tool result', { tool_use_id: v }]);
H('S3 extended request ID', `${chars('s3req', 75)}=`, (v) => [
  'upload failed',
  { $metadata: { httpStatusCode: 503, extendedRequestId: v } },
]);
H('mail message ID', '20250303.8f2a1c@mail.example.com', (v) => [
  'password reset email sent',
  { messageId: `<${v}>` },
]);

// ---- Harmless: hashes
H('commit hash', hex('commit', 40), (v) => [`Building commit ${v} on main`]);
H('image digest', hex('digest', 64), (v) => [
  'image pushed',
  { image: `registry.example.com/web@sha256:${v}` },
]);
H('ETag', hex('etag', 32), (v) => ['not modified', { headers: { etag: `"${v}"` } }]);
H('package integrity', `sha512-${chars('sri', 86)}==`, (v) => [
  'package verified',
  { integrity: v },
]);
H('transaction hash', `0x${hex('tx', 64)}`, (v) => ['transfer mined', { txHash: v }]);
H('host key fingerprint', `SHA256:${chars('fp', 43)}`, (v) => [`Host key fingerprint is ${v}`]);
H('card fingerprint', chars('cardfp', 16), (v) => [
  'duplicate card',
  { card: { brand: 'visa', fingerprint: v } },
]);

// ---- Harmless: keys that are not credentials
H('S3 object key', 'invoices/2025/03/inv-10482.pdf', (v) => [
  'object stored',
  { Bucket: 'acme-docs', Key: v },
]);
H('cache key', 'product:8841:prices:eur', (v) => [`cache miss key=${v}`]);
H('CI cache key', `linux-node20-${hex('cikey', 40)}`, (v) => [`Cache restored from key: ${v}`]);
H('idempotency key header', 'a3d91f60-7c24-4b8e-9e15-06f2b7c4d8a1', (v) => [
  'request replayed',
  { headers: { 'idempotency-key': v } },
]);
H('partition key', 'TENANT#4471', (v) => ['throttled', { partitionKey: v }]);
H('routing key', 'user.password.changed', (v) => [
  'published',
  { exchange: 'events', routingKey: v },
]);
H('Kafka message key', 'customer-55102', (v) => [
  'consumed',
  { topic: 'orders', key: v, offset: '9912' },
]);
H('issue key', 'AUTH-2291', (v) => ['issue synced', { issueKey: v }]);
H('feature flag key', 'passwordless-login-v2', (v) => [
  'flag evaluated',
  { flagKey: v, value: true },
]);
H('translation key', 'auth.password.too_short', (v) => [`Missing translation for key ${v}`]);
H('duplicate key detail', '(email)=(ana@example.com)', (v) => [
  'insert failed',
  error('duplicate key value violates unique constraint', {
    code: '23505',
    detail: `Key ${v} already exists.`,
  }),
]);
H('public key', chars('pub', 44), (v) => ['peer added', { publicKey: v }]);
H('list of object keys', 'shippingAddress', (v) => [
  'unexpected body shape',
  { keys: ['email', 'password', v] },
]);

// ---- Harmless: references to secrets and facts about them
H('secret name', 'prod/payments/stripe', (v) => ['loading secret', { secretName: v }]);
H('secret ARN', 'arn:aws:secretsmanager:eu-west-1:123456789012:secret:prod/db-Ab12Cd', (v) => [
  'rotation started',
  { SecretId: v },
]);
H('secret resource path', 'projects/acme/secrets/smtp-password/versions/7', (v) => [
  `Accessing ${v}`,
]);
H('Kubernetes secret not found', 'registry-pull-creds', (v) => [
  'deploy failed',
  error(`secret "${v}" not found`),
]);
H('secret key reference', 'postgres-app-user', (v) => [
  'env resolved',
  { valueFrom: { secretKeyRef: { name: v, key: 'password' } } },
]);
H('password file path', '/run/secrets/db_password', (v) => ['reading config', { passwordFile: v }]);
H('private key path', '/etc/ssl/private/api.key', (v) => ['tls enabled', { privateKeyPath: v }]);
H('API key ID', 'key_7Hq2LmX9', (v) => ['api key revoked', { apiKeyId: v }]);
H('API key name', 'Zapier integration', (v) => ['api key created', { apiKeyName: v }]);
H('KMS key ID', '1f8e2c47-5a90-4d3b-b6c1-7e04a9d25f83', (v) => [
  'data key generated',
  { kmsKeyId: v },
]);
H('JWKS key ID', chars('kid', 27), (v) => ['signing key not found', { kid: v }]);
H('token ID', 'c52e8b19-40af-4e77-93d6-1b8a7f60e2c5', (v) => [
  'refresh token revoked',
  { tokenId: v },
]);
H('token expiry', '2031-04-09T17:45:00Z', (v) => ['token refreshed', { accessTokenExpiresAt: v }]);
H('token type', 'Bearer', (v) => ['token issued', { token_type: v, expires_in: 900 }]);
H('token endpoint', 'https://id.example.com/oauth2/token', (v) => [
  'oidc discovered',
  { token_endpoint: v },
]);
H('OAuth client ID', 'portal-web-4f2a91', (v) => [
  'authorize',
  { url: `/authorize?client_id=${v}&response_type=code` },
]);
H('OAuth scopes', 'read:orders', (v) => ['access denied', { auth: { userId: 12, scopes: [v] } }]);
H('auth method', 'saml-okta', (v) => ['signed in', { authMethod: v }]);
H('password change date', '2024-11-18T08:12:44Z', (v) => [
  'password expired',
  { passwordChangedAt: v },
]);
H('password policy name', 'nist-800-63b', (v) => ['tenant settings', { passwordPolicy: v }]);
H('missing variable names', 'STRIPE_SECRET_KEY', (v) => [
  `Missing environment variables: JWT_SECRET, ${v}`,
]);
H('fetch credentials mode', 'same-origin', (v) => ['fetching', { method: 'GET', credentials: v }]);
H('passkey credential type', 'multiDevice', (v) => [
  'passkey registered',
  { credentialDeviceType: v },
]);
H('cookie name', '__Host-acme.sid', (v) => ['session cookie missing', { cookieName: v }]);
H('authenticate challenge', 'insufficient_scope', (v) => [
  'upstream 403',
  { headers: { 'www-authenticate': `Bearer error="${v}"` } },
]);
H('CORS allowed headers', 'Authorization, X-Api-Key, Content-Type', (v) => [
  'preflight',
  { headers: { 'access-control-allow-headers': v } },
]);
H('card last four', '0341', (v) => ['card saved', { card: { brand: 'visa', last4: v } }]);
H('already masked card', '424242******4242', (v) => ['receipt sent', { maskedPan: v }]);
H('card ID', join('card_', chars('cardid', 24)), (v) => ['card frozen', { cardId: v }]);
H('authorisation status', 'partially_approved', (v) => [
  'card authorised',
  { authorizationStatus: v },
]);
H('CVC check result', 'unavailable', (v) => ['risk checks', { checks: { cvc_check: v } }]);

// ---- Harmless: cursors, counts and other kinds of token
H('relay cursor', b64('arrayconnection:149'), (v) => [
  'page fetched',
  { pageInfo: { endCursor: v } },
]);
H('next page token', chars('page', 38), (v) => ['listing files', { nextPageToken: v }]);
H('continuation token', chars('cont', 56), (v) => [
  'listing objects',
  { NextContinuationToken: v },
]);
H('page token in a URL', chars('pageurl', 22), (v) => [
  `GET /v1/events?pageSize=50&pageToken=${v} 200`,
]);
H('change stream resume token', `8265F1${hex('resume', 40).toUpperCase()}`, (v) => [
  'stream resumed',
  { resumeToken: { _data: v } },
]);
H('prompt token count', '18342', (v) => [
  'llm usage',
  { usage: { prompt_tokens: Number(v), completion_tokens: 211 } },
]);
H('maximum tokens', '16384', (v) => ['llm request', { model: 'gpt-4o', maxTokens: Number(v) }]);
H('token count in a sentence', '131907', (v) => [`Context too long, tokens: ${v}, limit: 128000`]);
H('rate limit token header', '1499250', (v) => [
  'llm response',
  { headers: { 'x-ratelimit-remaining-tokens': v } },
]);
H('streamed model token', 'Certainly', (v) => ['stream chunk', { token: v, logprob: -0.02 }]);
H('tokenizer name', 'cl100k_base', (v) => ['chunking', { tokenizer: v }]);
H('parser token object', 'RightParen', (v) => [
  'formula parse error',
  { token: { type: v, line: 1, column: 18 } },
]);
H('unexpected token sentence', 'ELSEIF', (v) => [
  'template failed',
  error(`Unexpected token ${v} at line 14`),
]);
H('JSON parse error', 'is not valid JSON', (v) => [
  'bad upstream reply',
  error(`Unexpected token '<', "<!DOCTYPE "... ${v}`, { name: 'SyntaxError' }),
]);
H('crypto ticker', 'USDC', (v) => ['swap quoted', { token: v, amount: '250.00' }]);
H('token contract address', `0x${hex('contract', 40)}`, (v) => [
  'balance read',
  { tokenAddress: v },
]);
H('stock ticker', 'PANW', (v) => ['order filled', { symbol: v, qty: 40 }]);
H('injection token', 'USER_REPOSITORY', (v) => [
  'boot failed',
  error(`No provider for token ${v}`),
]);

// ---- Harmless: sentences
H('database password failure', 'authentication failed for user', (v) => [
  'db error',
  error(`password ${v} "app"`, { code: '28P01' }),
]);
H('MySQL access denied', '(using password: YES)', (v) => [
  'db error',
  error(`Access denied for user 'app'@'10.0.2.4' ${v}`),
]);
H('password rule sentence', 'must be at least 12 characters', (v) => [`Password ${v}`]);
H('field error for a password', 'must contain a number', (v) => [
  'validation failed',
  { errors: { password: v } },
]);
H('reset requested for an email', 'lena@example.com', (v) => [`Password reset requested for ${v}`]);
H('token refresh failure reason', 'ECONNRESET', (v) => [`Failed to refresh token: ${v}`]);
H('invalid token reason', 'signature has expired', (v) => [`Invalid token: ${v}`]);
H('bearer token missing', 'token missing from request', (v) => [`Bearer ${v}`]);
H('basic plan sentence', 'subscription renewed', (v) => [`Basic ${v} for account 4410`]);
H('authorization failure sentence', 'lacks role billing_admin', (v) => [
  `Authorization failed: user 91 ${v}`,
]);
H('API key expiry sentence', 'expires in 7 days', (v) => [`API key ${v}`]);
H('secret rotation sentence', 'completed in 412ms', (v) => [`Secret rotation ${v}`]);
H('AWS credentials failure', 'from any providers', (v) => [
  's3 failed',
  error(`Could not load credentials ${v}`, { name: 'CredentialsProviderError' }),
]);
H('SCRAM failure sentence', 'must be a string', (v) => [
  'db error',
  error(`SASL: SCRAM-SERVER-FIRST-MESSAGE: client password ${v}`),
]);
H('OAuth error description', 'Token has been expired or revoked.', (v) => [
  'refresh failed',
  { error: 'invalid_grant', error_description: v },
]);
H('decline code', 'insufficient_funds', (v) => [
  'charge failed',
  error('Your card was declined.', { code: 'card_declined', decline_code: v }),
]);
H('connection refused', '10.0.4.12:6379', (v) => [
  'redis down',
  error(`connect ECONNREFUSED ${v}`),
]);
H('chat about a password', 'and the reset mail never arrives', (v) => [
  'chat turn',
  { role: 'user', content: `I forgot my password ${v}` },
]);
H('commit subject', 'handle expiry during refresh', (v) => [
  'push received',
  { subject: `fix(auth): ${v}` },
]);
H('test result line', 'src/auth/token.test.ts', (v) => [`PASS ${v} (2.1 s)`]);
H('package version', 'jsonwebtoken@9.0.2', (v) => [`added ${v}`]);
H('logger tag prefix', 'refreshing', (v) => [`auth: ${v} JWKS cache`]);

// ---- Harmless: SQL, URLs and commands
H('SQL parameters', 'awaiting_pickup', (v) => [
  'query',
  { sql: 'UPDATE orders SET status = $1 WHERE id = $2', params: [v, 5512] },
]);
H('knex bindings', 'omar@example.com', (v) => [
  'query',
  { sql: 'select id, password_hash from users where email = ?', bindings: [v] },
]);
H('Prisma parameters', 'garden-tools', (v) => [
  'prisma:query',
  {
    query: 'SELECT * FROM "Product" WHERE "category" = $1 LIMIT $2',
    params: `["${v}",20]`,
    duration: 4,
  },
]);
H('SQL with a password placeholder', 'password = $1 WHERE id = $2', (v) => [
  'slow query',
  { sql: `UPDATE users SET ${v}`, ms: 1840 },
]);
H('SQL on a tokens table', 'expires_at < NOW()', (v) => [
  `Executing (default): DELETE FROM refresh_tokens WHERE ${v}`,
]);
H('migration name', '20250211093000_add_password_reset_tokens', (v) => [`Applied migration ${v}`]);
H('database URL without a password', 'postgres://readonly@db.example.com:5432/shop', (v) => [
  `Connected to ${v}`,
]);
H('host beside a password', 'pg-primary.example.com', (v) => [
  'db config',
  { host: v, password: '[hidden]' },
]);
H('search URL', 'q=secret+garden&sort=price', (v) => ['request', { url: `/search?${v}` }]);
H('forgot password route', '/auth/forgot-password', (v) => ['%s %s %d', 'POST', v, 202]);
H('token management route', '/v1/api-keys/4821/rotate', (v) => [
  'request',
  { method: 'POST', path: v },
]);
H('country code in a query', 'code=NZ', (v) => ['request', { url: `/api/countries?${v}` }]);
H('scoped package URL', 'https://registry.example.com:4873/@acme/ui', (v) => [`fetch ${v}`]);
H('SSH git remote', 'git@git.example.com:acme/secrets-operator.git', (v) => [
  'cloning',
  { remote: v },
]);
H('docker port flag', '8080:3000', (v) => [`$ docker run -p ${v} -u node acme/web`]);
H('mkdir flag', 'dist/assets', (v) => [`+ mkdir -p ${v}`]);
H('password from stdin', 'registry.example.com', (v) => [
  `$ docker login -u ci --password-stdin ${v}`,
]);
H('unexpanded variable', '$DEPLOY_TOKEN', (v) => [
  'step started',
  { run: `./deploy.sh --token ${v}` },
]);
H('working directory variable', '/home/runner/build/web', (v) => [
  'environment',
  { env: { CI: 'true', PWD: v } },
]);
H('user agent', 'AppleWebKit/537.36', (v) => [
  'request',
  { headers: { 'user-agent': `Mozilla/5.0 (X11; Linux x86_64) ${v}` } },
]);

// ---- Harmless: ordinary business fields
H('author', 'Mina Okafor', (v) => ['post published', { author: v }]);
H('passenger', 'DUBOIS/CLAIRE', (v) => ['boarding pass issued', { passenger: v }]);
H('test pass count', '1287', (v) => ['suite finished', { pass: Number(v), fail: 2 }]);
H('Indian postal code', '560034', (v) => ['serviceability checked', { pincode: v }]);
H('coupon code', 'SPRING25', (v) => ['coupon applied', { code: v }]);
H('product title', 'Secret Santa Mug', (v) => ['added to cart', { title: v }]);
H('delivery signature', 'adult_required', (v) => ['label options', { signature: v }]);
H('conference session', 'Opening keynote', (v) => ['seat reserved', { session: v }]);
H('repeatable job ID', 'repeat:purge-expired-tokens:1741003200000', (v) => [
  'job completed',
  { jobId: v },
]);
H('amount in wei', '4500000000000000', (v) => ['gas paid', { feeWei: v }]);
H('similarity score', '0.4532015112830366', (v) => [`Top match score ${v}`]);
H('list of row IDs', '4102 4103 4107 4111', (v) => [`Retrying rows ${v}`]);

module.exports = { secrets, harmless };
