// node --expose-gc caches.js <load> [<bytes in an upload>]
// Prints, for each way into a cache, the megabytes of heap that stay in use after it.
const { Writable } = require('node:stream');
const { context, createLogger } = require('winston-scope');
const { requestContext } = require('winston-scope/koa');
const { IncomingMessage, ServerResponse } = require('node:http');
const { Socket } = require('node:net');

const load = Number(process.argv[2]);
const UPLOAD_BYTES = Number(process.argv[3] ?? 900_000);
const UPLOADS = 400 * load;
const NAMES = 5000 * load;

/** The first row of an upload, as the slice that `split` gives. */
const firstRow = (row) => `${row}|`.padEnd(UPLOAD_BYTES, 'x').split('|', 1)[0];
/** Rows of many lengths fill many slots of a cache. */
const words = (n) => `row ${n} of the upload ${'x'.repeat(n % 200)}`;

function request(log, route) {
  const req = Object.assign(new IncomingMessage(new Socket()), { method: 'GET', url: '/a' });
  const res = new ServerResponse(req);
  const ctx = { req, res, state: {}, params: {}, _matchedRoute: route };
  return requestContext({ logger: log })(ctx, () => {}).then(() => res.emit('close'));
}

const WAYS = {
  message: [UPLOADS, (log, n) => log.info(firstRow(words(n)))],
  field: [UPLOADS, (log, n) => log.info('m', { [`f${n}`]: firstRow(words(n)) })],
  'searched text': [UPLOADS, (log, n) => log.info('m', { a: [firstRow(`a=b ${words(n)}`)] })],
  'name in text': [UPLOADS, (log, n) => log.info(firstRow(`column_number_${n}=1`))],
  'keys of maps': [
    UPLOADS,
    (log, n) => {
      const a = new Map().set(firstRow(`column_number_${n}`), 1);
      log.info('m', { a, b: new Map([[1, 1]]).set(firstRow(`other_column_${n}`), 1) });
    },
  ],
  'bound field': [
    UPLOADS,
    (log, n) => context.run({ [`f${n}`]: firstRow(words(n)) }, () => log.info('m')),
  ],
  sampler: [UPLOADS, (log, n) => log.info(firstRow(words(n))), { sampling: { intervalMs: 1e9 } }],
  pretty: [
    UPLOADS,
    (log, n) => log.info('m', { request_id: firstRow(`request-number-${n}`) }),
    { style: 'pretty' },
  ],
  route: [UPLOADS, (log, n) => request(log, firstRow(`/uploads/${n}/:upload_access_token`))],
  'long routes': [UPLOADS, (log, n) => request(log, `/${n}/${'a'.repeat(30_000)}/:id`)],
  stack: [UPLOADS, (log, n) => log.info('m', { a: firstRow(`E\n    at ${words(n)}`) })],
  'endless stacks': [NAMES, (log, n) => log.info('m', { a: `E\n    at ${words(n).repeat(20)}` })],
  'endless names': [NAMES, (log, n) => log.info(`a_${n}=1`, { [`field_number_${n}`]: words(n) })],
  'endless routes': [NAMES, (log, n) => request(log, `/${n}/${'a'.repeat(400)}/:id`)],
};

async function heapMegabytes() {
  await new Promise(setImmediate);
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}

async function main() {
  const loggers = [];
  const kept = {};
  for (const [name, [count, write, options]] of Object.entries(WAYS)) {
    const output = new Writable({ write: (_chunk, _encoding, done) => done() });
    const log = createLogger({ output, style: 'json', ...options });
    loggers.push(log);
    const before = await heapMegabytes();
    for (let n = 0; n < count; n++) await write(log, n);
    kept[name] = Number(((await heapMegabytes()) - before).toFixed(1));
  }
  console.log(JSON.stringify(kept));
}

void main();
