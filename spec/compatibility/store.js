// Writes what a user of a release would have kept: log files, and carriers that wait in a queue.
const { writeFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { bind, configure, context, job, keys, log, span } = require('winston-scope');
const { requestContext } = require('winston-scope/http');
const { inject } = require('winston-scope/propagation');
const { RELEASES } = require('./releases');
const { HIDDEN, INBOUND, listen, send, stop, summaries, thrownBy } = require('./stage');

const [release, folder] = process.argv.slice(2);

// Deeper frames would name the folder of the checkout.
Error.stackTraceLimit = 2;

function mailError() {
  const error = new Error('mailbox is full');
  error.stack = error.stack.replaceAll(__dirname, '/srv/shop');
  return error;
}

async function saveLog(name, { schema, style }) {
  configure({
    output: join(folder, `${name}.log`),
    schema,
    style,
    service: 'orders',
    level: 'debug',
  });
  const { after, onSummary } = summaries();
  let from;
  const handler = (req, res) => {
    if (req.url === '/stock') {
      log.warn('stock is low');
      return res.end('ok');
    }
    bind({ order: { id: 13 } });
    log.info('checking out', { token: HIDDEN });
    span('save order', () => log.debug('row inserted'));
    from = inject();
    res.writeHead(201).end('ok');
  };
  const server = createServer(requestContext(handler, { onSummary }));
  const url = await listen(server);
  await after(() =>
    send(`${url}/checkout`, { method: 'POST', headers: { 'x-request-id': 'order-13-checkout' } }),
  );
  await after(() => send(`${url}/stock`, { headers: { 'x-request-id': 'order-14-stock' } }));
  stop(server);

  // The worker has a request ID of its own, and shares only the trace.
  configure({ service: 'worker' });
  await thrownBy(() =>
    job('receipt', { from: { traceparent: from.traceparent }, sortableIds: true }, () => {
      log.info('rendering receipt');
      throw mailError();
    }),
  );
}

function saveCarriers() {
  configure({ output: false });
  const saved = {};
  const save = (name, from, options) =>
    job(name, { from, sortableIds: name === 'sortable' }, () => {
      const [request_id, trace_id] = [keys.requestId, keys.traceId].map((key) =>
        context.current().get(key),
      );
      saved[name] = { request_id, trace_id, carrier: inject(options) };
    });
  save('headers', INBOUND);
  save('minted');
  save('sortable');
  save('idHeader', INBOUND, { idHeader: 'x-correlation-id' });
  save('b3 single', INBOUND, { b3: 'single' });
  save('b3 multi', INBOUND, { b3: 'multi' });
  save('env', INBOUND, { as: 'env' });
  writeFileSync(join(folder, 'carriers.json'), `${JSON.stringify(saved, null, 2)}\n`);
}

async function main() {
  process.env.GOOGLE_CLOUD_PROJECT = 'shop';
  for (const [name, options] of Object.entries(RELEASES[release].logs))
    await saveLog(name, options);
  saveCarriers();
}

main();
