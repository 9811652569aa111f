// One application on each framework. Each function resolves with a server that is not listening.
const { createServer } = require('node:http');
const { setImmediate: tick } = require('node:timers/promises');
const { bind, log } = require('winston-scope');
const { fail } = require('../../stage');

async function pay(body) {
  await tick();
  bind({ total: body?.total });
  log.info('charging');
  log.debug('detail');
  return 'paid';
}

function broken() {
  log.debug('held back');
  fail('broken');
}

function http(options) {
  const { requestContext } = require('winston-scope/http');
  return createServer(
    requestContext(async (req, res) => {
      if (req.url === '/broken') broken();
      if (req.method === 'POST')
        return res.end(await pay(JSON.parse(Buffer.concat(await req.toArray()))));
      res.statusCode = req.url === '/gone' ? 410 : 200;
      res.end('ok');
    }, options),
  );
}

const onExpress = (name) => (options) => {
  const { recordErrors, requestContext } = require('winston-scope/express');
  const express = require(name);
  const orders = express.Router().post('/:id', async (req, res) => res.send(await pay(req.body)));
  const app = express().use(requestContext(options), express.json()).use('/orders', orders);
  app.get('/broken', broken);
  app.get('/gone', (_req, res) => res.status(410).send('ok'));
  app.get('/status/:part', (_req, res) => res.send('ok'));
  app.use(recordErrors());
  app.use((error, _req, res, next) =>
    res.headersSent ? next(error) : res.status(500).send('sorry'),
  );
  return createServer(app);
};

async function fastify(options) {
  const { requestContext } = require('winston-scope/fastify');
  const app = require('fastify')();
  await app.register(requestContext, options);
  app.setErrorHandler((_error, _request, reply) => reply.code(500).send('sorry'));
  app.post('/orders/:id', (request, reply) => {
    request.log.info({ id: request.id }, 'request.log');
    reply.log.warn('reply.log');
    return pay(request.body);
  });
  app.get('/broken', broken);
  app.get('/gone', (_request, reply) => reply.code(410).send('ok'));
  app.get('/status/:part', async () => 'ok');
  await app.ready();
  return app.server;
}

function koa(options) {
  const { requestContext } = require('winston-scope/koa');
  const { bodyParser } = require('@koa/bodyparser');
  const { Router } = require('@koa/router');
  const Koa = require('koa');
  const router = new Router()
    .post('/orders/:id', async (ctx) => (ctx.body = await pay(ctx.request.body)))
    .get('/broken', broken)
    .get('/gone', (ctx) => Object.assign(ctx, { status: 410, body: 'ok' }))
    .get('/status/:part', (ctx) => (ctx.body = 'ok'));
  const app = new Koa().use(requestContext(options)).use(bodyParser()).use(router.routes());
  app.silent = true;
  return createServer(app.callback());
}

function hono(options) {
  const { requestContext } = require('winston-scope/hono');
  const { createAdaptorServer } = require('@hono/node-server');
  const { Hono } = require('hono');
  const app = new Hono()
    .use(requestContext(options))
    .post('/orders/:id', async (c) => c.text(await pay(await c.req.json())))
    .get('/broken', broken)
    .get('/gone', (c) => c.text('ok', 410))
    .get('/status/:part', (c) => c.text('ok'))
    .onError((_error, c) => c.text('sorry', 500));
  return createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false });
}

const onNest = (platform, adapter) => async (options) => {
  const { NestLogger, RequestContextModule } = require('winston-scope/nest');
  const { Body, Controller, Get, HttpCode, Logger, Module, Post } = require('@nestjs/common');
  const { NestFactory } = require('@nestjs/core');
  class Orders {
    pay(body) {
      new Logger('Orders').log('from Nest');
      return pay(body);
    }
    broken() {
      broken();
    }
    gone() {
      return 'ok';
    }
    status() {
      return 'ok';
    }
  }
  const decorate = (name, ...decorators) =>
    Reflect.decorate(
      decorators,
      Orders.prototype,
      name,
      Object.getOwnPropertyDescriptor(Orders.prototype, name),
    );
  Body()(Orders.prototype, 'pay', 0);
  decorate('pay', Post('orders/:id'));
  decorate('broken', Get('broken'));
  decorate('gone', Get('gone'), HttpCode(410));
  decorate('status', Get('status/:part'));
  Controller()(Orders);
  class Shop {}
  Module({ imports: [RequestContextModule.forRoot(options)], controllers: [Orders] })(Shop);

  // What Nest says as it starts is Nest's to change.
  const app = await NestFactory.create(Shop, new (require(platform)[adapter])(), { logger: false });
  await app.init();
  await app.getHttpAdapter().getInstance().ready?.();
  app.useLogger(new NestLogger());
  return app.getHttpServer();
};

module.exports = {
  http,
  express: onExpress('express'),
  express4: onExpress('express4'),
  fastify,
  koa,
  hono,
  nestOnExpress: onNest('@nestjs/platform-express', 'ExpressAdapter'),
  nestOnFastify: onNest('@nestjs/platform-fastify', 'FastifyAdapter'),
};
