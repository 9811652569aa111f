const { once } = require('node:events');
const { createServer } = require('node:http');
const { Writable } = require('node:stream');
const { transports } = require('winston');
const { configure } = require('winston-scope');

/** Collects the lines of `log`. The function that it returns waits for lines of one `log_type`. */
function watchLog() {
  const lines = [];
  const stream = new Writable({
    write(text, _encoding, done) {
      lines.push(JSON.parse(text));
      stream.emit('line');
      done();
    },
  });
  configure({ output: false, transports: [new transports.Stream({ stream })] });
  return async function linesOf(type, count = 1) {
    const found = () => lines.filter((line) => line.log_type === type);
    while (found().length < count) await once(stream, 'line');
    return found();
  };
}

/** Serves on loopback until the test is over. */
async function listen(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** The IDs that a call with this span line should have sent. */
const idsOf = (line) => ({
  'x-request-id': line.request_id,
  traceparent: `00-${line.trace_id}-${line.span_id}-01`,
});

const pick = (headers, names) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => names.includes(name)));

module.exports = { idsOf, listen, pick, watchLog };
