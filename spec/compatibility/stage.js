// What the topics share. It uses nothing of the package.
const { once } = require('node:events');
const { request } = require('node:http');
const { Writable } = require('node:stream');

/** Every value that must stay out of the output holds this text. */
const HIDDEN = 'hunter2';

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const PARENT = '00f067aa0ba902b7';
const SORTABLE = 'req_01h455vb4pex5vsknk084sn02q';
const INBOUND = {
  'x-request-id': 'order-1042',
  traceparent: `00-${TRACE}-${PARENT}-01`,
  tracestate: 'shop=a1',
  baggage: 'tenant=acme,plan=gold',
};

/** Prints a result among the lines. Later releases may add members, so show an absence as null. */
function show(shown, value) {
  process.stdout.write(`${JSON.stringify({ shown, value: value ?? null })}\n`);
}

async function thrownBy(fn) {
  try {
    await fn();
    return null;
  } catch (error) {
    return error;
  }
}

function fail(message) {
  throw new Error(message);
}

function memory() {
  const rows = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      rows.push(...String(chunk).split('\n').filter(Boolean));
      done();
    },
  });
  return { stream, rows, lines: () => rows.map((row) => JSON.parse(row)) };
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

function stop(server) {
  server.closeAllConnections?.();
  server.close();
}

async function send(url, { body, ...options } = {}) {
  const outgoing = request(url, { agent: false, method: body ? 'POST' : 'GET', ...options });
  const [response] = await once(outgoing.end(body), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, headers: response.headers, text };
}

/** `after(fn)` resolves once both `fn` and the unit that it started have ended. */
function summaries() {
  let notify = () => {};
  return {
    onSummary: (summary) => notify(summary),
    async after(fn) {
      const ended = new Promise((resolve) => (notify = resolve));
      return (await Promise.all([fn(), ended]))[0];
    },
  };
}

/** Runs a topic. The last row shows that it did not just run out of things to wait for. */
function topic(main) {
  main().then(() => show('finished', true));
}

module.exports = {
  HIDDEN,
  INBOUND,
  PARENT,
  SORTABLE,
  TRACE,
  fail,
  listen,
  memory,
  send,
  show,
  stop,
  summaries,
  thrownBy,
  topic,
};
