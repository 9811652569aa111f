// A server with one request and one job under way, which ends as its arguments say.
const { once } = require('node:events');
const { appendFileSync, readFileSync } = require('node:fs');
const http = require('node:http');
const { join } = require('node:path');
const { Writable } = require('node:stream');
const { Transport } = require('winston');
const { captureCrashes, configure, job, log } = require('winston-scope');
const { requestContext } = require('winston-scope/http');

const [ending, output, folder] = process.argv.slice(2);
const append = (name, text) => appendFileSync(join(folder, name), text);

/** The recipe of the manual, as printed but for its imports. */
function recipe() {
  const page = readFileSync(join(__dirname, '../../docs/recipes.md'), 'utf8');
  const [code] = /function shutDownOnSignal[^]*?^}/m.exec(page);
  return new Function('log', `return ${code}`)(log);
}

const OUTPUTS = {
  'a path': { output: join(folder, 'output') },
  batches: { batch: true },
  'a Writable': {
    output: new Writable({ write: (chunk, _encoding, done) => done(append('output', chunk)) }),
  },
};

const slow = new Transport({
  log: (info, next) => setTimeout(() => next(append('transport', `${JSON.stringify(info)}\n`)), 5),
});
configure({
  style: 'json',
  transports: slow,
  onFault: ({ code }) => append('faults', `${JSON.stringify({ code })}\n`),
  ...OUTPUTS[output],
});

const fail = () => {
  throw new Error('boom');
};
const signal = () => process.kill(process.pid, 'SIGTERM');
const ENDINGS = {
  return: (sockets) => [server, ...sockets].forEach((each) => each.unref()),
  exit: () => process.exit(),
  signal,
  recipe: signal,
  throw: fail,
  rejection: async () => fail(),
  'captured throw': fail,
  'captured rejection': async () => fail(),
};

let accepted;
const server = http.createServer(
  requestContext((req, res) => {
    if (req.url === '/quick') return process.once('SIGTERM', () => setImmediate(() => res.end()));
    accepted = req.socket;
    res.writeHead(206).write('part');
  }),
);
if (ending === 'recipe') recipe()(server, 200);
if (ending.startsWith('captured')) captureCrashes();

server.listen(0, '127.0.0.1', async () => {
  const get = (path, then) =>
    http.get({ host: '127.0.0.1', port: server.address().port, path, agent: false }, then);
  if (ending === 'recipe') {
    get('/quick');
    await once(server, 'request');
  }
  job('open job', () => new Promise(() => {}));
  get('/open', (answer) => {
    answer.on('error', () => {});
    setImmediate(() => {
      for (let n = 0; n < 20; n++) log.info('line');
      ENDINGS[ending]([accepted, answer.socket]);
    });
  });
});
