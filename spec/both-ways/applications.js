// Every adapter, with no other middleware. Those with middleware are in integration/both-ways/.
const http = require('node:http');
const http2 = require('node:http2');
const https = require('node:https');
const { Http2Client, HttpsClient, SHARED_KEY } = require('./clients');
const { WAYS } = require('./compare');
const frameworks = require('./frameworks');
const answers = require('./scenarios/answers');
const expressScenarios = require('./scenarios/express');
const { connections, upgrades } = require('./scenarios/http1');
const listeners = require('./scenarios/listeners');
const response = require('./scenarios/response');
const { LARGE, leaveInTheBody, next, readInTwoSteps } = require('./scenarios/steps');

const { listenForUpgrades, nodeHandler, onExpress, onFastify, onFetch, onHono, onKoa, onNest } =
  frameworks;

const anyVersion = { ...answers, ...response, ...listeners };
const http1 = { ...anyVersion, ...connections };
const routed = {
  ...http1,
  'a path with no route': {
    ask: (client) => client.send({ path: '/missing' }),
    shows: { status: 404 },
  },
};

const onNode = {
  ...http1,
  ...upgrades,
  'a throw after the head': {
    async serve({ res, signals }) {
      res.write(LARGE);
      await signals.wait('has read');
      throw new Error('out of stock');
    },
    ask: readInTwoSteps,
    caught: /out of stock/,
    shows: { ending: 'broken' },
  },
};

module.exports = {
  'node:http': {
    build: (kit) => listenForUpgrades(kit, http.createServer(nodeHandler(kit))),
    scenarios: {
      ...onNode,
      // Only a plain socket has sent the answer by the time that `end` returns.
      'destroy with an error, after a whole 500': {
        serve: ({ res }) => res.writeHead(500).end('failed').destroy(new Error('disk failed')),
        error: /disk failed/,
        shows: { status: 500 },
      },
    },
  },
  'node:https': {
    build: (kit) =>
      listenForUpgrades(
        kit,
        https.createServer({ pskCallback: () => SHARED_KEY }, nodeHandler(kit)),
      ),
    Client: HttpsClient,
    scenarios: onNode,
  },
  'HTTP/2': {
    build: (kit) => http2.createServer(nodeHandler(kit)),
    Client: Http2Client,
    scenarios: anyVersion,
  },
  'HTTP/2 streams': {
    build: (kit) =>
      http2.createServer().on('stream', (stream) => kit.handle(kit.scenario.serve, { stream })),
    Client: Http2Client,
    // No adapter takes a stream.
    ways: WAYS.filter((way) => !way.adapter),
    scenarios: {
      'a plain body': {
        async serve({ stream }) {
          stream.respond({ ':status': 201, 'x-tag': ['a', 'b'] });
          await next(stream.end('hello'), 'close');
        },
        shows: { status: 201, body: 'hello' },
      },
      'a client that leaves in the body': {
        async serve({ stream }) {
          stream.respond();
          stream.write('hello');
          await next(stream, 'close');
        },
        ask: leaveInTheBody,
        shows: { ending: 'left' },
      },
    },
  },
  'Express 4': {
    build: (kit) => onExpress(kit, { name: 'express4' }),
    scenarios: { ...routed, ...expressScenarios },
  },
  'Express 5': { build: onExpress, scenarios: { ...routed, ...expressScenarios } },
  Fastify: {
    build: onFastify,
    scenarios: {
      ...routed,
      'request.id and request.log': {
        answer({ request, note }) {
          note('request.id', request.id);
          note('request.log', request.log.level);
          request.log.child({ step: 1 }).info({ order: 7 }, 'found');
          return { body: typeof request.id };
        },
        shows: { body: 'string' },
      },
      'a URL that Fastify cannot decode': {
        ask: (client) => client.send({ path: '/%zz' }),
        shows: { status: 400 },
      },
    },
  },
  'Fastify with its own IDs and levels': {
    build: (kit) =>
      onFastify(kit, {
        options: {
          genReqId: () => 'generated',
          requestIdHeader: 'x-ticket',
          logger: { customLevels: { audit: 35 } },
        },
      }),
    scenarios: {
      genReqId: {
        answer: ({ request }) => ({ body: request.id }),
        ask: (client) => client.send({ headers: { 'x-request-id': 'from-the-client' } }),
        shows: { body: 'generated' },
      },
      requestIdHeader: {
        answer: ({ request }) => ({ body: request.id }),
        ask: (client) => client.send({ headers: { 'x-ticket': 'ticket-7' } }),
        shows: { body: 'ticket-7' },
      },
      customLevels: { answer: ({ request }) => request.log.audit('read') },
    },
  },
  Koa: { build: onKoa, scenarios: routed },
  Hono: { build: onHono, scenarios: routed },
  'a fetch handler': { build: onFetch, scenarios: routed },
  'Nest on Express': { build: (kit) => onNest(kit, 'express'), scenarios: routed },
  'Nest on Fastify': { build: (kit) => onNest(kit, 'fastify'), scenarios: routed },
  gRPC: require('./grpc'),
  'Socket.IO': require('./socket.io'),
};
