// One small application on each framework, for the folders that install other versions of them.
const assert = require('node:assert/strict');
const { EventEmitter, once } = require('node:events');
const { createServer } = require('node:http');
const { it } = require('node:test');
const { setImmediate: tick } = require('node:timers/promises');

/** Each builder gets `load`, which imports from the folder, and serves `handle(id)` at /orders/:id. */
const BUILDERS = {
  async express(load, handle) {
    const app = (await load('express')).default();
    app.set('env', 'test').use((await load('winston-scope/express')).requestContext());
    app.get('/orders/:id', (req, res, next) =>
      handle(req.params.id).then((text) => res.send(text), next),
    );
    return createServer(app);
  },
  async fastify(load, handle) {
    const app = (await load('fastify')).default();
    app.register((await load('winston-scope/fastify')).requestContext);
    await app.get('/orders/:id', (request) => handle(request.params.id)).ready();
    return app.server;
  },
  async koa(load, handle) {
    const app = Object.assign(new (await load('koa')).default(), { silent: true });
    const router = new (await load('@koa/router')).default();
    router.get('/orders/:id', async (ctx) => (ctx.body = await handle(ctx.params.id)));
    app.use((await load('winston-scope/koa')).requestContext()).use(router.routes());
    return createServer(app.callback());
  },
  async hono(load, handle) {
    const app = new (await load('hono')).Hono().onError((_error, c) => c.text('failed', 500));
    app.use((await load('winston-scope/hono')).requestContext());
    app.get('/orders/:id', async (c) => c.text(await handle(c.req.param('id'))));
    return (await load('@hono/node-server')).createAdaptorServer({
      fetch: app.fetch,
      overrideGlobalObjects: false,
    });
  },
  'nest on express': (load, handle) => nestOn(load, handle),
  'nest on fastify': async (load, handle) =>
    nestOn(load, handle, new (await load('@nestjs/platform-fastify')).FastifyAdapter()),
};

async function nestOn(load, handle, ...adapter) {
  await load('reflect-metadata');
  const { Controller, Get, Module, Param } = await load('@nestjs/common');
  const { RequestContextModule } = await load('winston-scope/nest');
  class Orders {
    find(id) {
      return handle(id);
    }
  }
  Param('id')(Orders.prototype, 'find', 0);
  Get(':id')(Orders.prototype, 'find', Object.getOwnPropertyDescriptor(Orders.prototype, 'find'));
  Controller('orders')(Orders);
  class App {}
  Module({ imports: [RequestContextModule.forRoot()], controllers: [Orders] })(App);
  const app = await (
    await load('@nestjs/core')
  ).NestFactory.create(App, ...adapter, { logger: false });
  await app.listen(0, '127.0.0.1');
  return app.getHttpServer();
}

module.exports = function testFrameworks(load, names) {
  for (const name of names)
    it(`${name} keeps overlapping requests apart, with their route and error`, async (t) => {
      const { configure, log } = await load('winston-scope');
      const { transports } = (await load('winston')).default;
      const [lines, events] = [[], new EventEmitter()];
      const transport = new transports.Console({
        log: (info, next) => (events.emit('line', lines.push(info)), next()),
      });
      configure({ output: false, transports: [transport] });
      const server = await BUILDERS[name](load, async (own) => {
        await tick();
        log.info('working', { own });
        if (own === 'c') throw new Error('boom');
        return own;
      });
      if (!server.listening) await once(server.listen(0, '127.0.0.1'), 'listening');
      t.after(() => server.close().closeAllConnections());
      const url = `http://127.0.0.1:${server.address().port}/orders`;
      const ask = (id) => fetch(`${url}/${id}`, { headers: { 'x-request-id': id } });
      for (const [at, { headers }] of (await Promise.all([...'abc'].map(ask))).entries())
        assert.equal(headers.get('x-request-id'), 'abc'[at]);
      while (lines.filter((line) => line.log_type).length < 3) await once(events, 'line');
      for (const id of 'abc')
        assert.deepEqual(
          lines
            .filter((line) => line.request_id === id)
            .map((line) => line.own ?? [line.route, line.status_code, line.error?.message]),
          [id, ['/orders/:id', ...(id === 'c' ? [500, 'boom'] : [200, undefined])]],
        );
    });
};
