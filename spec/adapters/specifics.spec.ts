import 'reflect-metadata';
import { errorMonitor } from 'node:events';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { PassThrough, Readable } from 'node:stream';
import KoaRouter from '@koa/router';
import { Logger, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import express5 from 'express';
import express4 from 'express4';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { context, job, log } from 'winston-scope';
import { recordErrors, requestContext } from 'winston-scope/express';
import * as forFastify from 'winston-scope/fastify';
import * as forHono from 'winston-scope/hono';
import * as forKoa from 'winston-scope/koa';
import { NestLogger, RequestContextModule } from 'winston-scope/nest';
import { isSummary, watchLog } from '../support/lines';
import { listen, send } from '../support/net';

describe.each([
  ['Express 4', express4],
  ['Express 5', express5],
])('%s', (_name, express) => {
  it('forgets a mount that a request has left, its own too', async () => {
    const { waitFor } = watchLog();
    const app = express()
      .use('/:first', requestContext())
      .use(
        '/:a/:b',
        express.Router().use((_req, _res, next) => next()),
      )
      .use(
        '/users/:user/orders',
        express.Router().get('/:id', (_req, res) => res.end()),
      );
    await send(`${await listen(createServer(app))}/users/1/orders/2`);
    expect((await waitFor(isSummary))[0].route).toBe('/users/:user/orders/:id');
  });

  const other = express === express4 ? express5 : express4;
  const reset = (app) => app.use('/reset/:token', (_req, res) => (log.info('m'), res.end()));
  const first = () => express().use(requestContext());

  it.each([
    ['a router with no application', () => reset(express.Router().use(requestContext()))],
    ['an application of the other major version', () => first().use(reset(other()))],
    [
      'a router of the other major version, behind a function',
      () => first().use((req, res, next) => reset(other.Router())(req, res, next)),
    ],
    [
      'an application in which sendFile passed the request on',
      () => reset(first().use('/:a/:b', (_req, res) => res.sendFile(tmpdir()))),
    ],
  ])('masks a secret in a mount of %s', async (_what, make) => {
    const { waitFor, lines } = watchLog();
    const app = make();
    const server = createServer((req, res) => app(req, res, () => res.end()));
    await send(`${await listen(server)}/reset/s3cr3t`);
    await waitFor(isSummary);
    expect(lines().map(({ path }) => path)).toEqual(['/reset/[REDACTED]', '/reset/[REDACTED]']);
  });

  const answer = (_req, res) => (log.info('m'), res.sendStatus(403));
  const orders = () => express.Router().get('/orders', answer);
  const upperCase = (req, _res, next, token) => ((req.params.token = token.toUpperCase()), next());

  it.each([
    [
      'a callback refuses',
      (app) => app.param('token', answer).use('/t:token', orders()),
      undefined,
    ],
    ['is part of a segment', (app) => app.use('/t:token', orders()), '/t:token/orders'],
    [
      'a callback changes',
      (app) => app.param('token', upperCase).use('/:token', orders()),
      '/:token/orders',
    ],
    ['an expression names', (app) => app.get(/t(?<token>\w+)/, answer), undefined],
  ])('masks a secret parameter that %s', async (_what, mount, route) => {
    const { waitFor, rows } = watchLog();
    await send(`${await listen(createServer(mount(first())))}/ts3cr3t/orders`);
    const [summary] = await waitFor(isSummary);
    expect([summary.status_code, summary.route]).toEqual([403, route]);
    expect(rows.join()).not.toMatch(/s3cr3t/i);
  });

  it('does not go on past a sub-application that took a context for an error', async () => {
    watchLog();
    const guard = other().use(
      (_req, _res, next) => context.run({ tenant: 'acme' }, next),
      (_req, res) => res.sendStatus(401),
    );
    const app = first().use(guard, (_req, res) => res.end());
    // It is 401 once the adapter has met that copy of Express.
    expect([401, 500]).toContain((await send(await listen(createServer(app)))).status);
  });

  it.each([
    ['/users/42/orders/42', '/users/:user/orders/:id', { user: '42', id: '42' }],
    ['/users/users/orders', '/users/:user/orders', { user: 'users' }],
    ['/users/a%20b/orders/1', '/users/:user/orders/:id', { user: 'a b', id: '1' }],
    ['/users/1/other', '/users/:id/other', { id: '1' }],
    ['/', '/', {}],
  ])('gives %s the pattern %s, also after a throw', async (path, route, params) => {
    const { waitFor } = watchLog();
    const fail = () => {
      throw Object.assign(new Error('gone'), { status: 410 });
    };
    const orders = express.Router().get('/', fail).get('/:id', fail);
    const app = express().use(requestContext({ params: true }));
    app
      .use('/users/:user', express().use('/orders', orders))
      .get('/users/:id/other', fail)
      .get('/', fail);
    await send((await listen(createServer(app.use(recordErrors())))) + path);
    const [closing] = await waitFor(isSummary);
    expect([closing.route, closing.route_params]).toEqual([route, params]);
    expect(closing).toMatchObject({
      level: 'warn',
      outcome: 'ok',
      status_code: 410,
      error: { message: 'gone' },
    });
  });

  it.each([
    [
      'the last one that was passed on',
      (_error, _req, _res, next) => next(new Error('second')),
      'second',
    ],
    ['none after a handler has recovered', (_error, _req, _res, next) => next(), undefined],
    [
      'the one that recordErrors got',
      [recordErrors(), (_error, _req, _res, next) => next(new Error('second'))],
      'first',
    ],
  ])('gives the summary as its error %s', async (_which, handlers, message) => {
    const { waitFor } = watchLog();
    const app = express().use(
      requestContext(),
      (_req, _res, next) => next(new Error('first')),
      handlers,
    );
    await send(await listen(createServer(app.use((_req, res) => res.end()))));
    expect((await waitFor(isSummary))[0].error?.message).toBe(message);
  });

  it('has no error on the summary when an error handler answers well', async () => {
    const { waitFor } = watchLog();
    const app = express().use(requestContext(), (_req, _res, next) => next(new Error('no cache')));
    app.use((error, _req, res, next) => (res.headersSent ? next(error) : res.send('fallback')));
    await send(await listen(createServer(app)));
    const [closing] = await waitFor(isSummary);
    expect([closing.outcome, closing.error]).toEqual(['ok', undefined]);
  });

  it('goes on in any context of the request that a middleware opens', async () => {
    watchLog();
    let root;
    const app = express().use(
      requestContext(),
      (_req, _res, next) => ((root = context.current()), context.run({ a: 1 }, () => next())),
      (_req, _res, next) => context.enter(root.child({ b: 2 }), () => next()),
      (_req, res) => res.json(context.current().fields),
    );
    expect(JSON.parse((await send(await listen(createServer(app)))).body).b).toBe(2);
  });

  it("keeps a middleware's child context through the body parser, and masks a body that it rejects", async () => {
    const { waitFor, lines, rows } = watchLog();
    const app = express().use(
      requestContext(),
      (_req, _res, next) => context.run({ tenant: 'acme' }, next),
      express.json(),
    );
    const url = await listen(
      createServer(app.use((_req, res) => (log.info('m'), res.end())).use(recordErrors())),
    );
    const headers = { 'content-type': 'application/json' };
    await send(url, { headers, body: '{}' });
    await send(url, { headers, body: '{"password":"hunter2",' });
    await waitFor(isSummary, 2);
    expect(lines()).toMatchObject([
      { tenant: 'acme' },
      { status_code: 200 },
      { status_code: 400, error: { name: 'SyntaxError' } },
    ]);
    expect(rows.join()).not.toContain('hunter2');
  });
});

it.each([
  ['/i/*token', '/i/s3cret/s3cond', '/i/[REDACTED]/[REDACTED]'],
  ['/d{/:lang}/:token.json', '/d/s3cret.json', '/d/[REDACTED]'],
])('masks the secret of %s in the path', async (pattern, path, masked) => {
  const { waitFor, lines } = watchLog();
  const app = express5().use(requestContext());
  app.get(pattern, (_req, res) => (log.info('m'), res.end()));
  await send((await listen(createServer(app))) + path);
  await waitFor(isSummary);
  expect(lines().map((line) => line.path)).toEqual([masked, masked]);
});

describe('Fastify', () => {
  it('writes request.log through us, and request.id is the request ID', async () => {
    const { waitFor, lines } = watchLog({ level: 'silly' });
    const app = fastify().register(forFastify.requestContext);
    app.get('/', async (request, reply) => {
      request.log.child({ a: 1 }).info({ token: 't' }, 'n=%d', 1);
      context.detach(() => reply.log.trace('anywhere'));
      return request.id;
    });
    const { body } = await app.inject('/');
    await waitFor(isSummary);
    expect(lines()).toMatchObject([
      { message: 'n=1', a: 1, token: '[REDACTED]', request_id: body },
      { level: 'silly', request_id: body },
      { outcome: 'ok', status_code: 200 },
    ]);
  });

  it.each([{}, { loggerInstance: log }, { logger: true }])(
    'writes all of its logger calls, and not its two lines: %#',
    async (options) => {
      const { waitFor, lines } = watchLog();
      const app = fastify(options);
      await app.register(forFastify.requestContext);
      const onResponse = async () => Promise.reject(new Error('late'));
      app.get('/', { logLevel: 'debug', onResponse }, async (request, reply) => {
        reply.log.info({ res: reply }, 'answering');
        request.log
          .child({ a: 1 })
          .debug(request.log.child({ b: 2 }).bindings(), request.log.level);
        return request.id;
      });
      app.get('/quiet', { logLevel: 'silent' }, async (request) => (request.log.error('m'), ''));
      const { body } = await app.inject('/');
      await waitFor((line) => line.message === 'request errored');
      await app.inject('/quiet');
      expect(lines().filter((line) => !isSummary(line))).toMatchObject([
        { message: 'answering', res: { status_code: 200 }, request_id: body },
        { message: 'debug', level: 'debug', a: 1, b: 2, reqId: body },
        { message: 'request errored', err: { message: 'late' }, request_id: body },
      ]);
    },
  );

  it("takes a plug-in's serializers, and passes over a custom level", async () => {
    const { lines } = watchLog();
    const app = fastify({ logger: { level: 'silent', customLevels: { audit: 35 } } });
    const routes = async (inner) =>
      inner.get('/', { logLevel: 'audit' }, async (request) => (request.log.info({ a: 1 }), 'ok'));
    app.register(forFastify.requestContext).register(routes, { logSerializers: { a: () => 'A' } });
    expect([(await app.inject('/')).body, lines()[0].a]).toEqual(['ok', 'A']);
  });

  it("keeps an earlier hook's bindings to its own request", async () => {
    const { lines } = watchLog();
    const app = fastify({ logger: { level: 'silent' } }).addHook('onRequest', async (request) => {
      if (request.url === '/1') request.log.setBindings({ user: 'ada' });
      request.log.info('early');
    });
    await app.register(forFastify.requestContext);
    app.get('/:n', async () => 'ok');
    for (const path of ['/1', '/2']) await app.inject(path);
    const early = lines().filter((line) => line.message === 'early');
    expect(early.map((line) => line.user)).toEqual(['ada', undefined]);
  });

  it('keeps the context in the not-found handler that a pool calls', async () => {
    watchLog();
    const app = fastify().register(forFastify.requestContext);
    app.get('/', (_request, reply) => void context.detach(() => reply.callNotFound()));
    app.setNotFoundHandler(async () => String(context.current().fields.request_id));
    const { body, headers } = await app.inject('/');
    expect(body).toBe(headers['x-request-id']);
  });

  it('takes a context from a hook, and knows that debugOnError wants debug lines', async () => {
    watchLog();
    const app = fastify().register(forFastify.requestContext, { debugOnError: true });
    await app.after();
    app.addHook('preHandler', (_request, _reply, done) => void context.run({ a: 1 }, done));
    app.get('/', (request) => [context.current().fields.a, request.log.isLevelEnabled('debug')]);
    expect((await app.inject('/')).json()).toEqual([1, true]);
  });

  it('writes app.log through us', async () => {
    const { lines } = watchLog();
    const app = fastify().register(forFastify.requestContext);
    await app.register(async (plugin) => plugin.log.warn({ a: 1 }, 'starting')).ready();
    expect(lines()).toMatchObject([{ level: 'warn', message: 'starting', a: 1 }]);
  });

  it('refuses bad options at start-up', async () => {
    await expect(
      fastify().register(forFastify.requestContext, { skp: [] }).ready(),
    ).rejects.toThrow('"skp"');
  });
});

it("Koa's error event has the context", async () => {
  const { waitFor, lines } = watchLog();
  const app = new Koa().use(forKoa.requestContext()).use((ctx) => ctx.throw(503));
  const { id } = await send(await listen(app.on('error', () => log.info('seen')).callback()));
  await waitFor(isSummary);
  expect(lines()).toMatchObject([{ message: 'seen', request_id: id }, { status_code: 503 }]);
  expect(lines()[1]).not.toHaveProperty('errors');
});

it.each([
  ['a context that inherits from it', (ctx) => Object.create(ctx)],
  ['another req', (ctx) => Object.assign(ctx, { req: ctx.req.pipe(new PassThrough()) })],
])("Koa masks a route's secret when a middleware hands the router %s", async (_name, change) => {
  const { waitFor, lines } = watchLog();
  const routes = new KoaRouter()
    .get('/reset/:token', (ctx) => (log.info('m'), (ctx.body = 'ok')))
    .routes();
  const app = new Koa().use(forKoa.requestContext()).use((ctx, next) => routes(change(ctx), next));
  await send(`${await listen(app.callback())}/reset/s3cr3t`);
  await waitFor(isSummary);
  const path = '/reset/[REDACTED]';
  expect(lines()).toMatchObject([{ path }, { path, route: '/reset/:token', status_code: 200 }]);
});

it('Hono makes a unit of app.request(), which has no socket', async () => {
  const { lines } = watchLog();
  const app = new Hono()
    .use(forHono.requestContext(), forHono.requestContext())
    .get('/a/:id', (c) => (log.info('m'), c.text('ok')));
  const id = (await app.request('/a/1')).headers.get('x-request-id');
  expect(lines()).toMatchObject([
    { request_id: id },
    { request_id: id, route: '/a/:id', status_code: 200 },
  ]);
});

it("Nest's own logger writes through NestLogger, also with no HTTP server", async () => {
  const { lines, rows } = watchLog();
  @Module({ imports: [RequestContextModule.forRoot()] })
  class Root {}
  const app = await NestFactory.createApplicationContext(Root, { logger: new NestLogger() });
  expect(lines()[0]).toMatchObject({ logger: 'NestFactory' });
  rows.length = 0;
  const error = new Error('e');
  job('j', () => {
    const logger = new Logger('Orders');
    logger.log('placed', { id: 1 });
    logger.error('failed', error.stack);
    logger.error(error);
  });
  await app.close();
  const shared = { logger: 'Orders', request_id: lines()[3].request_id };
  expect(lines().slice(0, 3)).toMatchObject([
    { ...shared, level: 'info', message: 'placed', id: 1 },
    { ...shared, level: 'error', message: 'failed', stack: error.stack },
    { ...shared, message: 'e', error: { stack: error.stack } },
  ]);
  expect(lines().filter((line) => line.args)).toEqual([]);
});

it('Nest takes its options from an async factory with dependencies', async () => {
  const { waitFor } = watchLog();
  @Module({ providers: [{ provide: 'HEADER', useValue: 'x-own-id' }], exports: ['HEADER'] })
  class Settings {}
  const useFactory = async (idHeader) => ({ idHeader });
  @Module({
    imports: [
      RequestContextModule.forRootAsync({ imports: [Settings], inject: ['HEADER'], useFactory }),
    ],
  })
  class Root {}
  const app = await (await NestFactory.create(Root, { logger: false })).init();
  await send(await listen(app.getHttpServer()), { headers: { 'x-own-id': 'r' } });
  expect(await waitFor(isSummary)).toMatchObject([{ request_id: 'r' }]);
  expect(() => RequestContextModule.forRootAsync({})).toThrow('useFactory');
});

it('Koa reads a body that has listeners of its own in the context of its request', async () => {
  watchLog();
  const app = new Koa().use(forKoa.requestContext()).use((ctx) => {
    const read = function () {
      this.push(String(context.current().fields.request_id));
      this.push(null);
    };
    const ignore = () => undefined;
    ctx.body = new Readable({ read }).pause().on('data', ignore).on(errorMonitor, ignore);
  });
  const { body, id } = await send(await listen(createServer(app.callback())));
  expect(body).toBe(id);
});
