// Six requests that overlap, and the check that each of their lines is their own.
const assert = require('node:assert/strict');
const { EventEmitter, once } = require('node:events');
const { configure, log } = require('winston-scope');

const IDS = ['a', 'b', 'c', 'd', 'e', 'f'];

/** Collects the lines of `log` from now on. */
function watchLog() {
  const lines = [];
  const events = new EventEmitter();
  const onFault = (fault) => lines.push({ fault });
  configure({ output: false, onLine: (line) => events.emit('line', lines.push(line)), onFault });
  async function closing(count, matches = () => true) {
    const found = () => lines.filter((line) => line.log_type && matches(line));
    while (found().length < count) await once(events, 'line');
    return found();
  }
  return { lines, closing };
}

/** Logs where the code is, with the ID that its request came with. */
const mark = (place, { headers }) => log.info(place, { own: headers['x-request-id'] });

async function sendAll(t, server, path = '/') {
  if (!server.listening) await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}${path}`;
  await Promise.all(
    IDS.map(async (id) => (await fetch(url, { headers: { 'x-request-id': id } })).text()),
  );
}

/** Each request has been through all the places, in order, under its own ID. */
function assertOwn(lines, places) {
  assert.deepEqual(
    lines.filter((line) => line.fault),
    [],
  );
  for (const id of IDS) {
    const own = lines.filter((line) => line.own === id);
    assert.deepEqual(
      own.map((line) => [line.message, line.request_id]),
      places.map((place) => [place, id]),
    );
  }
}

module.exports = { assertOwn, IDS, mark, sendAll, watchLog };
