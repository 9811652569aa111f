const { createServer } = require('node:http');
const axios = require('axios');
const got = require('got');
const undici = require('undici');
const { job, span } = require('winston-scope');
const { inject, propagate, sortableId, timeOfId } = require('winston-scope/propagation');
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
  topic,
} = require('../../stage');

function carriers() {
  show('outside a unit', Object.keys(inject()));
  job('continued', { from: INBOUND }, () => {
    for (const options of [
      undefined,
      { as: 'headers', idHeader: 'x-correlation-id' },
      { b3: true },
      { b3: 'single' },
      { b3: 'multi' },
      { as: 'env' },
    ])
      show(`inject ${JSON.stringify(options ?? {})}`, inject(options));
  });
  job('started here', () => show('inject', inject()));
  for (const flags of ['00', '03'])
    job('flags', { from: { traceparent: `00-${TRACE}-${PARENT}-${flags}` } }, () =>
      show('inject', inject()),
    );

  const entries = Object.entries(INBOUND);
  const sources = {
    Map: new Map(entries),
    Headers: new Headers(INBOUND),
    Buffers: Object.fromEntries(
      entries.map(([name, value]) => [name.toUpperCase(), Buffer.from(value)]),
    ),
    'X-B3': { 'X-B3-TraceId': TRACE, 'X-B3-SpanId': PARENT },
    'process.env': Object.assign(process.env, {
      TRACEPARENT: INBOUND.traceparent,
      X_REQUEST_ID: SORTABLE,
    }),
    malformed: { traceparent: 'nonsense' },
  };
  for (const [name, from] of Object.entries(sources)) job(name, { from }, () => {});
}

async function outgoing() {
  const names = [...Object.keys(INBOUND), 'x-correlation-id', 'b3'];
  const server = createServer((req, res) =>
    res.end(JSON.stringify(names.map((name) => req.headers[name]))),
  );
  const url = await listen(server);
  const { host } = new URL(url);
  const viaHttp = async (options) => JSON.parse((await send(url, options)).text);

  let undo = propagate({ to: ['127.0.0.1'] });
  await job('calls', { from: INBOUND }, async () => {
    show('fetch', await (await fetch(url)).json());
    show('undici', await (await undici.request(url)).body.json());
    show('axios', (await axios.get(url, { proxy: false })).data);
    show('got', await got(url).json());
    show('node:http', await viaHttp());
    show("the caller's header", await viaHttp({ headers: { 'x-request-id': 'mine-1' } }));
    undo();
    show('undone', await viaHttp());

    for (const to of [[host], [url], ['billing.example', '*.shop.example']]) {
      undo = propagate({ to, idHeader: 'x-correlation-id', b3: 'single' });
      show('to', await viaHttp());
      undo();
    }
  });

  undo = propagate({ to: [host], spans: true });
  await job('spans', { from: INBOUND }, async () => {
    const { text } = await send(`${url}/rates?token=${HIDDEN}`);
    show('sent', JSON.parse(text));
  });
  undo();
  stop(server);
}

function sortable() {
  const before = Date.now();
  const id = sortableId();
  show('sortableId', [id, timeOfId(id) >= before && timeOfId(id) <= Date.now()]);
  show('timeOfId', [timeOfId(SORTABLE).getTime(), timeOfId('order-1042') === undefined]);
}

function openTelemetry() {
  const {
    InMemorySpanExporter,
    NodeTracerProvider,
    SimpleSpanProcessor,
  } = require('@opentelemetry/sdk-trace-node');
  const exporter = new InMemorySpanExporter();
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
  job('traced', { from: INBOUND }, () => span('step', () => show('inject', inject())));
  show(
    'real spans',
    exporter
      .getFinishedSpans()
      .map((real) => [real.spanContext().traceId, real.spanContext().spanId]),
  );
}

topic(async () => {
  carriers();
  await outgoing();
  sortable();
  openTelemetry();
});
