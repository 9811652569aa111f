// With only the adapter mounted, middleware that goes on from a pool's callback harms no later step.
const assert = require('node:assert/strict');
const { createServer } = require('node:http');
const { after, before, it } = require('node:test');
const nest = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { FastifyAdapter } = require('@nestjs/platform-fastify');
const fastify = require('fastify');
const { Passport } = require('passport');
const { Pool } = require('pg');
const { bindCallback, switchMap } = require('rxjs');
const { bind, context } = require('winston-scope');
const { startPostgres } = require('./databases');
const decorate = require('./decorate');
const { assertOwn, IDS, mark, sendAll, watchLog } = require('./overlap');

let postgres, pool;
before(async () => {
  postgres = await startPostgres();
  // Each callback comes in the context of the request that opened this one connection.
  pool = new Pool({ ...postgres.address, max: 1, idleTimeoutMillis: 0 });
});
after(() => pool.end().then(postgres.stop));

const viaPool = (done) => pool.query('select pg_sleep(0.002)', () => done());
const step = (place) => (req, _res, next) => (mark(place, req), viaPool(next));

for (const name of ['express4', 'express']) {
  it(`${name}: after passport, in a sub-app, a router, param and error handlers`, async (t) => {
    const express = require(name);
    const { lines, closing } = watchLog();
    const passport = new Passport();
    passport.deserializeUser((id, done) =>
      pool.query('select $1::text as id', [id], (error, { rows }) => done(error, rows[0])),
    );
    const router = express.Router();
    router.param('id', step('param')).param('id', step('second param'));
    router.get('/:id', step('route'), (req, _res, next) => {
      mark('handler', req);
      bind({ user: req.user.id });
      viaPool(() => next(new Error(req.user.id)));
    });
    const app = express()
      .use(require('winston-scope/express').requestContext())
      .use((req, _res, next) => {
        req.session = { passport: { user: req.headers['x-request-id'] } };
        context.run({ tenant: req.session.passport.user }, () => next());
      })
      .use(passport.session(), step('middleware'))
      .use('/shop', express().use(step('sub-app')).use('/orders', router))
      .use((error, req, _res, next) => (mark('error handler', req), viaPool(() => next(error))))
      .use(
        (error, req, res, next) => (
          mark('last', req),
          res.headersSent ? next(error) : res.sendStatus(500)
        ),
      );
    await sendAll(t, createServer(app), '/shop/orders/7');

    for (const { request_id, error } of await closing(6)) assert.equal(error.message, request_id);
    assertOwn(lines, [
      'middleware',
      'sub-app',
      'param',
      'second param',
      'route',
      'handler',
      'error handler',
      'last',
    ]);
    const last = lines.filter((line) => line.message === 'last');
    assert.deepEqual(
      last.map((line) => [line.tenant, line.user]),
      last.map(({ own }) => [own, own]),
    );
  });

  it(`${name}: the access line names its own user`, async (t) => {
    const { closing } = watchLog();
    const app = require(name)().use(
      require('winston-scope/express').requestContext(),
      step('middleware'),
    );
    await sendAll(
      t,
      createServer(app.use((req, res) => (bind({ user: req.headers['x-request-id'] }), res.end()))),
    );
    assert.deepEqual(
      (await closing(6)).map((line) => line.request_id + line.user).sort(),
      IDS.map((id) => id + id),
    );
  });
}

it('Fastify: in every hook, the handler and the error handler', async (t) => {
  const { lines, closing } = watchLog();
  const app = fastify().register(require('winston-scope/fastify').requestContext);
  const hooks = ['onRequest', 'preParsing', 'preValidation', 'preHandler', 'onError', 'onSend'];
  await app.register(async (api) => {
    api.addHook('onRequest', (request, _reply, done) =>
      context.run({ tenant: request.id }, () => done()),
    );
    for (const hook of hooks)
      api.addHook(hook, (request, ...rest) => (mark(hook, request), viaPool(rest.at(-1))));
    api.setErrorHandler(
      (_error, request, reply) => (
        mark('error handler', request),
        void viaPool(() => reply.code(500).send('no'))
      ),
    );
    api.get(
      '/',
      (request, reply) => (
        mark('handler', request),
        void viaPool(() => reply.send(new Error('boom')))
      ),
    );
  });
  await app.ready();
  await sendAll(t, app.server);
  await closing(6);
  assertOwn(lines, [...hooks.slice(0, 4), 'handler', 'onError', 'error handler', 'onSend']);
  for (const line of lines.filter(({ own }) => own)) assert.equal(line.tenant, line.own);
});

for (const platform of ['Express', 'Fastify']) {
  it(`Nest on ${platform}: in middleware, guards, the handler and filters`, async (t) => {
    const { lines, closing } = watchLog();
    const requestOf = (host) => host.switchToHttp().getRequest();
    const guard = {
      canActivate: (host) => (
        mark('guard', requestOf(host)),
        new Promise((resolve) => viaPool(() => resolve(true)))
      ),
    };
    const interceptor = {
      intercept: (_host, next) => bindCallback(viaPool)().pipe(switchMap(() => next.handle())),
    };
    const filter = {
      catch: (_error, host) => (
        mark('filter', requestOf(host)),
        void host.switchToHttp().getResponse().status(500).send()
      ),
    };
    class Orders {
      list(request) {
        mark('handler', request);
        throw new Error('boom');
      }
    }
    nest.Req()(Orders.prototype, 'list', 0);
    decorate(Orders, [nest.Controller(), nest.UseGuards(guard), nest.UseFilters(filter)], {
      list: [nest.Get(), nest.UseInterceptors(interceptor)],
    });
    class App {
      configure(consumer) {
        consumer.apply(step('first'), step('second')).forRoutes(Orders);
      }
    }
    decorate(App, [
      nest.Module({
        imports: [require('winston-scope/nest').RequestContextModule.forRoot()],
        controllers: [Orders],
      }),
    ]);
    const app = await NestFactory.create(
      App,
      ...(platform === 'Fastify' ? [new FastifyAdapter()] : []),
      { logger: false },
    );
    await app.use(step('global')).listen(0, '127.0.0.1');
    await sendAll(t, app.getHttpServer());
    await closing(6);
    assertOwn(lines, ['global', 'first', 'second', 'guard', 'handler', 'filter']);
  });
}
