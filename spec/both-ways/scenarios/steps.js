// What several scenarios do alike.
const { createHash } = require('node:crypto');
const { Readable } = require('node:stream');

/** Larger than a stream's buffer even when compressed, so it is sent at once and a writer must wait. */
const LARGE = createHash('shake256', { outputLength: 150_000 }).update('noise').digest('hex');

const TEXT = { 'content-type': 'text/plain' };
const BYTES = { 'content-type': 'application/octet-stream' };
const EVENT_STREAM = { 'content-type': 'text/event-stream', 'cache-control': 'no-transform' };

/** Unlike `events.once`, this adds no listener for `error`. */
const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));

/** A body that gives `first` at once, and then what `rest` resolves with. */
function twoParts(first, rest) {
  async function* parts() {
    yield Buffer.from(first);
    yield Buffer.from(await rest());
  }
  return Readable.from(parts(), { objectMode: false });
}

/** A body that gives `first`, and never ends. */
function endless(first) {
  const body = new Readable({ read: () => undefined });
  body.push(first);
  return body;
}

/** The client lets the server go on once the start of the body has come. */
async function readInTwoSteps(client, signals, options) {
  const exchange = client.start(options);
  await exchange.firstChunk;
  signals.send('has read');
  await exchange.done;
}

async function leaveInTheBody(client, _signals, options) {
  const exchange = client.start(options);
  await exchange.firstChunk;
  await exchange.leave();
}

async function leaveWhenServed(client, signals, options) {
  const exchange = client.start(options);
  await signals.wait('is serving');
  await exchange.leave();
}

module.exports = {
  BYTES,
  endless,
  EVENT_STREAM,
  LARGE,
  leaveInTheBody,
  leaveWhenServed,
  next,
  readInTwoSteps,
  TEXT,
  twoParts,
};
