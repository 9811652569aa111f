// One application for each middleware, with our adapter mounted before it and after it.
const { EventEmitter } = require('node:events');
const net = require('node:net');
const { json } = require('node:stream/consumers');
const { WAYS } = require('../../spec/both-ways/compare');
const frameworks = require('../../spec/both-ways/frameworks');
const answers = require('../../spec/both-ways/scenarios/answers');
const { connections } = require('../../spec/both-ways/scenarios/http1');
const listeners = require('../../spec/both-ways/scenarios/listeners');
const response = require('../../spec/both-ways/scenarios/response');
const {
  badUploads,
  compression,
  files,
  proxies,
  sessions,
  uploads,
  webSockets,
} = require('./scenarios');

const { listenForUpgrades, onExpress, onFastify, onKoa } = frameworks;

// The test sets these up before it starts any application.
const { BOTH_WAYS_ROOT: ROOT, BOTH_WAYS_UPSTREAM: UPSTREAM } = process.env;
const FILES = `${ROOT}/files`;
const SECRET = 'only for this test, and long enough for all';
const MORGAN_FORMAT = ':method :url :status :res[content-length]';

const BEFORE_AND_AFTER = [
  ...WAYS,
  { name: 'the adapter last', adapter: 'last' },
  { name: 'the adapter last, and register', adapter: 'last', register: true },
];

/** For middleware that hooks or watches every response. */
const everything = { ...answers, ...response, ...listeners, ...connections };

const behind = (build, scenarios, middleware) => ({
  build: (kit) => build(kit, { middleware }),
  ways: BEFORE_AND_AFTER,
  scenarios,
});

/** A middleware of Express or Koa that answers does not call the next. Fastify's hooks all run. */
const inMiddleware = (scenarios) =>
  Object.fromEntries(
    Object.entries(scenarios).map(([title, each]) => [title, { ...each, inMiddleware: true }]),
  );

const morganOptions = ({ note }) => ({ stream: { write: (row) => note('morgan', row) } });
const talk = (kit, webSocket) => kit.handle(kit.scenario.talk, { webSocket });

const express = {
  compression: behind(onExpress, { ...everything, ...compression }, (app) =>
    app.use(require('compression')()),
  ),
  'express-session': behind(onExpress, { ...everything, ...sessions }, (app) => {
    let count = 0;
    const genid = () => `session ${++count}`;
    const options = { secret: SECRET, resave: false, saveUninitialized: true, genid };
    app.use(require('express-session')(options));
  }),
  multer: behind(onExpress, { ...answers, ...uploads, ...inMiddleware(badUploads) }, (app) =>
    app.use(require('multer')().single('file')),
  ),
  'serve-static': behind(onExpress, { ...answers, ...inMiddleware(files) }, (app) =>
    app.use('/files', require('serve-static')(FILES)),
  ),
  morgan: behind(onExpress, everything, (app, kit) =>
    app.use(require('morgan')(MORGAN_FORMAT, morganOptions(kit))),
  ),
  'on-finished': behind(onExpress, everything, (app, { note }) => {
    const onFinished = require('on-finished');
    app.use((req, res, next) => {
      onFinished(req, (error) => note('finished', `req ${error?.code}`));
      onFinished(res, (error) => note('finished', `res ${error?.code}`));
      next();
    });
  }),
  'http-proxy-middleware': behind(onExpress, inMiddleware(proxies), (app) => {
    const { createProxyMiddleware } = require('http-proxy-middleware');
    app.use('/proxy', createProxyMiddleware({ target: UPSTREAM }));
  }),
  // It listens on the server, and so is neither before a middleware nor after it.
  ws: {
    async build(kit) {
      const webSocketServer = new (require('ws').WebSocketServer)({ noServer: true });
      return listenForUpgrades(kit, await onExpress(kit), ({ req, socket, head }) =>
        webSocketServer.handleUpgrade(req, socket, head, (webSocket) => talk(kit, webSocket)),
      );
    },
    scenarios: webSockets,
  },
};

const fastify = {
  '@fastify/compress': behind(onFastify, { ...answers, ...compression }, (app) =>
    app.register(require('@fastify/compress')),
  ),
  '@fastify/session': behind(onFastify, { ...answers, ...sessions }, async (app) => {
    let count = 0;
    const idGenerator = () => `session-${++count}`;
    await app.register(require('@fastify/cookie'));
    const options = { secret: SECRET, cookie: { secure: false }, idGenerator };
    await app.register(require('@fastify/session'), options);
  }),
  '@fastify/multipart': behind(onFastify, { ...uploads, ...badUploads }, (app) =>
    app.register(require('@fastify/multipart')),
  ),
  '@fastify/static': behind(onFastify, files, (app) =>
    app.register(require('@fastify/static'), { root: FILES, prefix: '/files/' }),
  ),
  '@fastify/http-proxy': behind(onFastify, proxies, (app) =>
    app.register(require('@fastify/http-proxy'), { upstream: UPSTREAM, prefix: '/proxy' }),
  ),
  '@fastify/websocket': behind(onFastify, webSockets, async (app, kit) => {
    await app.register(require('@fastify/websocket'));
    app.get('/socket', { websocket: true }, (webSocket) => talk(kit, webSocket));
  }),
};

const behindKoaCompress = { ...answers, ...compression };
// It does not pass a body's error on, so this hangs without the package too.
delete behindKoaCompress['a body that fails after the head'];

const koa = {
  'koa-compress': behind(onKoa, behindKoaCompress, (app) => {
    // It would hold events back until it has enough of them to compress.
    const filter = (type) => type === 'text/plain';
    app.use(require('koa-compress')({ filter }));
  }),
  'koa-session': behind(onKoa, { ...answers, ...sessions }, (app) => {
    app.keys = [SECRET];
    // Any other age would put the time in the cookie.
    app.use(require('koa-session').createSession({ maxAge: 'session' }, app));
  }),
  '@koa/multer': behind(onKoa, { ...uploads, ...inMiddleware(badUploads) }, (app) =>
    app.use(require('@koa/multer')().single('file')),
  ),
  'koa-static': behind(onKoa, inMiddleware(files), (app) => app.use(require('koa-static')(ROOT))),
  'koa-morgan': behind(onKoa, answers, (app, kit) =>
    app.use(require('koa-morgan')(MORGAN_FORMAT, morganOptions(kit))),
  ),
  'koa-proxies': behind(onKoa, inMiddleware(proxies), (app) => {
    const rewrite = (path) => path.replace('/proxy', '');
    app.use(require('koa-proxies')('/proxy', { target: UPSTREAM, rewrite }));
  }),
  'koa-easy-ws': behind(onKoa, inMiddleware(webSockets), (app, kit) => {
    app.use(require('koa-easy-ws')());
    app.use(async (ctx) => {
      talk(kit, await ctx.ws());
    });
  }),
};

function startOpenTelemetry({ note }) {
  const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
  const { NodeTracerProvider } = require('@opentelemetry/sdk-trace-node');
  const instrumentation = new HttpInstrumentation();
  const processor = {
    onStart: () => undefined,
    onEnd({ instrumentationScope, kind, status }) {
      // Spans that the package opens are among what it adds.
      if (instrumentationScope.name === instrumentation.instrumentationName)
        note('spans', `kind ${kind}, status ${status.code}`);
    },
  };
  new NodeTracerProvider({ spanProcessors: [processor] }).register();
  // The instrumentation patches the module when it is next required.
  require('node:http');
}

const traced = {
  ...everything,
  'a request that is traced': { answer: () => ({}), shows: { notes: { spans: /kind 1/ } } },
};

const openTelemetry = {
  'OpenTelemetry, loaded before register': {
    beforeRegister: startOpenTelemetry,
    build: onExpress,
    scenarios: traced,
  },
  'OpenTelemetry, loaded after register': {
    build(kit) {
      startOpenTelemetry(kit);
      return onExpress(kit);
    },
    scenarios: traced,
  },
};

/** Calls a router as a unit test does, once for each connection, and sends its answer as JSON. */
function onMocks(kit) {
  const router = require('express').Router();
  if (kit.way.adapter) router.use(require('winston-scope/express').requestContext());
  router.get('/orders/:id', (req, res) => kit.handle(kit.scenario.serve, { req, res }));
  return net.createServer((socket) => {
    const { createMocks } = require('node-mocks-http');
    const { req, res } = createMocks({ url: '/orders/7' }, kit.scenario.mockOptions);
    router(req, res, (error) => kit.note('passed on', String(error)));
    const answer = { status: res.statusCode, headers: res.getHeaders(), body: res._getData() };
    socket.end(JSON.stringify({ ...answer, ending: res._isEndCalled() ? 'complete' : 'broken' }));
  });
}

class MocksClient {
  answers = [];

  constructor(port) {
    this.socket = net.connect(port, '127.0.0.1');
  }

  async send() {
    this.answers.push(await json(this.socket));
  }

  close() {
    this.socket.destroy();
  }
}

const createOrder = {
  serve: ({ req, res }) => res.status(201).json(req.params),
  shows: { status: 201, body: '{"id":"7"}' },
};

const mocks = {
  'node-mocks-http': {
    build: onMocks,
    Client: MocksClient,
    hasNoServer: true,
    scenarios: {
      'the default mocks': createOrder,
      'mocks that emit events': { ...createOrder, mockOptions: { eventEmitter: EventEmitter } },
    },
  },
};

// Each of these libraries has an error of its own to tell, which is not ours to leave out.
fastify['@fastify/compress'].ownErrors = /^disk failed/;
koa['koa-proxies'].ownErrors = /closed while proxying/;

const GROUPS = { express: { ...express, ...mocks }, fastify, koa, openTelemetry };
for (const [group, applications] of Object.entries(GROUPS))
  for (const [name, application] of Object.entries(applications))
    exports[name] = { ...application, group };
