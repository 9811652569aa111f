import { createAdaptorServer } from '@hono/node-server';
import { Hono } from 'hono';
import { log } from 'winston-scope';
import * as forHono from 'winston-scope/hono';
import { isSummary, watchLog } from '../support/lines';
import { listen, send } from '../support/net';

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

it('lets Hono fail a request that no handler answers', async () => {
  const { last } = watchLog();
  const app = new Hono().onError((_error, c) => c.text('failed', 500));
  app.use(forHono.requestContext()).get('/', () => undefined);
  expect((await app.request('/')).status).toBe(500);
  expect(last()).toMatchObject({ status_code: 500, outcome: 'error' });
});

it("keeps the client's route when a handler passes c.env to a request of its own", async () => {
  const { waitFor } = watchLog();
  const app = new Hono().use(forHono.requestContext());
  app
    .get('/inner/:n', (c) => c.text('inner'))
    .get('/outer', (c) => app.request('/inner/2', {}, c.env));
  await send(
    `${await listen(createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }))}/outer`,
  );
  expect(await waitFor(isSummary)).toMatchObject([{ route: '/outer' }]);
});

it('names the handler that answered, when an earlier one passes the request on', async () => {
  const { last } = watchLog();
  const app = new Hono()
    .use(forHono.requestContext({ params: true }))
    .use((_c, next) => next())
    .get('/:page/:part', (_c, next) => next())
    .get('/orders/:id', (c) => c.text('ok'))
    .get('/*', (c) => c.text('never'));
  expect(await (await app.request('/orders/7')).text()).toBe('ok');
  expect(last().route).toBe('/orders/:id');
  expect(last().route_params).toEqual({ id: '7' });
});

it('masks every segment of a secret parameter, on all lines', async () => {
  const { lines } = watchLog();
  const app = new Hono()
    .use(forHono.requestContext())
    .get('/reset/:token{.+}', (c) => (log.info('m'), c.text(c.req.param('token'))));
  expect(await (await app.request('/reset/first/second')).text()).toBe('first/second');
  const path = '/reset/[REDACTED]/[REDACTED]';
  expect(lines()).toMatchObject([{ path }, { path }]);
});

it("masks a secret parameter of a later handler, on that handler's lines and with no answer", async () => {
  const { lines } = watchLog();
  const app = new Hono()
    .onError((_error, c) => c.text('failed', 500))
    .use(forHono.requestContext())
    .get('/:page/:part', async (_c, next) => void (await next()))
    .get('/reset/:token', () => log.info('m'));
  expect((await app.request('/reset/abc123')).status).toBe(500);
  expect(lines().map(({ path }) => path)).toEqual(['/reset/[REDACTED]', '/reset/[REDACTED]']);
});

it('leaves the path of a handler that comes before one with a secret parameter', async () => {
  const { last } = watchLog();
  const app = new Hono()
    .use(forHono.requestContext())
    .get('/reset/help', (c) => c.text('ok'))
    .get('/reset/:token', (c) => c.text('never'));
  await app.request('/reset/help');
  expect(last()).toMatchObject({ path: '/reset/help', route: '/reset/help' });
});

const pass = (_c, next) => next();
const work = (c) => (log.info('m'), c.text('ok'));

it.each([
  ['behind a middleware for GET', (app) => app.get('*', pass).get('/s/:token/a', work)],
  [
    'behind a middleware with rest parameters',
    (app) => app.use((...args) => pass(...args)).get('/s/:token/a', work),
  ],
  [
    'when a guard refuses it',
    (app) =>
      app
        .get('/s/*', (c, next) => (c.req.header('key') ? next() : work(c)))
        .get('/s/:token/a', work),
  ],
  ['that only a middleware names', (app) => app.use('/s/:token/*', pass).get('/s/*', work)],
])('masks a secret parameter %s', async (_name, addRoutes) => {
  const { lines } = watchLog();
  await addRoutes(new Hono().use(forHono.requestContext())).request('/s/abc123/a');
  expect(lines().map(({ path }) => path)).toEqual(['/s/[REDACTED]/a', '/s/[REDACTED]/a']);
});

it('masks a parameter whose value another route has named a secret', async () => {
  const { last } = watchLog();
  const app = new Hono()
    .use(forHono.requestContext({ params: true }))
    .get('/reset/:token', pass)
    .get('/:page/:part', work);
  await app.request('/reset/abc%20123');
  expect(last().route_params).toEqual({ page: 'reset', part: '[REDACTED]' });
});
