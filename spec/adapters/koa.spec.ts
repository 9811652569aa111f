import { errorMonitor } from 'node:events';
import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import KoaRouter from '@koa/router';
import Koa from 'koa';
import mount from 'koa-mount';
import { context, log } from 'winston-scope';
import * as forKoa from 'winston-scope/koa';
import { isSummary, watchLog } from '../support/lines';
import { listen, send } from '../support/net';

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

const answer = (ctx) => void (ctx.status = 204);
const refuse = (ctx) => void (ctx.status = 401);
const orders = () => new KoaRouter().get('/orders/:id', answer).get('/', answer).routes();
function dropTenant(ctx, next) {
  ctx.path = ctx.path.replace('/acme', '');
  return next();
}
const pass = (_ctx, next) => next();

it.each([
  [
    'a router.use that refuses',
    [new KoaRouter().use(refuse).get('/orders/:id', answer).routes()],
    '/orders/7',
    '/orders/:id',
  ],
  [
    'a router.use with a path',
    [new KoaRouter().use('/orders', refuse).get('/orders/:id', answer).routes()],
    '/orders/7',
    '/orders/:id',
  ],
  ['a mount', [mount('/api', orders())], '/api/orders/7', '/api/orders/:id'],
  ["a mount's root", [mount('/api', orders())], '/api', '/api'],
  ['nested mounts', [mount('/a', mount('/b', orders()))], '/a/b/orders/7', '/a/b/orders/:id'],
  ['a mount that was left', [mount('/orders', pass), orders()], '/orders/7', '/orders/:id'],
  [
    'a mount behind a rewrite',
    [dropTenant, mount('/api', orders())],
    '/acme/api/orders/7',
    '/api/orders/:id',
  ],
  ['an expression', [new KoaRouter().get(/^\/t\d$/, answer).routes()], '/t1', undefined],
])("Koa's route is the pattern that matched, for %s", async (_what, middleware, path, route) => {
  const { waitFor } = watchLog();
  const app = new Koa().use(forKoa.requestContext());
  for (const each of middleware) app.use(each);
  const { status } = await send((await listen(app.callback())) + path);
  expect(status).not.toBe(404);
  expect((await waitFor(isSummary))[0].route).toBe(route);
});
