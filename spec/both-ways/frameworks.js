// A server on each framework, whose one route calls the handler of the scenario that is under way.
//
// A scenario's `answer` returns `{ status, headers, body }` or throws, and the framework does the
// rest. The body is text, a stream, or missing. A scenario's `serve` writes to Node's `res` itself.
//
// A builder takes the `kit` of server.js, and what the application mounts beside the adapter.
const http = require('node:http');
const { Readable } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const { answeringFailures } = require('./differences');

const ignore = () => undefined;

/** Resolves with an answer for the framework to send, or with nothing after `serve`. */
function callScenario(kit, { takeOver, ...tools }) {
  const { answer, serve } = kit.scenario;
  const all = { upload: () => tools.req, ...tools };
  if (answer) return kit.handle(answer, all).then((it) => ({ status: 200, headers: {}, ...it }));
  takeOver?.();
  return kit.handle(serve, all).then(ignore);
}

/** Mounts the adapter before the middleware, after it, or not at all. */
async function mount({ way }, mountAdapter, mountMiddleware) {
  if (way.adapter === 'first') await mountAdapter();
  await mountMiddleware();
  if (way.adapter === 'last') await mountAdapter();
}

/** No framework's adapter sees an upgrade, so the listener has the adapter of `node:http`. */
function listenForUpgrades(kit, server, upgrade) {
  const listener = (req, socket, head) =>
    kit.handle(upgrade ?? kit.scenario.upgrade, { req, socket, head });
  const adapter = kit.way.adapter && kit.load('winston-scope/http').requestContext;
  return server.on('upgrade', adapter ? adapter(listener) : listener);
}

function nodeHandler(kit) {
  const handler = (req, res) =>
    callScenario(kit, { req, res }).then(async (answer) => {
      if (!answer) return;
      res.writeHead(answer.status, answer.headers);
      if (answer.body instanceof Readable) await pipeline(answer.body, res);
      else res.end(answer.body);
    });
  if (!kit.way.adapter) return answeringFailures(handler);
  return kit.load('winston-scope/http').requestContext(handler);
}

async function sendOnExpress(res, { status, headers, body }) {
  res.status(status).set(headers);
  if (body instanceof Readable) await pipeline(body, res);
  else res.send(body);
}

async function onExpress(kit, { name = 'express', middleware = ignore } = {}) {
  const express = kit.load(name);
  const app = express();
  await mount(
    kit,
    () => app.use(kit.load('winston-scope/express').requestContext()),
    () => middleware(app, kit),
  );
  app.all('/orders', (req, res, next) => {
    callScenario(kit, { express, req, res, next })
      .then((answer) => answer && sendOnExpress(res, answer))
      .catch(next);
  });
  return http.createServer(app);
}

async function answerOnFastify(kit, request, reply) {
  const tools = { req: request.raw, res: reply.raw, request, takeOver: () => reply.hijack() };
  const answer = await callScenario(kit, tools);
  if (answer) await reply.code(answer.status).headers(answer.headers).send(answer.body);
}

/** Fastify refuses a body that it has no parser for. */
const leaveUploadsUnread = (app) =>
  app.addContentTypeParser('application/octet-stream', (_request, _body, done) => done());

async function onFastify(kit, { options, middleware = ignore } = {}) {
  const app = kit.load('fastify')(options);
  leaveUploadsUnread(app);
  await mount(
    kit,
    () => app.register(kit.load('winston-scope/fastify').requestContext),
    () => middleware(app, kit),
  );
  await app.all('/orders', (request, reply) => answerOnFastify(kit, request, reply)).ready();
  return app.server;
}

async function onKoa(kit, { middleware = ignore } = {}) {
  const Koa = kit.load('koa');
  const app = new Koa();
  await mount(
    kit,
    () => app.use(kit.load('winston-scope/koa').requestContext()),
    () => middleware(app, kit),
  );
  app.use(async (ctx) => {
    if (ctx.path !== '/orders') return;
    const takeOver = () => Object.assign(ctx, { respond: false, status: 200 });
    const answer = await callScenario(kit, { req: ctx.req, res: ctx.res, ctx, takeOver });
    if (!answer) return;
    ctx.status = answer.status;
    ctx.set(answer.headers);
    if (answer.body) ctx.body = answer.body;
  });
  return http.createServer(app.callback());
}

async function webResponse(kit, request, { incoming: req, outgoing: res }) {
  const answer = await callScenario(kit, { req, res, upload: () => request.body });
  if (!answer) return kit.load('@hono/node-server/utils/response').RESPONSE_ALREADY_SENT;
  const { body, ...head } = answer;
  return new Response(body instanceof Readable ? ReadableStream.from(body) : body, head);
}

function serveFetch(kit, fetch) {
  // The server replaces the global `Response`, and knows this one only if it was made before that.
  kit.load('@hono/node-server/utils/response');
  return kit.load('@hono/node-server').createAdaptorServer({ fetch });
}

function onHono(kit) {
  const { Hono } = kit.load('hono');
  const app = new Hono();
  if (kit.way.adapter) app.use(kit.load('winston-scope/hono').requestContext());
  app.all('/orders', (c) => webResponse(kit, c.req.raw, c.env));
  return serveFetch(kit, app.fetch);
}

function onFetch(kit) {
  const handler = (request, node) =>
    request.url.endsWith('/orders')
      ? webResponse(kit, request, node)
      : new Response(null, { status: 404 });
  const fetch = kit.way.adapter ? kit.load('winston-scope/fetch').requestContext(handler) : handler;
  return serveFetch(kit, fetch);
}

async function onNest(kit, platform) {
  kit.load('reflect-metadata');
  const { All, Controller, Module, Req, Res } = kit.load('@nestjs/common');
  const isFastify = platform === 'fastify';
  class Orders {
    async serve(req, res) {
      if (isFastify) return answerOnFastify(kit, req, res);
      const answer = await callScenario(kit, { req, res });
      if (answer) await sendOnExpress(res, answer);
    }
  }
  class Root {}
  // Decorators, applied as TypeScript would apply them.
  const { prototype } = Orders;
  Req()(prototype, 'serve', 0);
  Res()(prototype, 'serve', 1);
  All()(prototype, 'serve', Object.getOwnPropertyDescriptor(prototype, 'serve'));
  Controller('orders')(Orders);
  const adapter = kit.way.adapter && kit.load('winston-scope/nest').RequestContextModule;
  Module({ imports: adapter ? [adapter.forRoot()] : [], controllers: [Orders] })(Root);

  const { ExpressAdapter, FastifyAdapter } = kit.load(`@nestjs/platform-${platform}`);
  const server = isFastify ? new FastifyAdapter() : new ExpressAdapter();
  if (isFastify) leaveUploadsUnread(server.getInstance());
  const app = await kit.load('@nestjs/core').NestFactory.create(Root, server, { logger: false });
  await app.init();
  if (isFastify) await server.getInstance().ready();
  return app.getHttpServer();
}

module.exports = {
  listenForUpgrades,
  nodeHandler,
  onExpress,
  onFastify,
  onFetch,
  onHono,
  onKoa,
  onNest,
};
