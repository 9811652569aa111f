const assert = require('node:assert/strict');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { it } = require('node:test');
const { ask, isSummary, start } = require('./program');

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const TRACERS = [
  'dd-trace',
  'Sentry',
  'Sentry, tracing',
  'Sentry on OpenTelemetry',
  'Sentry on OpenTelemetry, tracing',
];

for (const TRACER of TRACERS)
  it(`lines have the IDs of ${TRACER}`, async (t) => {
    const collector = createServer((req, res) => req.resume().on('end', () => res.end('{}')));
    await once(collector.listen(0, '127.0.0.1'), 'listening');
    t.after(() => collector.close().closeAllConnections());
    const app = start(t, process.execPath, ['programs/traced.js'], {
      TRACER,
      COLLECTOR_PORT: collector.address().port,
      CARRIER: `00-${TRACE}-00f067aa0ba902b7-01`,
      DD_INSTRUMENTATION_TELEMETRY_ENABLED: 'false',
      DD_REMOTE_CONFIGURATION_ENABLED: 'false',
      DD_CRASHTRACKING_ENABLED: 'false',
      DD_TRACE_STARTUP_LOGS: 'false',
    });
    const origin = await app.origin();
    await Promise.all(['c', 'd'].map((id) => ask(origin, id)));
    const summaries = await app.waitFor(isSummary, 5);

    assert.equal(new Set(summaries.map((line) => line.trace_id)).size, 5);
    assert.equal(summaries.find((line) => line.name === 'continued').trace_id, TRACE);
    for (const { request_id, trace_id, span_id } of summaries) {
      const [outer, inner, ours] = app.lines.filter((line) => line.request_id === request_id);
      for (const line of [outer, inner]) {
        assert.deepEqual([line.trace_id, line.theirs.trace], [trace_id, trace_id]);
        assert.equal(line.span_id, line.theirs.span ?? span_id);
      }
      assert.deepEqual([ours.trace_id, ours.parent_span_id], [trace_id, span_id]);
      assert.notEqual(ours.span_id, span_id);
    }
  });
