// The options that the adapters topic leaves out, and the other ways for a request to go.
const { once } = require('node:events');
const { createServer, request } = require('node:http');
const http2 = require('node:http2');
const { context, createLogger, log } = require('winston-scope');
const { requestContext } = require('winston-scope/http');
const {
  HIDDEN,
  INBOUND,
  PARENT,
  SORTABLE,
  TRACE,
  listen,
  send,
  show,
  stop,
  summaries,
  topic,
} = require('../../stage');

const { after, onSummary } = summaries();

async function answer(req, res) {
  await req.toArray();
  log.debug('detail');
  res.end('ok');
}

/** Sends each of `requests` to a server with these options, and shows the IDs that it echoed. */
async function serve(name, options, ...requests) {
  const server = createServer(requestContext(answer, { ...options, onSummary }));
  const url = await listen(server);
  const ids = [];
  for (const sent of requests)
    ids.push((await after(() => send(url, sent))).headers[options.idHeader ?? 'x-request-id']);
  show(name, ids);
  stop(server);
}

async function options() {
  const id = (value) => ({ headers: { 'x-request-id': value } });
  await serve(
    'inbound IDs',
    {},
    id('a_.:;=+/@#|-9'),
    id('not valid'),
    { headers: { b3: `${TRACE}-${PARENT}-1` } },
    { headers: { traceparent: `ff-${TRACE}-${PARENT}-01` } },
  );
  await serve(
    'trustIds',
    { trustIds: false, baggage: ['tenant'] },
    { headers: { ...INBOUND, baggage: `tenant=${HIDDEN}` } },
  );
  for (const trustProxy of [
    undefined,
    1,
    'loopback',
    ['127.0.0.1', '10.0.0.0/8'],
    (address) => address === '127.0.0.1',
  ])
    await serve(
      'trustProxy',
      { trustProxy },
      { headers: { 'x-forwarded-for': '203.0.113.7, 10.0.0.2' } },
    );
  for (const skip of ['/assets/*', /\.css$/, (req) => req.url.endsWith('.css')])
    await serve('skip', { skip }, { path: '/assets/a.css' }, { path: '/kept' });
  await serve('levels', { levels: { '/health': 'debug' } }, { path: '/health' });
  await serve('startLine and logLevel', { startLine: true, logLevel: 'debug' }, {});
  const typed = (type, body) => ({ headers: { 'content-type': type }, body });
  await serve(
    'body',
    { body: 32 },
    typed('text/plain', 'a few words, and then too many more'),
    typed('application/x-www-form-urlencoded', `name=ada&password=${HIDDEN}`),
    typed('image/png', HIDDEN),
  );
  await serve(
    'idHeader and generateId',
    { idHeader: 'x-correlation-id', generateId: () => 'mine-1' },
    {},
    { headers: { 'x-correlation-id': 'c-1' } },
  );
  await serve('sortableIds', { sortableIds: true }, {}, id(SORTABLE));
  await serve('summarySampleRate', { summarySampleRate: 0 }, {});
  await serve('slowMs', { summarySampleRate: 0, slowMs: 0 }, {});
  await serve(
    'summaryLevel',
    { summaryLevel: (line) => (line.status_code === 200 ? 'warn' : undefined) },
    {},
  );
  for (const schema of ['ecs', 'gcp', 'datadog'])
    await serve(
      `logger with ${schema}`,
      { logger: createLogger({ schema }) },
      { headers: { ...INBOUND, 'user-agent': 'shop/1.0', referer: 'https://shop.example/' } },
    );
}

async function asValues() {
  const handler = (req, res) => {
    log.info('as values', { req, res });
    res.end('ok');
  };
  const server = createServer(requestContext(handler, { onSummary }));
  const url = await listen(server);
  await after(() => send(`${url}/a?token=${HIDDEN}`, { headers: { 'x-note': HIDDEN } }));
  stop(server);
}

async function abort() {
  let outgoing;
  let signalled;
  const server = createServer(
    requestContext(
      () => {
        signalled = once(context.current().signal, 'abort');
        outgoing.destroy();
      },
      { onSummary },
    ),
  );
  const url = await listen(server);
  await after(
    () =>
      void (outgoing = request(url, { agent: false })
        .on('error', () => {})
        .end()),
  );
  show('signal', (await signalled)[0].type);
  stop(server);
}

async function upgrade() {
  const accept = (_req, socket) => {
    log.info('upgraded');
    socket
      .resume()
      .end('HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: echo\r\n\r\n');
  };
  const server = createServer().on('upgrade', requestContext(accept, { onSummary }));
  const url = await listen(server);
  await after(async () => {
    const [, socket] = await once(
      request(url, { agent: false, headers: { connection: 'upgrade', upgrade: 'echo' } }).end(),
      'upgrade',
    );
    socket.resume().end();
  });
  stop(server);
}

async function overHttp2() {
  const server = http2.createServer(
    requestContext(requestContext(answer, { startLine: true }), { onSummary }),
  );
  const session = http2.connect(await listen(server));
  const [headers] = await after(() =>
    once(session.request({ ':path': '/twice', ...INBOUND }).resume(), 'response'),
  );
  show('HTTP/2, mounted twice', [headers[':status'], headers['x-request-id']]);
  session.close();
  stop(server);
}

topic(async () => {
  await options();
  await asValues();
  await abort();
  await upgrade();
  await overHttp2();
});
