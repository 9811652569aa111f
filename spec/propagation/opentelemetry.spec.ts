import { runScript } from '../support/child';
import { listen, PARENT, textOf, TRACE, TRACEPARENT } from '../support/net';

// The SDK registers itself for a whole process, and must start before winston is loaded.
const sdk = (instrument = '') => `
  const api = require('@opentelemetry/api');
  const { NodeTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node');
  const exporter = new InMemorySpanExporter();
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
  ${instrument}
  const tracer = api.trace.getTracer('test');
  const http = require('http');
  const serve = (handler) => new Promise((resolve) => {
    const server = http.createServer(handler).unref().listen(0, '127.0.0.1', () => resolve('http://127.0.0.1:' + server.address().port));
  });
  process.on('exit', () => console.error(JSON.stringify(exporter.getFinishedSpans().map((span) =>
    ({ name: span.name, ...span.spanContext(), parent: span.parentSpanContext?.spanId, status: span.status.code, kind: span.kind })))));`;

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
      require('@opentelemetry/api-logs').logs.setGlobalLoggerProvider(provider);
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
