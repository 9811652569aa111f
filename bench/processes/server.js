// A server that logs three lines and a summary per request. It answers its parent with its heap.
const { randomFillSync, randomUUID } = require('node:crypto');
const { createServer } = require('node:http');

const { contender, framework, file, checkout } = JSON.parse(process.argv[2]);

const pool = Buffer.alloc(4800);
let used = pool.length;

function randomHex(bytes) {
  if (used === pool.length) [used] = [0, randomFillSync(pool)];
  return pool.toString('hex', used, (used += bytes));
}

const CONTENDERS = {
  none: () => ({ wrap: (handler) => handler, info: () => undefined }),
  scope() {
    const load = require('../checkout')(checkout);
    const { configure, log } = load('winston-scope');
    configure({ level: 'info', style: 'json', output: file });
    return {
      wrap: load('winston-scope/http').requestContext,
      middleware: load('winston-scope/express').requestContext(),
      info: (_req, message, fields) => log.info(message, fields),
    };
  },
  // It writes the same fields as we do, and not its default copy of every header. It keeps its
  // logger on `req`, so it pays for no AsyncLocalStorage.
  pino() {
    const pino = require('pino');
    const middleware = require('pino-http')({
      logger: pino({ base: null }, pino.destination({ dest: file, sync: true })),
      wrapSerializers: false,
      serializers: { req: () => undefined, res: () => undefined },
      genReqId(req, res) {
        const id = randomUUID();
        res.setHeader('x-request-id', id);
        req.ids = {
          request_id: id,
          trace_id: randomHex(16),
          span_id: randomHex(8),
          method: req.method,
          path: req.url,
        };
        return id;
      },
      customProps: (req) => req.ids,
      customSuccessObject: (req, res, { responseTime }) => ({
        log_type: 'access',
        route: req.route?.path,
        status_code: res.statusCode,
        request_bytes: Number(req.headers['content-length'] ?? 0),
        response_bytes: Number(res.getHeader('content-length') ?? 0),
        client_ip: req.socket.remoteAddress,
        outcome: 'ok',
        duration_ms: responseTime,
      }),
    });
    return {
      wrap: (handler) => (req, res) => (middleware(req, res), handler(req, res)),
      middleware,
      info: (req, message, fields) => req.log.info(fields, message),
    };
  },
};

const { wrap, middleware, info } = CONTENDERS[contender]();

async function handler(req, res) {
  info(req, 'loading order', { order_id: 'A-1042' });
  await null;
  info(req, 'cache miss', { order_id: 'A-1042', attempt: 1, cached: false });
  info(req, 'order loaded', { items: 2 });
  res.end('ok');
}

function withExpress() {
  const app = require('express')();
  if (middleware) app.use(middleware);
  return app.get('/orders/:id', handler);
}

const server = createServer(framework === 'express' ? withExpress() : wrap(handler));
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send((global.gc(), process.memoryUsage().heapUsed)));
process.on('disconnect', () => server.close());
