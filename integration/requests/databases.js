// A real PostgreSQL and a real Redis on loopback, for the tests of one file.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { chmodSync, mkdtempSync, readdirSync, rmSync } = require('node:fs');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const host = '127.0.0.1';

async function freePort() {
  const server = createServer().listen(0, host);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Resolves, once the server says that it is ready, with the function that stops it. */
function start(command, args, options = {}) {
  const child = spawn(command, args, options);
  const closed = once(child, 'close');
  return new Promise((resolve, reject) => {
    let said = '';
    const hear = (chunk) =>
      /ready to accept connections/i.test((said += chunk)) &&
      resolve(() => (child.kill('SIGINT'), closed));
    child.stdout.on('data', hear);
    child.stderr.on('data', hear);
    closed.then(() => reject(new Error(`${command} ended: ${said}`)), reject);
  });
}

async function startPostgres() {
  const bin = join('/usr/lib/postgresql', readdirSync('/usr/lib/postgresql').at(-1), 'bin');
  const folder = mkdtempSync(join(tmpdir(), 'winston-scope-postgres-'));
  chmodSync(folder, 0o777);
  // It refuses to run as root.
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const options = { cwd: folder, ...(process.getuid() === 0 && { uid: id('-u'), gid: id('-g') }) };
  execFileSync(
    join(bin, 'initdb'),
    ['-D', 'data', '-U', 'test', '-A', 'trust', '--no-sync', '--no-locale'],
    options,
  );
  const port = await freePort();
  const stop = await start(
    join(bin, 'postgres'),
    ['-D', 'data', '-h', host, '-p', port, '-k', ''],
    options,
  );
  return {
    address: { host, port, user: 'test', database: 'postgres' },
    stop: () => stop().then(() => rmSync(folder, { recursive: true })),
  };
}

async function startRedis() {
  const port = await freePort();
  const stop = await start('redis-server', ['--bind', host, '--port', port, '--save', '']);
  return { address: { host, port }, stop };
}

module.exports = { freePort, startPostgres, startRedis };
