// Continues jobs or requests from the carriers that store.js saved, and shows what they send on.
const { createServer } = require('node:http');
const { job } = require('winston-scope');
const { requestContext } = require('winston-scope/http');
const { inject } = require('winston-scope/propagation');
const { listen, send, show, stop, summaries } = require('./stage');

const { after, onSummary } = summaries();

const units = {
  job(name, from, options) {
    // A job keeps a sortable ID however long it has waited.
    job(name, { ...options, from, sortableIds: name === 'sortable' }, () => show(name, inject()));
  },
  async request(name, headers, options) {
    const handler = (_req, res) => {
      show(name, inject());
      res.end();
    };
    const server = createServer(requestContext(handler, { ...options, onSummary }));
    const url = await listen(server);
    await after(() => send(url, { headers }));
    stop(server);
  },
};

async function main(release, unit) {
  const saved = require(`./${release}/fixtures/stored/carriers.json`);
  for (const [name, { carrier }] of Object.entries(saved)) {
    if (name === 'env' && unit === 'request') continue;
    // Beside a traceparent, B3 would not be read.
    if (name.startsWith('b3')) delete carrier.traceparent;
    const from = name === 'env' ? Object.assign(process.env, carrier) : carrier;
    await units[unit](name, from, name === 'idHeader' ? { idHeader: 'x-correlation-id' } : {});
  }
}

main(...process.argv.slice(2));
