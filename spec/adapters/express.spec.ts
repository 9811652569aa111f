import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import express5 from 'express';
import express4 from 'express4';
import { context, log } from 'winston-scope';
import { recordErrors, requestContext } from 'winston-scope/express';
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
    const url = `${await listen(server)}/reset/s3cr3t`;
    // The first request shows us the application, so a later one is watched from earlier on.
    for (const count of [1, 2]) {
      await send(url);
      await waitFor(isSummary, count);
    }
    expect(lines().map(({ path }) => path)).toEqual(Array(4).fill('/reset/[REDACTED]'));
  });

  it('leaves req.params as it is, in a middleware before ours and after it', async () => {
    async function seenWith(middleware) {
      const seen = [];
      const note = (req, _res, next) => (seen.push({ ...{ ...req }.params }), next());
      const replace = (req, _res, next) => ((req.params = { mine: '1' }), next());
      const route = express.Router({ mergeParams: true }).get('/:id', note, replace, note);
      const app = express()
        .use('/:a', note)
        .get('/early/:b', note, (_req, res) => res.end())
        .use(middleware)
        .use('/users/:user', route)
        .use(note, (_req, res) => res.end());
      const url = await listen(createServer(app));
      for (const path of ['/users/1/2', '/early/3', '/users/4/5']) await send(url + path);
      return seen;
    }
    watchLog();
    expect(await seenWith(requestContext())).toEqual(await seenWith((_req, _res, next) => next()));
  });

  const redefine = (req) => Object.defineProperty(req, 'params', { value: { ...req.params } });
  function addAccessor(req) {
    let { params } = req;
    Object.defineProperty(req, 'params', {
      get: () => ({ ...params, added: '1' }),
      set: (value) => (params = value),
    });
  }

  it.each([
    ['redefines req.params before ours', redefine, (own, ours) => [own, ours]],
    ['redefines req.params after ours', redefine, (own, ours) => [ours, own]],
    ['gives req.params an accessor before ours', addAccessor, (own, ours) => [own, ours]],
    ['gives req.params an accessor after ours', addAccessor, (own, ours) => [ours, own]],
  ])('answers the same behind a middleware that %s', async (_what, change, inOrder) => {
    async function answersWith(middleware) {
      const own = (req, _res, next) => (change(req), next());
      const app = express()
        .use(...inOrder(own, middleware))
        .get('/reset/:token', (req, res) => res.json(req.params));
      const url = `${await listen(createServer(app))}/reset/s3cr3t`;
      return [await send(url), await send(url)].map(({ status, body }) => [status, body]);
    }
    const { waitFor } = watchLog();
    const expected = await answersWith((_req, _res, next) => next());
    expect(expected[1]).toEqual([200, expect.stringContaining('s3cr3t')]);
    expect(await answersWith(requestContext())).toEqual(expected);
    expect((await waitFor(isSummary, 2))[1].path).toBe('/reset/[REDACTED]');
  });

  it('masks a secret for a param callback, behind a middleware that deletes req.params', async () => {
    const { waitFor } = watchLog();
    const app = express()
      .use((req, _res, next) => (delete req.params, next()))
      .use(requestContext())
      .param('token', (_req, res) => res.sendStatus(404))
      .get('/reset/:token', (_req, res) => res.end());
    const url = `${await listen(createServer(app))}/reset/s3cr3t`;
    await send(url);
    await send(url);
    expect((await waitFor(isSummary, 2))[1].path).toBe('/reset/[REDACTED]');
  });

  it('runs the method that a response had as its own, also through an object that inherits it', async () => {
    const { waitFor } = watchLog();
    const inner = express().get('/a', (_req, res) => {
      Object.create(res).emit('unheard');
      res.end('own');
    });
    inner.response.end = () => {
      throw new Error('the override ran');
    };
    const app = express()
      .use((_req, res, next) => (Object.assign(res, { end: res.end }), next()))
      .use(requestContext(), inner);
    const url = await listen(createServer(app));
    expect((await send(url, { path: '/a#part?query' })).body).toBe('own');
    expect((await waitFor(isSummary))[0].path).toBe('/a');
  });

  it('leaves req.params an ordinary property in a request that never meets it', async () => {
    watchLog();
    const app = express()
      .use('/api', requestContext())
      .use((req, res) => res.json(Object.getOwnPropertyDescriptor(req, 'params').writable ?? 0));
    const url = await listen(createServer(app));
    await send(`${url}/api`);
    expect((await send(`${url}/other`)).body).toBe('true');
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

it('does not start a query builder that a param callback of Express 4 returns', async () => {
  watchLog();
  const query = { then: jest.fn() };
  const app = express4().use(requestContext());
  app.param('id', (_req, _res, next) => {
    next();
    return query;
  });
  await send(`${await listen(createServer(app.get('/:id', (_req, res) => res.end())))}/1`);
  expect(query.then).not.toHaveBeenCalled();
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

describe.each([
  ['Express 4', express4],
  ['Express 5', express5],
])('the summary under %s', (name, express) => {
  const answer = (_req, res) => res.end();
  const orders = (options = {}) => express.Router(options).get('/orders/:id', answer);

  async function summaryOf(setUp, path) {
    const { waitFor } = watchLog();
    const app = express().set('env', 'test').use(requestContext());
    setUp(app);
    await send((await listen(createServer(app))) + path);
    return (await waitFor(isSummary))[0];
  }

  it.each([
    ['a list of paths', (app) => app.get(['/a/:x', ['/b/:y']], answer), '/b/1', '/b/:y'],
    ['an expression in a list', (app) => app.get(['/a', /^\/b\d/], answer), '/b1', undefined],
    [
      'a list of mounts',
      (app) => app.use(['/a', '/b/:y'], orders()),
      '/b/1/orders/2',
      '/b/:y/orders/:id',
    ],
    ['a mount by an expression', (app) => app.use(/^\/t\d+/, orders()), '/t7/orders/2', undefined],
    [
      'a mount by a fixed expression',
      (app) => app.use(/^\/api/, orders()),
      '/api/orders/2',
      '/api/orders/:id',
    ],
    [
      'a value that equals a later segment',
      (app) => app.use('/orgs/:org/users', orders()),
      '/orgs/users/users/orders/2',
      '/orgs/:org/users/orders/:id',
    ],
    [
      'a merged parameter that equals an inner mount',
      (app) => app.use('/:shop', express.Router({ mergeParams: true }).use('/api', orders())),
      '/api/api/orders/2',
      '/:shop/api/orders/:id',
    ],
    [
      'a mount after another of the same length',
      (app) => app.use('/:any', (_req, _res, next) => next()).use('/api', orders()),
      '/api/orders/2',
      '/api/orders/:id',
    ],
    [
      'a wildcard in a mount',
      (app) => app.use(name === 'Express 4' ? '/files/*/raw' : '/files/*path/raw', orders()),
      '/files/a/b/raw/orders/2',
      name === 'Express 4' ? '/files/*/raw/orders/:id' : '/files/*path/raw/orders/:id',
    ],
  ])('has the pattern that matched, for %s', async (_what, setUp, path, route) => {
    const { status_code: status, route: found } = await summaryOf(setUp, path);
    expect({ status, route: found }).toEqual({ status: 200, route });
  });

  it.each([
    [
      'a short one in a part of a mount',
      (app) => app.use('/bot:token', answer),
      '/botabc',
      '/[REDACTED]',
    ],
    [
      'one in a route that a handler assigns',
      (app) =>
        app.use((req, res) => {
          req.route = { path: '/reset/:token' };
          res.end();
        }),
      '/reset/s3cr3t',
      '/reset/[REDACTED]',
    ],
  ])('masks a secret parameter: %s', async (_what, setUp, path, masked) => {
    expect((await summaryOf(setUp, path)).path).toBe(masked);
  });

  const withParam = (callback) => (app) => app.param('id', callback).get('/:id', answer);

  it.each([
    [
      'a view that is missing',
      (app) => app.get('/:id', (_req, res) => res.render('no.x')),
      '/1',
      /x/,
    ],
    [
      'a param callback that fails',
      withParam((_req, _res, next) => setImmediate(next, new Error('no row'))),
      '/1',
      /no row/,
    ],
    ['a param callback that throws', withParam(() => JSON.parse('{')), '/1', /JSON/],
    ['a parameter that cannot be decoded', (app) => app.get('/:id', answer), '/%E0', /decode/],
  ])('has the error that Express itself answers, for %s', async (_what, setUp, path, message) => {
    expect(await summaryOf(setUp, path)).toMatchObject({
      status_code: path === '/%E0' ? 400 : 500,
      error: { message: expect.stringMatching(message) },
    });
  });
});
