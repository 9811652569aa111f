const { createServer } = require('node:http');
const express = require('express');
const fastify = require('fastify');
const { context, log, summary } = require('winston-scope');
const { requestContext: onExpress } = require('winston-scope/express');
const { requestContext: onFastify } = require('winston-scope/fastify');
const { HIDDEN, fail, listen, send, show, stop, summaries, topic } = require('../../stage');

const { after, onSummary } = summaries();

async function visit(server, paths) {
  const url = await listen(server);
  for (const path of paths) {
    const { status, headers } = await after(() =>
      send(url + path, { headers: { 'x-order': '13' } }),
    );
    show('answer', { status, id: headers['x-request-id'] });
  }
  stop(server);
}

async function withExpress() {
  const app = express();
  const generateId = (req) => `order-${req.headers['x-order']}`;
  app.use(onExpress({ onSummary, generateId, query: true, responseBody: true }));
  app.use((_req, _res, next) => context.run({ tenant: 'acme' }, next));
  app.get('/search', (_req, res) => {
    log.info('searching');
    res.json({ note: HIDDEN });
  });
  app.get('/reset/:token', (_req, res) => res.status(400).json({ reason: 'old', token: HIDDEN }));
  app.get('/graphql', (_req, res) => {
    summary.fail(new Error('no such field'));
    res.end('ok');
  });
  app.get('/broken', () => fail('disk is full'));
  // There is no recordErrors() before it.
  app.use((error, _req, res, next) => (res.headersSent ? next(error) : res.status(500).end()));
  await visit(createServer(app), [
    `/search?q=tea&token=${HIDDEN}`,
    `/reset/${HIDDEN}`,
    '/graphql',
    '/broken',
  ]);
}

async function withFastify() {
  const app = fastify();
  await app.register(onFastify, { onSummary });
  app.get('/beta', { logLevel: 'debug' }, async (request) => {
    request.log.debug("the route's level applies");
    show('bindings', request.log.child({ order: 13 }).bindings().order);
    return 'ok';
  });
  await app.ready();
  app.log.info('through app.log');
  await visit(app.server, ['/beta']);

  const plain = fastify({ loggerInstance: log });
  // Fastify's own lines, which are at `info`, are Fastify's to change.
  plain.get('/', { logLevel: 'warn' }, async (request) => {
    request.log.warn({ password: HIDDEN }, 'log as loggerInstance');
    return 'ok';
  });
  await plain.inject('/');
}

topic(async () => {
  await withExpress();
  await withFastify();
});
