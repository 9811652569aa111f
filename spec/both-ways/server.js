// The child process. It serves one application in one way, and reports what the application saw.
const assert = require('node:assert/strict');
const { errorMonitor, once } = require('node:events');
const { createRequire } = require('node:module');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { Server: TlsServer } = require('node:tls');
const { isFromHandler } = require('./differences');
const { Signals } = require('./signals');

const [file, name] = process.argv.slice(2);
const way = JSON.parse(process.argv[4]);
const application = require(file)[name];
const load = createRequire(file);
const hasPackage = Boolean(way.adapter || way.register);
const signals = new Signals(process);
const sockets = new Set();

// `drain` and `data` are left out, because their number depends on the network.
const REQUEST_EVENTS = ['aborted', 'end', 'close', 'timeout'];
const RESPONSE_EVENTS = ['pipe', 'finish', 'timeout'];

/** The scenario that is under way, what has to end before it is over, and what it saw. */
let scenario, endings, report;

const closed = (emitter) => new Promise((resolve) => emitter.once('close', resolve));

function note(subject, value) {
  report.notes[subject] ??= [];
  report.notes[subject].push(value);
}

/** Calls the scenario's handler. The scenario is not over until the handler is. */
function handle(handler, tools) {
  const { context, span } = hasPackage ? load('winston-scope') : {};
  const result = handler({
    note,
    signals,
    inRun: (fn) => (hasPackage ? context.run({ step: 'child' }, fn) : fn()),
    inSpan: (fn) => (hasPackage ? span('child', fn) : fn()),
    ...tools,
  });
  const promise = Promise.resolve(result);
  endings.push(promise.catch(() => undefined));
  return promise;
}

/** What an application is built with. */
const kit = {
  load,
  way,
  note,
  handle,
  get scenario() {
    return scenario;
  },
};

function watchRequest(req, res) {
  const events = [];
  report.events.push(events);
  for (const event of REQUEST_EVENTS) req.on(event, () => events.push(`req ${event}`));
  for (const event of RESPONSE_EVENTS) res.on(event, () => events.push(`res ${event}`));
  // Unlike a listener for `error`, these leave an unhandled error unhandled.
  req.on(errorMonitor, (error) => events.push(`req error: ${error.message}`));
  res.on(errorMonitor, (error) => events.push(`res error: ${error.message}`));
  const ending = new Promise((resolve) => {
    res.on('close', () => {
      events.push('res close');
      resolve();
    });
    // A response that waits behind another, or whose socket was taken over, has no `close`.
    if (req.httpVersionMajor === 1) req.socket.once('close', resolve);
  });
  endings.push(ending);
}

function watchServer(server) {
  // Node serves HTTP/2 streams and upgrades differently once anything listens for these events.
  if (server.listenerCount('request') > 0) server.prependListener('request', watchRequest);
  if (server.listenerCount('upgrade') > 0)
    server.prependListener('upgrade', (_req, socket) => endings.push(closed(socket)));
  server.on(server instanceof TlsServer ? 'secureConnection' : 'connection', (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
}

function watchProcess() {
  for (const kind of ['uncaughtException', 'unhandledRejection', 'warning']) {
    process.on(kind, (error) => {
      const { name, code, message } = error;
      report.thrown.push({ kind, name, code, message, isFromHandler: isFromHandler(error) });
    });
  }
}

async function serveScenario() {
  scenario = application.scenarios[await signals.wait('begin')];
  signals.send('begun');
  await signals.wait('end');
  // The list can grow while we wait.
  for (const ending of endings) await ending;
  await nextTurn();
  // Connections are closed only now, so that this cannot race with the end of a request.
  await Promise.all([...sockets].map((socket) => closed(socket.destroy())));
  await nextTurn();
  signals.forget();
  signals.send('report', report);
}

function reset() {
  endings = [];
  report = { events: [], notes: {}, thrown: [], lines: [] };
}

const onLine = (line) => report.lines.push(line);
const onFault = (fault) => onLine({ level: 'error', message: `fault: ${fault.message}` });

async function main() {
  process.on('disconnect', () => process.exit());
  reset();
  application.beforeRegister?.(kit);
  if (way.register) load('winston-scope/register');
  if (hasPackage) load('winston-scope').configure({ output: false, onLine, onFault });
  const server = await application.build(kit);
  assert.equal(load.resolve('winston-scope') in require.cache, hasPackage);
  watchServer(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  watchProcess();
  signals.send('listening', server.address().port);
  for (;;) {
    await serveScenario();
    reset();
  }
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
