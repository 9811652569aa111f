// Each line has `theirs`: the IDs that the vendor's own API gives at that moment.
const { TRACER, COLLECTOR_PORT: port } = process.env;

function startDatadog() {
  const tracer = require('dd-trace').init({ hostname: '127.0.0.1', port, flushInterval: 0 });
  return {
    inSpan: (fn) => tracer.trace('inner', fn),
    theirs() {
      const context = tracer.scope().active().context();
      return { trace: context.toTraceId(true), span: context.toSpanId(true) };
    },
  };
}

function startSentry() {
  const Sentry = require('@sentry/node');
  Sentry.init({
    dsn: `http://key@127.0.0.1:${port}/1`,
    tracesSampleRate: TRACER.includes('tracing') ? 1 : undefined,
    enableOpenTelemetrySetup: TRACER.includes('OpenTelemetry'),
  });
  return {
    inSpan: (fn) => Sentry.startSpan({ name: 'inner' }, fn),
    theirs: () => ({
      trace: Sentry.getTraceData()['sentry-trace'].slice(0, 32),
      span: Sentry.getActiveSpan()?.spanContext().spanId,
    }),
  };
}

const { inSpan, theirs } = TRACER === 'dd-trace' ? startDatadog() : startSentry();
const { setImmediate: tick } = require('node:timers/promises');
const { job, log, span } = require('winston-scope');
const { requestContext } = require('winston-scope/http');

async function work() {
  await tick();
  log.info('outer', { theirs: theirs() });
  await inSpan(async () => log.info('inner', { theirs: theirs() }));
  await span('ours', tick);
}

const server = require('node:http').createServer(
  requestContext((_req, res) => work().then(() => res.end())),
);
server.listen(0, '127.0.0.1', async () => {
  const from = { traceparent: process.env.CARRIER };
  await Promise.all([job('a', work), job('b', work), job('continued', { from }, work)]);
  log.info('up', { port: server.address().port });
});
