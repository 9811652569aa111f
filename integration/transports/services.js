// Stand-ins for the places that transports write to. Each gives the text of every line that arrived.
const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, openSync, readdirSync, readFileSync, rmSync } = require('node:fs');
const http = require('node:http');
const net = require('node:net');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { buffer } = require('node:stream/consumers');
const { gunzipSync } = require('node:zlib');

const rowsOf = (text) => String(text).split('\n').filter(Boolean);

/** `take(body, req)` gives a request's lines, and `answer(lines, req)` the body of a 200. */
const overHttp =
  (take, answer = () => ({})) =>
  async () => {
    const lines = [];
    let status = 200;
    const server = http.createServer(async (req, res) => {
      const raw = await buffer(req);
      res
        .setHeader('content-type', 'application/json')
        .setHeader('x-elastic-product', 'Elasticsearch');
      if (status !== 200) return res.writeHead(status).end('{}');
      const body = req.headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw;
      const taken = body.length > 0 ? take(body, req) : [];
      lines.push(...taken.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))));
      res.end(JSON.stringify(answer(taken, req)));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address();
    return {
      place: { port, url: `http://127.0.0.1:${port}` },
      lines: async () => lines,
      fail: (_pid, code = 503) => (status = code),
      recover: () => (status = 200),
      stop: () => server.close().closeAllConnections(),
    };
  };

async function overTcp() {
  const streams = [];
  const server = net.createServer((socket) => {
    let text = '';
    socket.on('data', (chunk) => (text += chunk)).on('error', () => undefined);
    streams.push(new Promise((resolve) => socket.on('close', () => resolve(text))));
  });
  const listen = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  await listen(0);
  const { port } = server.address();
  return {
    place: { port },
    // The application has exited by now. A connection of our own comes after all of its.
    async lines() {
      if (server.listening) await once(net.connect(port, '127.0.0.1').end().resume(), 'close');
      return (await Promise.all(streams)).flatMap(rowsOf);
    },
    fail: () => void server.close(),
    recover: () => listen(port),
    stop: () => server.close(),
  };
}

/** Files, and the application's stdout. The disk is full while its files may have no size. */
async function onDisk() {
  const folder = mkdtempSync(join(tmpdir(), 'winston-scope-transport-'));
  const limit = (pid, bytes) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`]);
  const files = () => readdirSync(folder).filter((name) => name.includes('.log'));
  return {
    place: { filename: join(folder, 'app.log') },
    stdout: openSync(join(folder, 'stdout.log'), 'a'),
    lines: async () => files().flatMap((name) => rowsOf(readFileSync(join(folder, name)))),
    fail: (pid) => limit(pid, 0),
    recover: (pid) => limit(pid, 'unlimited'),
    stop: () => rmSync(folder, { recursive: true }),
  };
}

module.exports = { onDisk, overHttp, overTcp, rowsOf };
