// This corpus is model-written and model-labelled. Every value is made up (card numbers are the
// networks' public test numbers). It was written without seeing the logger's rules.
// Domains: CI, Kubernetes, cloud, data pipelines, job workers, LLM apps, HTTP clients, IoT, media.
// Each entry is [name, args, needle]; args are the arguments of log.info(...).
'use strict';
const { createHash } = require('node:crypto');

const join = (...parts) => parts.join('');
// Made-up random-looking values, the same on every load.
let counter = 0;
const bytes = (n) =>
  createHash('shake256', { outputLength: n }).update(`fourth:${counter++}`).digest();
const from = (abc) => (n) => Array.from(bytes(n), (b) => abc[b % abc.length]).join('');
const alnum = from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789');
const lower = from('abcdefghijklmnopqrstuvwxyz0123456789');
const base32 = from('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567');
const hex = from('0123456789abcdef');
const uuid = () => `${hex(8)}-${hex(4)}-4${hex(3)}-9${hex(3)}-${hex(12)}`;
const b64 = (s) => Buffer.from(s).toString('base64');
const b64url = (o) => Buffer.from(JSON.stringify(o)).toString('base64url');
const jwt = (claims, sig) =>
  join(b64url({ alg: 'RS256', kid: 'k1' }), '.', b64url(claims), '.', sig);
const pem = (kind, line) =>
  join(
    '-----BEGIN ',
    kind,
    'PRIVATE',
    ' KEY-----\n',
    alnum(64),
    '\n',
    line,
    '\n-----END ',
    kind,
    'PRIVATE',
    ' KEY-----\n',
  );
const err = (message, props) => {
  const e = Object.assign(new Error(message), props);
  e.stack = `${e.name}: ${message}\n    at run (/opt/worker/lib/run.js:88:9)`;
  return e;
};
// build receives the needle and returns the arguments.
const row = (name, needle, build) => [name, build(needle), needle];

const secrets = [
  // CI and build tools
  row('github token in clone url', alnum(36), (v) => [
    `git clone https://x-access-token:${join('gh', 's_', v)}@git.example.com/acme/api.git`,
  ]),
  row('github pat in step env', alnum(36), (v) => [
    'step environment',
    { env: { CI: 'true', GH_PAT: join('gh', 'p_', v) } },
  ]),
  row('fine-grained pat in sentence', alnum(59), (v) => [
    `rate limit reached for ${join('github', '_pat_', '11', alnum(20), '_', v)}`,
  ]),
  row('token scheme authorization', hex(40), (v) => [
    'octokit request',
    { request: { headers: { authorization: `token ${v}` } } },
  ]),
  row('gitlab private-token curl', alnum(20), (v) => [
    `$ curl --header "PRIVATE-TOKEN: ${join('gl', 'pat-', v)}" https://gitlab.example.com/api/v4/projects`,
  ]),
  row('runner registration flag', alnum(24), (v) => [
    `gitlab-runner register --non-interactive --registration-token ${v} --executor docker`,
  ]),
  row('npmrc auth token', alnum(36), (v) => [
    'wrote .npmrc',
    { contents: `//registry.example.com/:_authToken=${join('np', 'm_', v)}` },
  ]),
  row('pypi upload token', alnum(70), (v) => [
    `twine upload -u __token__ -p ${join('py', 'pi-', 'AgEIcHlwaS5vcmc', v)} dist/*`,
  ]),
  row('pip index url', 'Wh33lhouse90', (v) => [
    'build output',
    { line: join('Looking in indexes: https://builder:', v, '@pkgs.example.com/simple') },
  ]),
  row('docker login short flag', 'Harb0r-Push-71', (v) => [
    `+ docker login -u ci -p ${v} registry.example.com`,
  ]),
  row('docker config auth', b64('robot:Layer-cake-2288'), (v) => [
    'registry config',
    { auths: { 'registry.example.com': { auth: v } } },
  ]),
  row('docker build arg', alnum(28), (v) => [
    `docker build --build-arg ARTIFACTORY_TOKEN=${v} -t api:dev .`,
  ]),
  row('sonar token property', hex(40), (v) => [
    'spawning',
    { cmd: 'sonar-scanner', args: ['-Dsonar.projectKey=api', `-Dsonar.token=${v}`] },
  ]),
  row('argv password pair', 'Fly-w4y-North', (v) => [
    'running migration tool',
    { argv: ['liquibase', '--username', 'deploy', '--password', v, 'update'] },
  ]),
  row('keytool storepass', 'andr0idRel3ase', (v) => [
    'signing failed',
    err(`Command failed: keytool -list -keystore release.jks -storepass ${v}`),
  ]),
  row('shell export', uuid(), (v) => [`+ export CODECOV_TOKEN=${v}`]),
  row('curl user flag', hex(34), (v) => [
    `curl -X POST -u jenkins:${v} https://ci.example.com/job/deploy/build`,
  ]),
  row('sshpass command', 'Bast1on.Hop', (v) => [
    'remote step',
    { command: `sshpass -p ${v} ssh deploy@edge-3 uptime` },
  ]),
  row('openssh deploy key', alnum(64), (v) => [`loaded deploy key:\n${pem('OPENSSH ', v)}`]),
  row('repo hook secret', hex(40), (v) => [
    'hook created',
    { config: { url: 'https://ci.example.com/hook', content_type: 'json', secret: v } },
  ]),
  row('maven settings password', 'N3xus-Rel-404', (v) => [
    'effective settings',
    { xml: `<server><id>releases</id><username>mvn</username><password>${v}</password></server>` },
  ]),
  row('netrc line', alnum(26), (v) => [
    `appending to .netrc: machine pkgs.example.com login ci password ${v}`,
  ]),
  row('dotenv dump', 'tr0mbone-Alley', (v) => [
    'env file rendered',
    { text: `NODE_ENV=production\nDB_PASS=${v}\nWORKERS=4` },
  ]),
  row('terraform variable', 'Aur0ra-Root-55', (v) => [
    `terraform apply -auto-approve -var 'master_password=${v}'`,
  ]),
  row('ansible become pass', 'sud0-Make-Lunch', (v) => [
    'host vars',
    { ansible_user: 'ops', ansible_become_pass: v },
  ]),
  // Kubernetes and cloud
  row('secret manifest data', b64('Operator-made-pw-9'), (v) => [
    'applying object',
    { kind: 'Secret', metadata: { name: 'pg-app' }, data: { password: v } },
  ]),
  row('secret manifest with ordinary key', b64('amqp://jobs:Hop5c0tch@mq/prod1'), (v) => [
    'reconciled',
    { apiVersion: 'v1', kind: 'Secret', data: { BROKER: v } },
  ]),
  row('secret tls.key', b64(pem('EC ', alnum(40))).slice(0, 160), (v) => [
    'certificate stored',
    { type: 'kubernetes.io/tls', data: { 'tls.key': v } },
  ]),
  row('container env name-value', 'P0dSpec-cache-17', (v) => [
    'deployment patched',
    {
      env: [
        { name: 'LOG_LEVEL', value: 'debug' },
        { name: 'REDIS_PASSWORD', value: v },
      ],
    },
  ]),
  row('docker inspect env list', 'r00t-Minio-Store', (v) => [
    'container created',
    { Config: { Env: ['TZ=UTC', `MINIO_ROOT_PASSWORD=${v}`] } },
  ]),
  row('service account token flag', alnum(86), (v) => [
    `kubectl --token=${jwt({ sub: 'system:serviceaccount:ops:deployer' }, v)} get pods`,
  ]),
  row('kubeconfig client key', alnum(120), (v) => [
    'kubeconfig user',
    { user: { 'client-key-data': join('LS0tLS1C', 'RUdJTi', v) } },
  ]),
  row('kubeadm join token', lower(16), (v) => [
    `kubeadm join cp.example.internal:6443 --token ${lower(6)}.${v}`,
  ]),
  row('helm set value', 'Dashb0ards4all', (v) => [
    `helm upgrade grafana ./chart --set adminPassword=${v} --wait`,
  ]),
  row('from-literal', alnum(30), (v) => [
    `kubectl create secret generic geo --from-literal=api-key=${v}`,
  ]),
  row('yaml values text', 'bunny-Burrow-86', (v) => [
    'rendered values',
    { yaml: `rabbitmq:\n  auth:\n    username: app\n    password: ${v}\n` },
  ]),
  row('vault token in sentence', alnum(90), (v) => [`renewing lease with ${join('hv', 's.', v)}`]),
  row('vault approle secret id', uuid(), (v) => [
    'approle login',
    { role_id: 'billing-worker', secret_id: v },
  ]),
  row('vault unseal key', alnum(44), (v) => [`Unseal Key 1: ${v}`]),
  row('consul token header', uuid(), (v) => ['kv read', { headers: { 'X-Consul-Token': v } }]),
  row('aws secret access key', `${alnum(18)}/${alnum(21)}`, (v) => [
    's3 client config',
    {
      region: 'eu-west-1',
      credentials: { accessKeyId: join('AK', 'IA', base32(16)), secretAccessKey: v },
    },
  ]),
  row('sts session token', alnum(180), (v) => [
    'role assumed',
    { Expiration: '2030-01-01T00:00:00Z', SessionToken: join('IQoJ', 'b3Jp', v) },
  ]),
  row('aws credentials file', alnum(40), (v) => [
    `profile contents: [ci] ${join('aws_secret', '_access_key')} = ${v}`,
  ]),
  row('presigned url signature', hex(64), (v) => [
    'artifact ready',
    { url: `https://builds.s3.example.com/a.tgz?X-Amz-Expires=900&X-Amz-Signature=${v}` },
  ]),
  row('secrets manager response', 'Rotated-Lynx-5051', (v) => [
    'GetSecretValue ok',
    { Name: 'prod/etl', SecretString: v },
  ]),
  row('ssm secure string', alnum(28), (v) => [
    'parameter read',
    { Parameter: { Name: '/prod/feed/licence', Type: 'SecureString', Value: v } },
  ]),
  row('azure storage account key', alnum(86), (v) => [
    `blob client: DefaultEndpointsProtocol=https;AccountName=lake;${join('Account', 'Key=')}${v}==`,
  ]),
  row('azure sas signature', alnum(43), (v) => [
    'copy failed',
    err(`403 for https://lake.blob.example.net/raw/x.csv?sv=2022-11-02&sp=r&sig=${v}%3D`),
  ]),
  row('gcp service account json', alnum(64), (v) => [
    'loaded key file',
    { type: 'service_account', project_id: 'etl-prod', private_key: pem('', v) },
  ]),
  row('digitalocean token', hex(64), (v) => [
    'dns provider %s ready, using %s',
    'do',
    join('do', 'p_v1_', v),
  ]),
  row('cloudflare auth key header', hex(37), (v) => [
    'purging cache',
    { headers: { 'X-Auth-Email': 'ops@example.com', 'X-Auth-Key': v } },
  ]),
  row('tailscale auth key', alnum(32), (v) => [
    `tailscale up --authkey=${join('ts', 'key-auth-', alnum(12), '-', v)}`,
  ]),
  row('wireguard private key', alnum(43), (v) => [
    'tunnel config',
    { conf: `[Interface]\nPrivateKey = ${v}=\nListenPort = 51820` },
  ]),
  row('datadog key header', hex(32), (v) => ['flushing metrics', { headers: { 'DD-API-KEY': v } }]),
  row('splunk hec authorization', uuid(), (v) => [
    `forwarder retry with Authorization: Splunk ${v}`,
  ]),
  row('grafana service token', alnum(32), (v) => [
    'datasource sync',
    { as: join('gl', 'sa_', v, '_', hex(8)) },
  ]),
  row('pager integration key', hex(32), (v) => [
    'alert receiver loaded',
    { receiver: 'pagerduty', integrationKey: v },
  ]),
  // Pipelines and workers
  row('kafka sasl password', alnum(40), (v) => [
    'consumer config',
    { 'bootstrap.servers': 'kafka:9093', 'sasl.password': v },
  ]),
  row('jaas config', 'Str3am-Gate-12', (v) => [
    'connector config',
    { 'sasl.jaas.config': `PlainLoginModule required username="connect" password="${v}";` },
  ]),
  row('schema registry user info', alnum(36), (v) => [
    'registry client',
    { 'basic.auth.user.info': `srclient:${v}` },
  ]),
  row('jdbc url password', 'Wareh0use77', (v) => [
    `reading jdbc:postgresql://dw.example.internal/facts?user=spark&password=${v}&ssl=true`,
  ]),
  row('oracle thin url', 'Tig3rLily', (v) => [
    'source unreachable',
    { url: join('jdbc:oracle:thin:etl/', v, '@ora.example.internal:1521/ERP') },
  ]),
  row('odbc pwd', 'Fl4keSnow!', (v) => [
    'extract failed',
    err(`cannot open DSN=warehouse;UID=loader;PWD=${v};`),
  ]),
  row('libpq keywords', 'Repl1ca-Slot', (v) => [
    `subscription conninfo: host=pg1 user=replicator password=${v} dbname=events`,
  ]),
  row('pgpassword prefix', 'dumpTruck_808', (v) => [
    'backup job',
    { cmd: `PGPASSWORD=${v} pg_dump -h pg1 events` },
  ]),
  row('mysqldump attached flag', 'N1ghtlyDump', (v) => [
    'backup failed',
    err(`Command failed: mysqldump -u backup -p${v} metrics`),
  ]),
  row('identified by', 'Cdc-Reader-31', (v) => [
    `bootstrap: CREATE USER 'debezium'@'%' IDENTIFIED BY '${v}'`,
  ]),
  row('copy into with credentials', alnum(40), (v) => [
    'warehouse load',
    { statement: `COPY INTO raw.events FROM 's3://lake/e/' CREDENTIALS=(AWS_SECRET_KEY='${v}')` },
  ]),
  row('spark s3a conf', alnum(40), (v) => [
    `spark-submit --conf spark.hadoop.fs.s3a.secret.key=${v} job.py`,
  ]),
  row('databricks token', hex(32), (v) => [`cluster api refused ${join('da', 'pi', v)}`]),
  row('airflow fernet key', alnum(43), (v) => [
    'scheduler env',
    { AIRFLOW__CORE__FERNET_KEY: `${v}=` },
  ]),
  row('python dict from subprocess', 'Pand4s-Frame', (v) => [
    'child stderr',
    { line: `connect kwargs: {'host': 'ch1', 'user': 'etl', 'password': '${v}'}` },
  ]),
  row('amqp url', 'Qu3ueUp2', (v) => [
    'broker reconnecting to %s',
    join('amqps://worker:', v, '@mq.example.internal/jobs'),
  ]),
  row('service bus shared key', alnum(43), (v) => [
    'queue client',
    {
      conn: `Endpoint=sb://jobs.example.net/;SharedAccessKeyName=send;${join('SharedAccess', 'Key=')}${v}=`,
    },
  ]),
  row('redis auth command on error', 'bull-Pen-6604', (v) => [
    'queue connection error',
    err('WRONGPASS invalid username-password pair', { command: { name: 'auth', args: [v] } }),
  ]),
  row('job data access token', alnum(44), (v) => [
    'job failed',
    { job: { id: '7718', name: 'sync-crm', data: { accountId: 12, accessToken: v } } },
  ]),
  row('elastic apikey authorization', alnum(60), (v) => [
    'bulk index',
    { meta: { headers: { Authorization: `ApiKey ${v}` } } },
  ]),
  row('archive password', 'Zip-It-Good-4', (v) => [
    'export packaged',
    { file: 'payroll.zip', zipPassword: v },
  ]),
  row('card in rejected csv row', '4000000000000077', (v) => [
    'row rejected',
    { line: 311, raw: `8812,Jo Park,${v},12/29,VISA` },
  ]),
  row('card in dead letter', '5454545454545454', (v) => [
    'dead-lettered',
    { value: JSON.stringify({ event: 'renewal', creditCard: v }) },
  ]),
  row('card in cast error', '6011000990139424', (v) => [
    'load failed',
    err(`value "${v}" is out of range for type integer in column card_no`),
  ]),
  // LLM apps
  row('openai project key in error', alnum(100), (v) => [
    'completion failed',
    err(`Incorrect API key provided: ${join('sk', '-proj-', v)}`, { status: 401 }),
  ]),
  row('anthropic key header', alnum(93), (v) => [
    'model request',
    { headers: { 'x-api-key': join('sk', '-ant-', 'api03-', v, 'AA') } },
  ]),
  row('azure openai key header', hex(32), (v) => [
    'embedding request',
    { deployment: 'embed-large', headers: { 'api-key': v } },
  ]),
  row('hugging face token', alnum(34), (v) => [`downloading weights as ${join('h', 'f_', v)}`]),
  row('groq key in provider list', alnum(52), (v) => [
    'router providers',
    { providers: [{ name: 'groq', key: join('gs', 'k_', v) }] },
  ]),
  row('langchain constructor option', alnum(48), (v) => [
    'chain built with %o',
    { temperature: 0, openAIApiKey: join('sk', '-', v) },
  ]),
  row('vector store key', uuid(), (v) => ['vector store', { index: 'docs', PINECONE_API_KEY: v }]),
  row('tool call arguments', 'Ag3nt-Sandbox-8', (v) => [
    'tool call',
    { function: { name: 'connect_db', arguments: JSON.stringify({ host: 'db', password: v }) } },
  ]),
  row('key pasted into prompt', alnum(32), (v) => [
    'user turn',
    { messages: [{ role: 'user', content: `why does this fail? const apiKey = "${v}";` }] },
  ]),
  row('card pasted into prompt', '4917 6100 0000 0000', (v) => [
    'assistant input',
    { prompt: `Book it with my Visa ${v} please` },
  ]),
  row('mcp server env', alnum(44), (v) => [
    'starting mcp server',
    { command: 'notes-mcp', env: { NOTION_TOKEN: join('nt', 'n_', v) } },
  ]),
  // HTTP clients
  row('axios error config header', alnum(40), (v) => [
    'upstream error',
    err('Request failed with status code 502', {
      config: { method: 'get', headers: { Authorization: `Bearer ${v}` } },
    }),
  ]),
  row('axios raw request head', alnum(40), (v) => [
    'socket hang up',
    {
      request: {
        _header: `GET /v2/items HTTP/1.1\r\nHost: api.example.com\r\nAuthorization: Bearer ${v}\r\n\r\n`,
      },
    },
  ]),
  row('raw headers array', alnum(32), (v) => [
    'proxying',
    { rawHeaders: ['Host', 'api.example.com', 'X-Auth-Token', v] },
  ]),
  row('header tuples', alnum(32), (v) => [
    'fetch init',
    {
      headers: [
        ['accept', 'application/json'],
        ['x-api-key', v],
      ],
    },
  ]),
  row('node auth option', 'Scrape-M3-Now', (v) => [
    'http.request options',
    { hostname: 'metrics.example.com', auth: `prom:${v}` },
  ]),
  row('proxy url', 'Squ1dInk', (v) => [
    'agent configured',
    { HTTPS_PROXY: join('http://crawler:', v, '@proxy.example.com:3128') },
  ]),
  row('proxy authorization', b64('egress:Tunnel-vision-404'), (v) => [
    'CONNECT',
    { headers: { 'proxy-authorization': `Basic ${v}` } },
  ]),
  row('apikey query parameter', alnum(16), (v) => [
    `GET https://quotes.example.com/query?symbol=IBM&apikey=${v} 429`,
  ]),
  row('encoded nested url token', alnum(30), (v) => [
    'following redirect',
    { location: `/go?next=https%3A%2F%2Fapi.example.com%2Fexport%3Faccess_token%3D${v}` },
  ]),
  row('inspected options', 'Insp3ct-Gadget', (v) => [
    `client options { retries: 3, clientSecret: '${v}', timeout: 5000 }`,
  ]),
  // Devices, media, games
  row('mqtt password', 'Therm0stat-19', (v) => [
    'mqtt connect',
    { clientId: 'hvac-12', username: 'fleet', password: v },
  ]),
  row('wifi psk', 'garden-shed-router-5', (v) => [
    'provisioning device',
    { ssid: 'Plant-2', psk: v },
  ]),
  row('lorawan app key', hex(32).toUpperCase(), (v) => [
    'device joined',
    { devEui: '70B3D57ED0051A2C', appKey: v },
  ]),
  row('camera rtsp url', 'Cam3raDock', (v) => [
    join('ffmpeg -i rtsp://admin:', v, '@cam7.example.internal/stream1 -c copy out.mp4'),
  ]),
  row('stream key', alnum(30), (v) => [
    'broadcast starting',
    { channel: 'speedruns', streamKey: join('li', 've_', '48210_', v) },
  ]),
  row('snmp community', 'n0c-Readwrite', (v) => [
    'polling switch',
    { host: 'sw-4', snmpCommunity: v },
  ]),
  row('rcon password', 'creeper-Aw-man7', (v) => [
    `server.properties: max-players=40 rcon.password=${v}`,
  ]),
];

const harmless = [
  // CI and build tools
  row('commit sha', hex(40), (v) => [`checked out ${v}`]),
  row('branch about tokens', 'fix/token-refresh-race', (v) => ['build queued', { branch: v }]),
  row('commit subject', 'stop logging the password on retry', (v) => [
    'push received',
    { subject: `auth: ${v}` },
  ]),
  row('ci cache key', `Linux-node20-${hex(32)}`, (v) => [`Cache restored from key: ${v}`]),
  row('npm integrity', `sha512-${alnum(86)}==`, (v) => ['tarball verified', { integrity: v }]),
  row('package named token', 'jsonwebtoken@9.0.2', (v) => [`added ${v}`]),
  row('dependency version under token name', '^4.0.17', (v) => [
    'lockfile diff',
    { dependencies: { 'js-tokens': v } },
  ]),
  row('workflow secret reference', '${{ secrets.NPM_TOKEN }}', (v) => [
    'step parsed',
    { env: { NODE_AUTH_TOKEN: v } },
  ]),
  row('unexpanded variable', '$DEPLOY_TOKEN', (v) => [`script: ./release.sh --token ${v}`]),
  row('required secret names', 'SLACK_SIGNING_SECRET', (v) => [
    'preflight failed',
    { missingSecrets: [v, 'SENTRY_DSN'] },
  ]),
  row('unset variable sentence', 'is not set, skipping publish', (v) => [`GITHUB_TOKEN ${v}`]),
  row('password-stdin flag', 'ghcr.example.com', (v) => [
    `docker login -u bot --password-stdin ${v}`,
  ]),
  row('docker port flag', '8080:3000', (v) => [`docker run -p ${v} web:latest`]),
  row('mkdir flag', '/var/cache/turbo', (v) => [`+ mkdir -p ${v}`]),
  row('working directory env', '/home/runner/work/api', (v) => [
    'shell env',
    { env: { SHELL: '/bin/bash', PWD: v } },
  ]),
  row('ssh agent socket', '/tmp/ssh-Xk2/agent.411', (v) => ['agent found', { SSH_AUTH_SOCK: v }]),
  row('test tally', 'pass=1284', (v) => [`suite finished ${v} fail=2 skip=9`]),
  row('passing test title', 'rejects an expired reset token', (v) => [`PASS: ${v}`]),
  row('spec path', 'src/auth/password.spec.ts:42:7', (v) => ['assertion failed', { at: v }]),
  row('scanner rule id', 'generic-api-key', (v) => [
    'secret scan finding',
    { ruleId: v, file: 'docs/setup.md' },
  ]),
  row('ssh fingerprint', `SHA256:${alnum(43)}`, (v) => [`Host key fingerprint is ${v}`]),
  row('ssh public key', join('AAAAC3NzaC1lZDI1NTE5AAAAI', alnum(43)), (v) => [
    'deploy key added',
    { publicKey: `ssh-ed25519 ${v}` },
  ]),
  row('gpg key id', hex(16).toUpperCase(), (v) => ['tag verified', { signingKeyId: v }]),
  row('jira issue key', 'PLAT-4821', (v) => ['release note linked', { issue: { key: v } }]),
  row('scp-style remote', 'git@git.example.com:acme/infra.git', (v) => [`fetching ${v}`]),
  row('compiler pass', 'dead-code-elimination', (v) => ['optimiser step', { pass: v, ms: 14 }]),
  row('parser token object', 'TemplateLiteral', (v) => [
    'parse error',
    { token: { type: v, line: 12 } },
  ]),
  row('unexpected token sentence', 'in JSON at position 0', (v) => [
    'bad response',
    err(`Unexpected token < ${v}`, { name: 'SyntaxError' }),
  ]),
  row('lexer token after colon', 'RPAREN', (v) => [`filter syntax error, unexpected token: ${v}`]),
  row('design token', 'color.surface.raised', (v) => [
    'theme build warning',
    { token: v, reason: 'deprecated' },
  ]),
  // Kubernetes and cloud
  row('secretName', 'ingress-tls-prod', (v) => [
    'ingress synced',
    { tls: [{ hosts: ['example.com'], secretName: v }] },
  ]),
  row('secretKeyRef name', 'orders-db-app', (v) => [
    'env resolved',
    { name: 'DB_PASSWORD', valueFrom: { secretKeyRef: { name: v, key: 'password' } } },
  ]),
  row('image pull secret', 'regcred-eu', (v) => ['pod spec', { imagePullSecrets: [{ name: v }] }]),
  row('secret not found', 'webhook-server-cert', (v) => [
    'mount failed',
    err(`secret "${v}" not found`),
  ]),
  row('reconciled secret path', 'monitoring/alertmanager-main', (v) => [
    'reconciling',
    { controller: 'secret-sync', secret: v },
  ]),
  row('kubectl created output', 'secret/geo-lookup created', (v) => [
    'kubectl output',
    { stdout: v },
  ]),
  row('secret metadata name', 'sh.helm.release.v1.api.v42', (v) => [
    'watch event',
    { kind: 'Secret', metadata: { name: v } },
  ]),
  row('existingSecret value', 'redis-ha-auth', (v) => [
    `helm upgrade cache ./redis --set auth.existingSecret=${v}`,
  ]),
  row('service account token path', '/var/run/secrets/kubernetes.io/serviceaccount/token', (v) => [
    'in-cluster config',
    { tokenFile: v },
  ]),
  row('password file env', '/run/secrets/pg_pw', (v) => [
    `starting with POSTGRES_PASSWORD_FILE=${v}`,
  ]),
  row('ordinary container env', '--max-old-space-size=3072', (v) => [
    'container env',
    { env: [{ name: 'NODE_OPTIONS', value: v }] },
  ]),
  row('configmap data', 'cluster.local', (v) => [
    'applied',
    { kind: 'ConfigMap', data: { domain: v } },
  ]),
  row('toleration key', 'node.kubernetes.io/not-ready', (v) => [
    'pod evicted',
    { taint: { key: v, effect: 'NoExecute' } },
  ]),
  row('pod name', 'token-service-7d9f8c6b5-x2kqp', (v) => [`pod ${v} OOMKilled`]),
  row('image digest', `sha256:${hex(64)}`, (v) => [
    'image pulled',
    { image: `registry.example.com/auth@${v}` },
  ]),
  row('secret checksum annotation', hex(64), (v) => [
    'rollout triggered',
    { annotations: { 'checksum/secret': v } },
  ]),
  row('resource version', '4829173650', (v) => ['watch resumed', { resourceVersion: v }]),
  row('rbac refusal', 'User system:serviceaccount:ops:sync cannot list resource', (v) => [
    'list failed',
    err(`secrets is forbidden: ${v}`),
  ]),
  row(
    'secrets manager arn',
    'arn:aws:secretsmanager:eu-west-1:111122223333:secret:prod/etl-Ab3xYz',
    (v) => [`rotating ${v}`],
  ),
  row('aws SecretId', 'staging/reports/db', (v) => ['GetSecretValue', { SecretId: v }]),
  row('gcp secret version', 'projects/etl-prod/secrets/feed-login/versions/7', (v) => [
    'accessing',
    { name: v },
  ]),
  row('vault path', 'secret/data/payments/gateway', (v) => ['vault read', { secretPath: v }]),
  row('password manager reference', 'op://infra/grafana/password', (v) => [
    'resolving reference',
    { ref: v },
  ]),
  row('kms key id', uuid(), (v) => ['volume encrypted', { kmsKeyId: v }]),
  row('private key path', '/etc/ssl/private/edge.key', (v) => [
    'tls reloaded',
    { privateKeyPath: v },
  ]),
  row('credentials file env', '/etc/gcp/etl-sa.json', (v) => [
    'adc',
    { GOOGLE_APPLICATION_CREDENTIALS: v },
  ]),
  row('credential provider', 'fromTokenFile', (v) => ['sdk identity', { credentialSource: v }]),
  row('credentials error sentence', 'from any providers', (v) => [
    'sdk error',
    err(`Could not load credentials ${v}`),
  ]),
  row('sts expiry sentence', 'included in the request is expired', (v) => [
    `ExpiredToken: The security token ${v}`,
  ]),
  row('private ip', '10.42.7.193', (v) => ['node ready', { privateIp: v }]),
  row('certificate serial', '04:9f:1c:7e:22:ab:60:d3', (v) => [
    'certificate renewed',
    { serial: v },
  ]),
  row('terraform resource address', 'random_password.db_master', (v) => [
    `${v}: Creation complete after 0s`,
  ]),
  row('terraform hidden value', '(sensitive value)', (v) => [`plan: + password = ${v}`]),
  row('traceparent', `00-${hex(32)}-${hex(16)}-01`, (v) => ['span started', { traceparent: v }]),
  // Pipelines and workers
  row('kafka message key', 'device-88213', (v) => ['produced', { topic: 'telemetry', key: v }]),
  row('kafka offset', '9182736450012', (v) => ['committed offset %s on partition %d', v, 3]),
  row('sasl mechanism', 'SCRAM-SHA-512', (v) => ['broker handshake', { sasl: { mechanism: v } }]),
  row('key converter', 'io.confluent.connect.avro.AvroConverter', (v) => [
    'connector validated',
    { 'key.converter': v },
  ]),
  row('config provider reference', '${file:/opt/conf/db.properties:pw}', (v) => [
    'connector saved',
    { 'database.password': v },
  ]),
  row(
    'kinesis sequence number',
    '49590338271490256608559692538361571095921575989136588898',
    (v) => ['checkpoint', { sequenceNumber: v }],
  ),
  row('partition key', 'tenant-314/2025-02-11', (v) => ['hot shard', { partitionKey: v }]),
  row('routing key', 'user.password.changed', (v) => [
    'published',
    { exchange: 'events', routingKey: v },
  ]),
  row('s3 continuation token', alnum(56), (v) => ['listing continued', { ContinuationToken: v }]),
  row('page token in url', alnum(24), (v) => [
    `GET /bigquery/v2/jobs?maxResults=500&pageToken=${v}`,
  ]),
  row('change stream resume token', `8265${hex(44).toUpperCase()}`, (v) => [
    'stream resumed',
    { resumeToken: { _data: v } },
  ]),
  row('calendar sync token', alnum(28), (v) => ['incremental sync', { nextSyncToken: v }]),
  row('cassandra ring token', '-3074457345618258603', (v) => [
    'repairing range',
    { startToken: v },
  ]),
  row('fencing token', '3400817', (v) => [
    'lock acquired',
    { lock: 'nightly-rollup', fencingToken: Number(v) },
  ]),
  row('client request token', uuid(), (v) => ['stack update requested', { ClientRequestToken: v }]),
  row('nanosecond watermark', '1739271845123456789', (v) => [`watermark advanced to ${v}`]),
  row('microsecond timestamp', '1739271845654321', (v) => [
    'late event',
    { eventTimeMicros: Number(v) },
  ]),
  row('byte count', '5497558138880', (v) => ['scan finished', { bytesProcessed: Number(v) }]),
  row('iceberg snapshot id', '5781947118336215154', (v) => [`committed snapshot ${v}`]),
  row('postgres lsn', '16/B374D848', (v) => ['slot flushed', { lsn: v }]),
  row('parquet path', 's3://lake/auth_events/dt=2025-02-11/part-00017.snappy.parquet', (v) => [
    `wrote ${v}`,
  ]),
  row('masked column list', 'card_number', (v) => [
    'masking policy applied',
    { columns: ['ssn', v, 'password'] },
  ]),
  row('primary key columns', 'event_uuid', (v) => ['merge planned', { primaryKey: [v] }]),
  row('dbt surrogate key', hex(32), (v) => ['uniqueness test failed', { surrogate_key: v }]),
  row('airflow run id', 'scheduled__2025-02-11T02:00:00+00:00', (v) => [
    'dag started',
    { dag: 'rotate_secrets', run_id: v },
  ]),
  row('job name about passwords', 'SendPasswordResetEmail', (v) => [
    'job completed',
    { job: v, attempts: 1 },
  ]),
  row('bull job key', 'bull:token-cleanup:repeat:1739239200000', (v) => [
    'stalled job',
    { jobKey: v },
  ]),
  row('cron expression', '*/15 2-5 * * 1-5', (v) => [
    'schedule registered',
    { name: 'refresh-tokens', cron: v },
  ]),
  row('purged token count', '48213 rows', (v) => [`expired tokens: ${v} deleted`]),
  row('random seed', '20250211777', (v) => ['sampling', { seed: Number(v) }]),
  row('warehouse bind value', 'EMEA-North', (v) => [
    'statement',
    { sqlText: 'select sum(net) from sales where region = ?', binds: [v] },
  ]),
  row('search analyser tokens', 'quick-brown', (v) => ['analyse result', { tokens: [v, 'fox'] }]),
  // LLM apps
  row('prompt token count', '183422', (v) => [
    'usage',
    { usage: { prompt_tokens: Number(v), completion_tokens: 611 } },
  ]),
  row('max tokens', '131072', (v) => ['request sized', { maxTokens: Number(v) }]),
  row('token count in text', 'tokens=52817', (v) => [`turn finished ${v} cost=0.21`]),
  row('rate limit header', '1999412', (v) => [
    'limits',
    { headers: { 'x-ratelimit-remaining-tokens': v } },
  ]),
  row('tokenizer name', 'o200k_base', (v) => ['encoder loaded', { tokenizer: v }]),
  row('end of sequence token', '<|eot_id|>', (v) => ['generation config', { eos_token: v }]),
  row('logprob token', 'Amsterdam', (v) => [
    'top logprobs',
    { logprobs: [{ token: v, logprob: -0.02 }] },
  ]),
  row('time to first token', '412.75ms', (v) => [`time to first token: ${v}`]),
  row('token budget', '250000/day', (v) => ['quota checked', { tokenBudget: v }]),
  row('stop reason', 'max_tokens', (v) => ['reply truncated', { stop_reason: v }]),
  row('context overflow error', 'resulted in 140233 tokens', (v) => [
    'model refused',
    err(`Maximum context length is 128000 tokens. Your messages ${v}.`),
  ]),
  row('completion id', `chatcmpl-${alnum(29)}`, (v) => ['completion', { id: v }]),
  row('tool use id', `toolu_01${alnum(22)}`, (v) => [`running tool call ${v}`]),
  row('model name', 'meta-llama/Llama-3.1-70B-Instruct', (v) => ['model routed', { model: v }]),
  row('sk-prefixed project', 'sk-learn-baseline-classifier-v2', (v) => [
    'experiment logged',
    { run: v },
  ]),
  row('hf-prefixed function', 'hf_hub_download', (v) => [`${v} retrying after timeout`]),
  row('prompt about api keys', 'How do I rotate an API key without downtime?', (v) => [
    'question',
    { prompt: v },
  ]),
  row('key takeaways', 'revenue grew in every region', (v) => [
    'summary',
    { output: `Key takeaway: ${v}` },
  ]),
  row('api key env name', 'MISTRAL_API_KEY', (v) => ['provider skipped', { apiKeyEnv: v }]),
  row('similarity score', '0.4532015112830366', (v) => [`best chunk scored ${v}`]),
  row('agent session label', 'research-run-0217', (v) => ['agent resumed', { sessionName: v }]),
  // HTTP clients
  row('etag', hex(32), (v) => ['not modified', { headers: { etag: `W/"${v}"` } }]),
  row('cloud request id', `${alnum(54)}==`, (v) => [
    'cdn error',
    { headers: { 'x-amz-cf-id': v } },
  ]),
  row('token bucket state', '17.25', (v) => [
    'throttled',
    { tokenBucket: { remaining: v, capacity: 50 } },
  ]),
  row('connection refused', 'ECONNREFUSED 10.8.0.14:8200', (v) => [
    'token fetch failed',
    err(`connect ${v}`),
  ]),
  row('status after token url', '503 Service Unavailable', (v) => [
    `POST https://idp.example.com/token: ${v}`,
  ]),
  row(
    'url with at sign in path',
    'https://cdn.example.com:8443/npm/@acme/ui@2.4.1/index.js',
    (v) => [`fetched ${v}`],
  ),
  row('cache bypass reason', 'no-store directive', (v) => ['proxy cache', { bypass: v }]),
  row('nginx upstream', 'http://auth-backend:9000', (v) => [`config line: proxy_pass ${v};`]),
  row('signature algorithm', 'rsa-pss-sha512', (v) => [
    'request signed',
    { signatureAlgorithm: v },
  ]),
  row('parameter after a key', 'city=Tallinn', (v) => [
    `GET https://weather.example.com/now?api_key=${alnum(20)}&${v}`,
  ]),
  // Devices, media, games
  row('gpio pin', 'GPIO17', (v) => ['relay switched', { pin: v, level: 1 }]),
  row('camera pan angle', '-42.375', (v) => ['ptz moved', { pan: Number(v), tilt: 10 }]),
  row('mac address', 'a4:cf:12:9b:30:e7', (v) => ['sensor online', { mac: v }]),
  row('modem imsi', '310150123456789', (v) => ['modem attached', { imsi: v }]),
  row('meter serial', '5304 1187 2290 6613', (v) => [`reading from meter ${v} accepted`]),
  row('sound card', 'HDA Intel PCH', (v) => ['audio device', { card: v }]),
  row('keyframe interval', 'keyint=240', (v) => [`x264 options: ${v} pass=2`]),
  row('musical key', 'F# minor', (v) => ['track analysed', { key: v, bpm: 122 }]),
  row('steam id', '76561198012345678', (v) => ['player joined', { steamId: v }]),
  row('battle pass tier', 'season-9-premium', (v) => ['reward granted', { battlePass: v }]),
  row('secret level found', 'waterfall-cave', (v) => ['achievement', { secretArea: v }]),
  row('playing card', 'queen-of-spades', (v) => ['move played', { card: v, seat: 2 }]),
  row('firmware checksum', hex(64), (v) => ['ota image verified', { sha256: v }]),
  row('keyboard shortcut', 'Ctrl+Shift+K', (v) => ['binding changed', { hotkey: v }]),
  row('video asset id', alnum(22), (v) => ['transcode finished', { assetId: v }]),
];

module.exports = { secrets, harmless };
