// Apollo's recipe is run in ../requests/, and ../endings/ runs the shutdown recipe in more ways.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { readdirSync, readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');
const { it } = require('node:test');
const { startRedis } = require('../requests/databases');
const { RECIPES, createProject, parseLines } = require('./project');

const messagesIn = (log) => parseLines(log).map(({ message }) => message);
const pick = (line, ...names) => Object.fromEntries(names.map((name) => [name, line[name]]));

it('each recipe is named by a test', () => {
  const tests = readFileSync(__filename, 'utf8');
  assert.deepEqual(
    Object.keys(RECIPES).filter((name) => !tests.includes(name)),
    [],
  );
});

it('access-log.mjs writes the text that morgan does', async (t) => {
  const project = createProject(t, {
    'morgan.mjs': `import express from 'express';
      import morgan from 'morgan';
      express()
        .use(morgan('tiny', { skip: (req) => req.path === '/health' }))
        .get(['/orders', '/health'], (req, res) => res.json([]))
        .listen(3000);`,
  });
  const printed = {};
  for (const file of ['morgan.mjs', 'access-log.mjs']) {
    const server = await project.serve(file);
    for (const path of ['/orders', '/health', '/missing']) await server.ask(path, 'a');
    printed[file] = (await server.stop()).stdout;
  }
  const withoutTimes = (log) => log.replace(/[\d.]+ ms/g, 'ms');
  assert.match(printed['morgan.mjs'], /^GET \/orders 200 2 - /);
  assert.equal(withoutTimes(project.read('access.log')), withoutTimes(printed['morgan.mjs']));
});

it('rotate.mjs starts a new file at its size, and loses no line', async (t) => {
  const project = createProject(t, {
    'main.mjs': `import './rotate.mjs';
      import { configure, log } from 'winston-scope';
      configure({ output: false });
      for (let n = 0; n < 400; n++) log.info('row', { text: '.'.repeat(60_000) });
      await log.close({ timeoutMs: 60_000 });`,
  });
  const { stderr } = await project.run(['main.mjs']);
  const files = readdirSync(join(project.folder, 'logs')).filter((name) => /^app-/.test(name));
  const lines = files.flatMap((name) => parseLines(project.read(`logs/${name}`)));
  assert.deepEqual(
    { stderr, hasRotated: files.length > 1, lines: lines.length },
    { stderr: '', hasRotated: true, lines: 400 },
  );
});

it('reopen.mjs opens a new file at SIGHUP', async (t) => {
  const project = createProject(t, {
    'main.mjs': `import './reopen.mjs';
      import { renameSync } from 'node:fs';
      import { log } from 'winston-scope';
      log.info('before');
      renameSync('app.log', 'app.log.1');
      const alive = setInterval(() => {}, 1000);
      process.on('SIGHUP', () => {
        log.info('after');
        clearInterval(alive);
      });
      process.kill(process.pid, 'SIGHUP');`,
  });
  await project.run(['main.mjs']);
  assert.deepEqual(
    { moved: messagesIn(project.read('app.log.1')), new: messagesIn(project.read('app.log')) },
    { moved: ['before'], new: ['after'] },
  );
});

it('split.mjs gives each file its own lines', async (t) => {
  const project = createProject(t, {
    'main.mjs': `import './split.mjs';
      import { createServer } from 'node:http';
      import { log } from 'winston-scope';
      import { requestContext } from 'winston-scope/http';
      createServer(requestContext((req, res) => {
        log.info('fine');
        log.error('bad');
        res.end();
      })).listen(3000);`,
  });
  const server = await project.serve('main.mjs');
  await server.ask('/', 'a');
  const { stdout } = await server.stop();
  const [access, app, errors] = ['access', 'app', 'errors'].map((name) =>
    messagesIn(project.read(`${name}.log`)),
  );
  assert.deepEqual(
    { stdout, access, app, errors },
    { stdout: '', access: ['request completed'], app: ['fine', 'bad'], errors: ['bad'] },
  );
});

it('worker.mjs logs with the IDs of the request to producer.mjs', async (t) => {
  const project = createProject(t);
  const redis = await startRedis();
  t.after(redis.stop);
  const env = { REDIS_PORT: redis.address.port };
  const worker = project.start(['worker.mjs'], env);
  const producer = await project.serve('producer.mjs', env);
  await Promise.all(
    ['7', '13'].map((order) => producer.ask(`/orders/${order}/receipt`, `r${order}`, 'POST')),
  );
  const lines = await worker.lines(4);
  const seen = {};
  for (const request of await producer.lines(2))
    seen[request.request_id] = lines
      .filter((line) => line.request_id === request.request_id)
      .filter((line) => line.trace_id === request.trace_id)
      .map((line) => `${line.message}: ${line.order_id ?? line.error?.message ?? line.name}`);
  assert.deepEqual(seen, {
    r7: ['sending receipt: 7', 'job completed: send receipt'],
    r13: ['sending receipt: 13', 'job failed: mailbox is full'],
  });
});

it('mask-emails.mjs masks an email in a message and in a field', async (t) => {
  const [line] = parseLines((await createProject(t).run(['mask-emails.mjs'])).stdout);
  assert.deepEqual(pick(line, 'message', 'user'), {
    message: 'invited [REDACTED]',
    user: { email: '[REDACTED]' },
  });
});

it('hash-emails.mjs gives one email one hash, also beside the pattern', async (t) => {
  const [patterns] = /patterns: \[.*\]/.exec(RECIPES['mask-emails.mjs']);
  const project = createProject(t, {
    'both.mjs': `${RECIPES['hash-emails.mjs'].replace('replace:', () => `${patterns}, replace:`)}
      log.info('wrote to ada@example.com', { contactEmail: 'ada@example.com' });`,
  });
  const linesOf = async (file) =>
    parseLines((await project.run([file], { LOG_HASH_KEY: 'test' })).stdout);
  const [{ user }] = await linesOf('hash-emails.mjs');
  assert.match(user.email, /^[\da-f]{16}$/);
  const [, line] = await linesOf('both.mjs');
  assert.deepEqual(pick(line, 'message', 'contactEmail'), {
    message: 'wrote to [REDACTED]',
    contactEmail: user.email,
  });
});

it('shutdown.mjs lets a request finish, and waits for a transport', async (t) => {
  const project = createProject(t, {
    'main.mjs': `import express from 'express';
      import { transports } from 'winston';
      import { log } from 'winston-scope';
      import { requestContext } from 'winston-scope/express';
      import { shutDownOnSignal } from './shutdown.mjs';
      log.add(new transports.File({ filename: 'app.log' }));
      const app = express().use(requestContext(), (req, res) => {
        process.once('SIGTERM', () => setTimeout(() => res.end(), 50));
        process.kill(process.pid, 'SIGTERM');
      });
      shutDownOnSignal(app.listen(3000));`,
  });
  const server = await project.serve('main.mjs');
  const status = await server.ask('/', 'a');
  const { code } = await server.ended;
  assert.deepEqual(
    { status, code, file: messagesIn(project.read('app.log')) },
    { status: 200, code: 0, file: ['request completed'] },
  );
});

it('orders.test.mjs passes, and prints no line', async (t) => {
  const { code, stdout } = await createProject(t).run(['--test-reporter=tap', 'orders.test.mjs']);
  assert.equal(code, 0);
  assert.match(stdout, /^# pass 1$/m);
  assert.doesNotMatch(stdout, /charging card/);
});

it('trpc.mjs names each procedure, and fails a batch in which one throws', async (t) => {
  const server = await createProject(t).serve('trpc.mjs');
  await server.ask('/trpc/orders,stock?batch=1', 'batch');
  await server.ask('/trpc/missing', 'missing');
  const [line, ...summaries] = parseLines((await server.stop()).stdout);
  assert.deepEqual(pick(line, 'request_id', 'procedure'), {
    request_id: 'batch',
    procedure: 'orders',
  });
  assert.deepEqual(
    summaries.map((summary) => ({
      ...pick(summary, 'status_code', 'outcome'),
      error: summary.error?.message,
      handled: summary.errors?.[0].code,
    })),
    [
      { status_code: 207, outcome: 'error', error: 'warehouse is down', handled: undefined },
      { status_code: 404, outcome: 'ok', error: undefined, handled: 'NOT_FOUND' },
    ],
  );
});

it('webhook.mjs posts each error, and counts a refused one as dropped', async (t) => {
  const received = [];
  const webhook = createServer(async (req, res) => {
    const { message } = JSON.parse(await text(req));
    received.push(message);
    res.writeHead(message === 'refused' ? 503 : 204).end();
  }).listen(0, '127.0.0.1');
  t.after(() => webhook.close());
  await once(webhook, 'listening');
  const project = createProject(t, {
    'main.mjs': `import './webhook.mjs';
      import { configure, log } from 'winston-scope';
      configure({ output: false });
      log.info('below its level');
      log.error('refused');
      log.error('taken');
      console.log(JSON.stringify((await log.close()).destinations[0]));
      process.exit();`,
  });
  const { stdout, stderr } = await project.run(['main.mjs'], {
    WEBHOOK_URL: `http://127.0.0.1:${webhook.address().port}`,
  });
  assert.deepEqual(received.sort(), ['refused', 'taken']);
  assert.deepEqual(pick(JSON.parse(stdout), 'written', 'pending', 'dropped'), {
    written: 1,
    pending: 0,
    dropped: 1,
  });
  assert.match(stderr, /The webhook answered 503/);
});

it('under Nuxt, server/plugins/logging.js gives server/api/orders/[id].js its IDs', async (t) => {
  const project = createProject(t, {
    'nuxt.config.js': 'export default { telemetry: false, sourcemap: false };',
    'app/app.vue': '<template><p>Shop</p></template>',
  });
  const nuxt = join(__dirname, 'node_modules/nuxt/bin/nuxt.mjs');
  const build = await project.run([nuxt, 'build'], { NUXT_TELEMETRY_DISABLED: '1' });
  assert.equal(build.code, 0, build.stderr);

  const server = await project.serve('.output/server/index.mjs');
  await server.ask('/api/orders/7', 'good');
  await server.ask('/api/orders/13', 'bad');
  await server.ask('/', 'page');
  const { stdout, stderr } = await server.stop();
  assert.deepEqual(
    parseLines(stdout).map((line) =>
      [line.request_id, line.message, line.order_id, line.route, line.error?.message]
        .filter(Boolean)
        .join(', '),
    ),
    [
      'good, loading order, 7',
      'good, request completed, 7',
      'bad, loading order, 13',
      'bad, request failed, 13, database is down',
      'page, request completed',
    ],
  );
  assert.match(stderr, /database is down/);
});
