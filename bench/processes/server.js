// A server that logs three lines and a summary per request. It answers its parent with the CPU
// time that it has used, or with its heap.
const { AsyncLocalStorage, executionAsyncResource } = require('node:async_hooks');
const { randomFillSync, randomUUID } = require('node:crypto');
const { openSync, writeSync } = require('node:fs');
const { createServer } = require('node:http');

const { contender, framework, file, checkout, showsHeap, hasOneChild } = JSON.parse(
  process.argv[2],
);

// If a full collection finds no object of `process.nextTick` alive, V8 forgets their layout, and
// every later tick is slower. Whether that happens at start-up is luck, so each contender keeps one.
process.nextTick(() => (globalThis.keptTick = executionAsyncResource()));

const pool = Buffer.alloc(4800);
let used = pool.length;

function randomHex(bytes) {
  if (used === pool.length) [used] = [0, randomFillSync(pool)];
  return pool.toString('hex', used, (used += bytes));
}

const idsOf = (req, id) => ({
  request_id: id,
  trace_id: randomHex(16),
  span_id: randomHex(8),
  method: req.method,
  path: req.url,
});

const summaryOf = (req, res, route, ms) => ({
  log_type: 'access',
  route,
  status_code: res.statusCode,
  request_bytes: Number(req.headers['content-length'] ?? 0),
  response_bytes: Number(res.getHeader('content-length') ?? 0),
  client_ip: req.socket.remoteAddress,
  outcome: 'ok',
  duration_ms: ms,
});

const CONTENDERS = {
  none: () => ({
    wrap: (handler) => handler,
    fastify: () => require('fastify')(),
    info: () => undefined,
  }),
  // The least that any logger which writes each line through must pay: four lines that are ready.
  floor() {
    const descriptor = openSync(file, 'a');
    const ids = idsOf({ method: 'GET', url: '/orders/7' }, randomUUID());
    const line = Buffer.from(
      `${JSON.stringify({ timestamp: new Date(), level: 'info', message: 'cache miss', ...ids })}\n`,
    );
    const write = () => writeSync(descriptor, line);
    const info = (_req, message) => (write(), message === 'order loaded' && write());
    return { ...CONTENDERS.none(), info };
  },
  // The same lines with no library: a store, IDs and a header. It has no levels, and masks nothing.
  handWritten() {
    const descriptor = openSync(file, 'a');
    const storage = new AsyncLocalStorage();
    let ms, timestamp;
    const write = (ids, message, fields) => {
      const now = Date.now();
      if (now !== ms) timestamp = new Date((ms = now)).toISOString();
      const head = `{"timestamp":"${timestamp}","level":"info","message":"${message}"`;
      writeSync(descriptor, `${head},${ids},${JSON.stringify(fields).slice(1)}\n`);
    };
    const open = (req, res, next, route) => {
      const start = performance.now();
      const id = randomHex(8);
      const ids = JSON.stringify(idsOf(req, id)).slice(1, -1);
      res.setHeader('x-request-id', id).on('finish', () => {
        const duration = Math.round((performance.now() - start) * 1000) / 1000;
        write(ids, 'request completed', summaryOf(req, res, route ?? req.route?.path, duration));
      });
      storage.run(ids, next);
    };
    return {
      wrap: (handler) => (req, res) => open(req, res, () => handler(req, res)),
      middleware: (req, res, next) => open(req, res, next),
      fastify: () =>
        require('fastify')().addHook('onRequest', (request, reply, done) =>
          open(request.raw, reply.raw, done, request.routeOptions.url),
        ),
      info: (_req, message, fields) => write(storage.getStore(), message, fields),
    };
  },
  scope() {
    const load = require('../checkout')(checkout);
    const { configure, log } = load('winston-scope');
    configure({ level: 'info', style: 'json', output: file });
    return {
      wrap: load('winston-scope/http').requestContext,
      middleware: load('winston-scope/express').requestContext(),
      fastify: () => require('fastify')().register(load('winston-scope/fastify').requestContext),
      info: (_req, message, fields) => log.info(message, fields),
    };
  },
  // It writes the same fields as we do, and not its default copy of every header. It keeps its
  // logger on `req`, so it pays for no AsyncLocalStorage.
  pino() {
    const pino = require('pino');
    const stream = pino.destination({ dest: file, sync: true });
    const middleware = require('pino-http')({
      logger: pino({ base: null }, stream),
      wrapSerializers: false,
      serializers: { req: (req) => (hasOneChild ? req.ids : undefined), res: () => undefined },
      genReqId(req, res) {
        const id = randomUUID();
        res.setHeader('x-request-id', id);
        req.ids = idsOf(req, id);
        return id;
      },
      customProps: hasOneChild ? undefined : (req) => req.ids,
      customSuccessObject: (req, res, { responseTime }) =>
        summaryOf(req, res, req.route?.path, responseTime),
    });
    // Fastify's own logger, with one summary in place of its two lines about each request.
    const fastify = () =>
      require('fastify')({
        logger: { base: null, stream },
        logController: new (require('fastify').LogController)({ disableRequestLogging: true }),
        genReqId: () => randomUUID(),
        childLoggerFactory: (logger, { reqId }, options, req) =>
          logger.child(idsOf(req, reqId), options),
      })
        .addHook('onRequest', (request, reply, done) => {
          reply.header('x-request-id', request.id);
          done();
        })
        .addHook('onResponse', (request, reply, done) => {
          const summary = summaryOf(
            request.raw,
            reply,
            request.routeOptions.url,
            reply.elapsedTime,
          );
          request.log.info(summary, 'request completed');
          done();
        });
    return {
      wrap: (handler) => (req, res) => (middleware(req, res), handler(req, res)),
      middleware,
      fastify,
      info: (req, message, fields) => req.log.info(fields, message),
    };
  },
};

const { wrap, middleware, fastify, info } = CONTENDERS[contender]();

let served = 0;

async function handle(req, answer) {
  const n = served++;
  const order = `A-${1000 + n}`;
  info(req, 'loading order', { order_id: order });
  await null;
  info(req, 'cache miss', { order_id: order, attempt: 1 + (n % 2), cached: false });
  info(req, 'order loaded', { items: 1 + (n % 5) });
  return answer();
}

const handler = (req, res) => handle(req, () => void res.end('ok'));

const SERVERS = {
  'node:http': () => createServer(wrap(handler)),
  express() {
    const app = require('express')();
    if (middleware) app.use(middleware);
    return createServer(app.get('/orders/:id', handler));
  },
  async fastify() {
    const app = fastify().get('/orders/:id', (request) => handle(request, () => 'ok'));
    await app.ready();
    return app.server;
  },
};

function usage() {
  if (showsHeap) return (global.gc(), process.memoryUsage().heapUsed);
  const { user, system } = process.cpuUsage();
  return user + system;
}

async function main() {
  const server = await SERVERS[framework]();
  server.listen(0, '127.0.0.1', () => process.send(server.address().port));
  process.on('message', () => process.send(usage()));
  process.on('disconnect', () => server.close());
}

main();
