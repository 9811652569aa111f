import 'reflect-metadata';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import multipart from '@fastify/multipart';
import { createAdaptorServer } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import koaMulter from '@koa/multer';
import KoaRouter from '@koa/router';
import {
  All,
  Controller,
  Module,
  Req,
  StreamableFile,
  UploadedFile,
  UseInterceptors,
  HttpCode,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FileInterceptor } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import express5 from 'express';
import express4 from 'express4';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import multer from 'multer';
import { summary } from 'winston-scope';
import * as forExpress from 'winston-scope/express';
import * as forFastify from 'winston-scope/fastify';
import * as forFetch from 'winston-scope/fetch';
import * as forHono from 'winston-scope/hono';
import * as forHttp from 'winston-scope/http';
import * as forKoa from 'winston-scope/koa';
import { RequestContextModule } from 'winston-scope/nest';
import { textOf } from '../support/net';

// Each builder serves `handle({ req, res, body })` at /api/orders/:id, mounted under /api, and
// returns a server. `body` is parsed JSON or an uploaded file's text; the answer is text or a stream
// of either kind.
// `mounts` holds the options for each time that the adapter is mounted.

const isStream = (answer) => answer instanceof Readable || answer instanceof ReadableStream;
const toNode = (stream) => (stream instanceof Readable ? stream : Readable.fromWeb(stream));
const pipeTo = (res, stream) => pipeline(stream, res).catch(() => undefined);
const isUpload = (req) => /multipart/.test(req.headers['content-type']);

export function plainHandler(handle, mounts) {
  const handler = async (req, res) => {
    if (!req.url.startsWith('/api/orders/')) return res.writeHead(404).end();
    const body = await new Promise((resolve) => {
      const chunks = [];
      req
        .on('data', (chunk) => chunks.push(chunk))
        .on('end', () => resolve(Buffer.concat(chunks).toString()));
    });
    const parsed = isUpload(req) ? body.split('\r\n')[4] : body && JSON.parse(body);
    const answer = await handle({ req, res, body: parsed });
    return isStream(answer) ? pipeTo(res, answer) : res.end(answer);
  };
  return mounts.reduce((inner, options) => forHttp.requestContext(inner, options), handler);
}

const withExpress = (express) => async (handle, mounts) => {
  const app = express();
  for (const options of mounts) app.use(forExpress.requestContext(options));
  const router = express.Router();
  router.all('/orders/:id', express.json(), multer().single('file'), (req, res, next) => {
    handle({ req, res, body: req.file?.buffer.toString() ?? req.body })
      .then((answer) => (isStream(answer) ? pipeTo(res, answer) : res.send(answer)))
      .catch(next);
  });
  return createServer(app.use('/api', router));
};

const fastifyBody = async (request) =>
  isUpload(request) ? textOf((await request.file()).file) : request.body;

const withNest = (isFastify) => async (handle, mounts) => {
  @Controller('orders')
  class Orders {
    @All(':id')
    @HttpCode(200)
    @UseInterceptors(...(isFastify ? [] : [FileInterceptor('file')]))
    async serve(@Req() request, @UploadedFile() file) {
      const body = isFastify
        ? await fastifyBody(request)
        : (file?.buffer.toString() ?? request.body);
      const answer = await handle({ req: request.raw ?? request, body });
      return isStream(answer)
        ? new StreamableFile(toNode(answer)).setErrorLogger(() => undefined)
        : answer;
    }
  }
  @Module({
    imports: mounts.map((options) => RequestContextModule.forRoot(options)),
    controllers: [Orders],
  })
  class Root {}
  const app = await NestFactory.create(Root, ...(isFastify ? [new FastifyAdapter()] : []), {
    logger: false,
  });
  if (isFastify) await app.register(multipart);
  await app.setGlobalPrefix('api').listen(0, '127.0.0.1');
  return app.getHttpServer();
};

const instrumented = (build, optionsOf) => async (handle, mounts) => {
  const undos = optionsOf(mounts).map((options) => forHttp.instrumentServers(options));
  afterTest.push(...undos);
  return build(handle, mounts);
};

/** What is to be undone when a test ends. */
export const afterTest = [];

/** With no adapter, only the application sees what its handler throws. */
const bareServer = (handle) =>
  createServer((req, res) =>
    plainHandler(handle, [])(req, res).catch((error) => {
      summary.fail(error);
      res.writeHead(500).end();
    }),
  );

/** `environmentOf` gives the handler's second argument from Node's request and response. */
const withFetch = (environmentOf) => async (handle, mounts) => {
  const nodes = new WeakMap();
  const handler = async (request) => {
    if (!request.url.includes('/api/orders/')) return new Response(null, { status: 404 });
    const { incoming: req, outgoing: res } = nodes.get(request);
    const read = async () =>
      isUpload(req) ? (await request.formData()).get('file').text() : request.json();
    const answer = await handle({
      req,
      res,
      body: req.method === 'POST' ? await read() : undefined,
    });
    return new Response(answer instanceof Readable ? Readable.toWeb(answer) : answer);
  };
  const wrap = (inner, { logLevel, ...options }) =>
    forFetch.requestContext(inner, {
      ...options,
      logLevel: logLevel && ((request) => logLevel(nodes.get(request).incoming)),
    });
  const wrapped = mounts.reduce(wrap, handler);
  return createAdaptorServer({
    fetch: (request, node) => (nodes.set(request, node), wrapped(request, environmentOf(node))),
    overrideGlobalObjects: false,
  });
};

export const WITHOUT_ROUTER = {
  'node:http': async (handle, mounts) => createServer(plainHandler(handle, mounts)),
  instrumentServers: instrumented(bareServer, (mounts) => mounts),
  'fetch on Node': withFetch((node) => node),
  'fetch, with only what Deno passes': withFetch(({ incoming }) => ({
    remoteAddr: { hostname: incoming.socket.remoteAddress },
  })),
  'fetch inside instrumentServers': instrumented(
    withFetch(() => undefined),
    () => [{}],
  ),
};

export const FRAMEWORKS = {
  ...WITHOUT_ROUTER,
  'Express inside instrumentServers': instrumented(withExpress(express5), () => [{}]),
  'Express 4': withExpress(express4),
  'Express 5': withExpress(express5),
  async Fastify(handle, mounts) {
    const app = fastify();
    for (const options of mounts) app.register(forFastify.requestContext, options);
    const routes = async (api) =>
      api.all('/orders/:id', async (request, reply) =>
        handle({ req: request.raw, res: reply.raw, body: await fastifyBody(request) }),
      );
    await app.register(multipart).register(routes, { prefix: '/api' }).ready();
    return app.server;
  },
  async Koa(handle, mounts) {
    const app = Object.assign(new Koa(), { silent: true });
    for (const options of mounts) app.use(forKoa.requestContext(options));
    const orders = new KoaRouter().all('/orders/:id', koaMulter().single('file'), async (ctx) => {
      ctx.body = await handle({
        req: ctx.req,
        res: ctx.res,
        body: ctx.file?.buffer.toString() ?? ctx.request.body,
      });
    });
    return createServer(
      app.use(bodyParser()).use(new KoaRouter().use('/api', orders.routes()).routes()).callback(),
    );
  },
  async Hono(handle, mounts) {
    const app = new Hono().onError((_error, c) => c.text('failed', 500));
    for (const options of mounts) app.use(forHono.requestContext(options));
    const orders = new Hono().all('/orders/:id', async (c) => {
      const { incoming: req, outgoing: res } = c.env;
      const read = async () =>
        isUpload(req) ? (await c.req.parseBody()).file.text() : c.req.json();
      const answer = await handle({
        req,
        res,
        body: req.method === 'POST' ? await read() : undefined,
      });
      return c.body(answer instanceof Readable ? Readable.toWeb(answer) : answer);
    });
    return createAdaptorServer({
      fetch: app.route('/api', orders).fetch,
      overrideGlobalObjects: false,
    });
  },
  'Nest on Express': withNest(false),
  'Nest on Fastify': withNest(true),
};
