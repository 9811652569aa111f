import { runScript } from '../support/child';
import { listen, PARENT, textOf, TRACE, TRACEPARENT } from '../support/net';

// The SDK registers itself for a whole process, and must start before winston is loaded.
const sdk = (instrument = '') => `
  const api = require('@opentelemetry/api');
  const { TracerProvider, InMemorySpanExporter, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace');
  const { CompositePropagator, W3CBaggagePropagator, W3CTraceContextPropagator } = require('@opentelemetry/core');
  const exporter = new InMemorySpanExporter();
  api.context.setGlobalContextManager(new (require('@opentelemetry/context-async-hooks').AsyncLocalStorageContextManager)().enable());
  api.propagation.setGlobalPropagator(new CompositePropagator({ propagators: [new W3CTraceContextPropagator(), new W3CBaggagePropagator()] }));
  api.trace.setGlobalTracerProvider(new TracerProvider({ spanProcessors: [new SimpleSpanProcessor({ exporter })] }));
  ${instrument}
  const tracer = api.trace.getTracer('test');
  const http = require('http');
  const serve = (handler) => new Promise((resolve) => {
    const server = http.createServer(handler).unref().listen(0, '127.0.0.1', () => resolve('http://127.0.0.1:' + server.address().port));
    // An idle connection would keep the process alive for seconds.
    server.on('connection', (socket) => socket.unref());
  });
  process.on('exit', () => console.error(JSON.stringify(exporter.getFinishedSpans().map((span) =>
    ({ name: span.name, ...span.spanContext(), parent: span.parentSpanContext?.spanId, status: span.status.code, kind: span.kind, attributes: span.attributes })))));`;

async function run(body, instrument = '') {
  const { code, stderr, lines } = await runScript(
    `const { requestContext } = require('winston-scope/http'), { inject, propagate } = require('winston-scope/propagation');
    (async () => { ${body} })();`,
    { before: sdk(instrument) },
  );
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^\[/)]);
  return { lines: lines(), spans: JSON.parse(stderr) };
}

const idsOf = ({ traceId, spanId }) => ({ trace_id: traceId, span_id: spanId });

const describedOf = (spans, kind) =>
  spans
    .filter((span) => span.kind === kind)
    .map(({ name, status, attributes }) => ({ name, status, attributes }));

describe('with a running SDK', () => {
  it("job and span open real spans, and lines carry the active span's IDs", async () => {
    const { lines, spans } = await run(`
      await job('import', { from: { traceparent: '${TRACEPARENT}', tracestate: 'a=1' } }, async () => {
        await span('step', async () => {
          tracer.startActiveSpan('theirs', (theirs) => { log.info('inner', inject()); theirs.end(); });
          throw new Error('boom');
        }).catch(() => {});
        context.detach(() => log.info('detached'));
      });`);
    const [theirs, step, job] = spans;
    expect(spans).toMatchObject([
      { name: 'theirs', parent: step.spanId },
      { name: 'step', parent: job.spanId, status: 2 },
      { name: 'import', parent: PARENT, traceId: TRACE, status: 0 },
    ]);
    expect(lines).toMatchObject([
      { ...idsOf(theirs), traceparent: `00-${TRACE}-${theirs.spanId}-01`, tracestate: 'a=1' },
      { ...idsOf(step), parent_span_id: job.spanId },
      { message: 'detached' },
      { ...idsOf(job), parent_span_id: PARENT },
    ]);
    expect(lines[2]).not.toHaveProperty('trace_id');
  });

  it("a callback keeps its own trace under another request's active span", async () => {
    const { lines, spans } = await run(`
      const elsewhere = context.current().child({});
      const url = await serve(requestContext((req, res) => {
        res.on('finish', () => log.info('finish'));
        const [ctx, wrapped] = [context.current(), context.wrap(() => log.info('wrapped'))];
        tracer.startActiveSpan('other', { root: true }, () => [wrapped(), context.enter(ctx, () => log.info('entered')), context.enter(elsewhere, () => res.end())]);
      }));
      await fetch(url);`);
    expect(spans).toMatchObject([{ name: 'GET', kind: 1 }]);
    expect(lines).toMatchObject(Array(4).fill(idsOf(spans[0])));
  });

  it('beside its HTTP instrumentation, there is one traceparent and one server span per call', async () => {
    const { lines, spans } = await run(
      `const url = await serve(requestContext((req, res) => res.end(log.info('served', { sent: req.headersDistinct.traceparent }))));
      propagate({ to: [url] });
      new (require('@opentelemetry/instrumentation-undici').UndiciInstrumentation)();
      await job('j', async () => {
        await fetch(url).then((res) => res.text());
        await new Promise((resolve) => http.get(url, (res) => res.resume().on('end', resolve)));
      });`,
      `new (require('@opentelemetry/instrumentation-http').HttpInstrumentation)(); require('node:https');`,
    );
    const servers = spans.filter((span) => span.kind === 1);
    const { request_id, trace_id } = lines.at(-1);
    expect(servers).toHaveLength(2);
    expect(lines.filter((line) => line.sent)).toMatchObject(
      servers.map((server) => ({
        request_id,
        trace_id,
        span_id: server.spanId,
        sent: [`00-${trace_id}-${server.parent}-01`],
      })),
    );
  });

  const HTTP = `new (require('@opentelemetry/instrumentation-http').HttpInstrumentation)(); require('node:https');`;
  const UNDICI = `new (require('@opentelemetry/instrumentation-undici').UndiciInstrumentation)();`;
  const CLIENTS = {
    fetch: `(url, headers) => fetch(url, { headers }).then((res) => res.text())`,
    'node:http': `(url, headers) => new Promise((resolve, reject) =>
      http.get(url, { headers }, (res) => res.resume().on('end', resolve)).on('error', reject))`,
  };

  describe.each(Object.entries(CLIENTS))('a call by %s', (_name, client) => {
    it.each([
      ['with', HTTP + UNDICI],
      ['without', ''],
    ])('has on its line the IDs that were sent, %s instrumentation', async (_how, instrument) => {
      const received = [];
      const upstream = await listen((req, res) => res.end(void received.push(req.headers)));
      const { lines, spans } = await run(
        `const get = ${client};
        const url = await serve(requestContext(async (req, res) => {
          await get('${upstream}', { traceparent: req.headers.traceparent, tracestate: req.headers.tracestate });
          res.end();
        }));
        propagate({ to: ['${upstream}'], spans: true });
        await job('j', { from: { traceparent: '${TRACEPARENT}', tracestate: 'a=1' } }, () =>
          get(url, ${instrument ? '{}' : 'inject()'}));`,
        instrument,
      );
      const line = lines.find((each) => each.log_type === 'span');
      const request = lines.find((each) => each.log_type === 'access');
      expect(received).toMatchObject([
        { traceparent: `00-${TRACE}-${line.span_id}-01`, tracestate: 'a=1' },
      ]);
      expect(line).toMatchObject({ trace_id: TRACE, parent_span_id: request.span_id });
      expect(spans.filter((span) => span.parent === request.span_id)).toMatchObject([
        { kind: 2, spanId: line.span_id },
      ]);
    });

    it("has on its line the caller's own trace, and not the active span", async () => {
      const url = await listen((_req, res) => res.end());
      const { lines } = await run(
        `propagate({ to: ['${url}'], spans: true });
        await job('j', () => (${client})('${url}', { traceparent: '${TRACEPARENT}' }));`,
        `new (require('@opentelemetry/instrumentation-winston').WinstonInstrumentation)();`,
      );
      expect(lines[0]).toMatchObject({ log_type: 'span', trace_id: TRACE, span_id: PARENT });
      expect(Object.keys(lines[0]).filter((name) => /^(parent|field)_/.test(name))).toEqual([]);
    });

    it('opens a span by the HTTP conventions, with no path or query', async () => {
      const url = await listen((req, res) => {
        if (req.url === '/cut') req.socket.destroy();
        else res.writeHead(req.url === '/missing' ? 404 : 200).end();
      });
      const { spans } = await run(`
        propagate({ to: ['${url}'], spans: true });
        await job('j', async () => {
          for (const path of ['/cut', '/reset/hunter2?token=hunter2', '/missing'])
            await (${client})('${url}' + path).catch(() => {});
        });`);
      const call = (status, attributes) => ({
        name: 'GET',
        status,
        attributes: {
          'http.request.method': 'GET',
          'server.address': '127.0.0.1',
          'server.port': Number(new URL(url).port),
          ...attributes,
        },
      });
      expect(describedOf(spans, 2)).toEqual([
        call(2, { 'error.type': expect.stringMatching(/^(ECONNRESET|UND_ERR_SOCKET)$/) }),
        call(0, { 'http.response.status_code': 200 }),
        call(2, { 'http.response.status_code': 404, 'error.type': '404' }),
      ]);
    });
  });

  const ORDERS = `
    const app = require('express')().use(require('winston-scope/express').requestContext());
    app.get('/orders/:token', (req, res) => res.status(Number(req.query.status)).end());
    app.get('/failed', (req, res) => res.end(require('winston-scope').summary.fail(new RangeError('hunter2'))));
    app.get('/named', (req, res) => res.end(void api.trace.getActiveSpan().updateName('mine')));
    const url = await serve(app);
    for (const status of [200, 404, 503]) await fetch(url + '/orders/hunter2?key=hunter2&status=' + status);
    await fetch(url + '/failed');
    await fetch(url + '/named');
    await fetch(url + '/hunter2', { method: 'PURGE' });`;

  it('a server span that we open follows the HTTP conventions, with no path or query', async () => {
    const { spans } = await run(ORDERS);
    const served = (route, code, errorType = undefined) => ({
      name: `GET ${route}`,
      status: errorType ? 2 : 0,
      attributes: {
        'http.request.method': 'GET',
        'http.route': route,
        'http.response.status_code': code,
        'error.type': errorType,
      },
    });
    expect(describedOf(spans, 1)).toEqual([
      served('/orders/:token', 200),
      served('/orders/:token', 404),
      served('/orders/:token', 503, '503'),
      served('/failed', 200, '_OTHER'),
      { ...served('/named', 200), name: 'mine' },
      {
        name: 'HTTP',
        status: 0,
        attributes: { 'http.request.method': '_OTHER', 'http.response.status_code': 404 },
      },
    ]);
  });

  it('a server span that instrumentation opened is left alone', async () => {
    const { spans } = await run(ORDERS, HTTP);
    expect(describedOf(spans, 1).slice(0, 4)).toMatchObject(
      [0, 0, 2, 0].map((status) => ({ name: 'GET', status })),
    );
    expect(spans.filter((span) => 'http.route' in span.attributes)).toEqual([]);
  });

  it("a gRPC call's span has its method's name and its own status", async () => {
    const { spans } = await run(`
      const grpc = require('@grpc/grpc-js');
      const same = (bytes) => bytes, path = '/shop.Orders/Get';
      const server = new grpc.Server({ interceptors: [require('winston-scope/grpc').serverInterceptor()] });
      server.register(path, ({ request }, done) => done(request[0] ? { code: request[0] } : null, request), same, same, 'unary');
      const port = await new Promise((resolve) =>
        server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (_error, port) => resolve(port)));
      const client = new grpc.Client('127.0.0.1:' + port, grpc.credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
      for (const code of [0, grpc.status.NOT_FOUND, grpc.status.INTERNAL])
        await new Promise((resolve) => client.makeUnaryRequest(path, same, same, Buffer.of(code), resolve));
      client.close();
      server.forceShutdown();`);
    const call = (code, errorType = undefined) => ({
      name: 'shop.Orders/Get',
      status: errorType ? 2 : 0,
      attributes: {
        'rpc.system.name': 'grpc',
        'rpc.method': 'shop.Orders/Get',
        'rpc.response.status_code': code,
        'error.type': errorType,
      },
    });
    expect(describedOf(spans, 1)).toEqual([
      call('OK'),
      call('NOT_FOUND'),
      call('INTERNAL', 'INTERNAL'),
    ]);
  });

  const instrumentation = `new (require('@opentelemetry/instrumentation-winston').WinstonInstrumentation)({ logHook: (_span, record) => { record.hooked = record.message + record.token; } });`;
  const transport = `log.add(new (require('@opentelemetry/winston-transport').OpenTelemetryTransportV3)());`;

  it.each([
    ['its winston instrumentation', instrumentation, ''],
    ['its transport', '', transport],
    ['both', instrumentation, transport],
  ])('each line is exported over OTLP once, through %s', async (_how, instrument, setUp) => {
    const records = [];
    const url = await listen(async (req, res) => {
      const { resourceLogs } = JSON.parse(await textOf(req));
      records.push(
        ...resourceLogs
          .flatMap(({ scopeLogs }) => scopeLogs)
          .flatMap(({ logRecords }) => logRecords),
      );
      res.end('{}');
    });
    const { lines } = await run(
      `${setUp}
      job('j', { debugOnError: true }, () => {
        span('s', () => log.debug('held'));
        log.error('failed', new Error('boom'), { token: 't', name: 'not an exception' });
      });
      log.debug('below the level');
      await provider.shutdown();`,
      `const { LoggerProvider, BatchLogRecordProcessor } = require('@opentelemetry/sdk-logs');
      const otlp = new (require('@opentelemetry/exporter-logs-otlp-http').OTLPLogExporter)({ url: '${url}/v1/logs' });
      const provider = new LoggerProvider({ processors: [new BatchLogRecordProcessor({ exporter: otlp })] });
      api.logs.setGlobalLoggerProvider(provider);
      ${instrument}`,
    );
    const attribute = (record, name) =>
      record.attributes.find(({ key }) => key === name)?.value.stringValue;
    expect(lines.map((line) => line.message)).toEqual([
      'span completed',
      'held',
      'failed',
      'job completed',
    ]);
    expect(
      records.map((record) => [
        record.body.stringValue,
        attribute(record, 'request_id'),
        record.traceId,
        record.spanId,
      ]),
    ).toEqual(lines.map((line) => [line.message, line.request_id, line.trace_id, line.span_id]));
    expect([attribute(records[2], 'token'), attribute(records[2], 'exception.message')]).toEqual([
      '[REDACTED]',
      'boom',
    ]);
    expect(lines[2].hooked).toBe(instrument ? 'failedt' : undefined);
  });
});
