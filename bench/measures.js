// A measure starts one contender in a process of its own. Each `round()` gives `{ value, lines }`.
const { execFile, fork, spawn } = require('node:child_process');
const { once } = require('node:events');
const { closeSync, openSync } = require('node:fs');
const { join } = require('node:path');
const { promisify } = require('node:util');
const autocannon = require('autocannon');

const script = (name) => join(__dirname, 'processes', `${name}.js`);

async function startProcess(name, options) {
  const child = fork(script(name), [JSON.stringify(options)], { execArgv: ['--expose-gc'] });
  const next = () =>
    new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`${name} ended early`));
      child
        .once('exit', fail)
        .once('message', (message) => (child.off('exit', fail), resolve(message)));
    });
  return {
    greeting: await next(),
    ask: () => (child.send('go'), next()),
    stop: () => (child.disconnect(), once(child, 'exit')),
  };
}

async function lines(options) {
  const { ask, stop } = await startProcess('lines', options);
  return { round: ask, stop };
}

/** A measure that needs a new process for each round. */
const fresh = (name) => (options) => ({
  async round() {
    const args = ['--expose-gc', script(name), JSON.stringify(options)];
    return JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  },
});

/** Sends requests to loopback, each for another path. */
async function load(port, amount) {
  let order = 0;
  const requests = [{ setupRequest: (request) => ({ ...request, path: `/orders/${order++}` }) }];
  const url = `http://127.0.0.1:${port}`;
  const result = await autocannon({ url, requests, connections: 50, amount, sampleInt: 20 });
  if (result['2xx'] !== amount) throw new Error(`${result['2xx']} of ${amount} requests succeeded`);
}

/** The server's own CPU time is steadier than a clock, as the load shares its cores. */
async function server(options) {
  const { greeting: port, ask, stop } = await startProcess('server', options);
  const { contender, requests, showsHeap } = options;
  const round = async () => {
    const before = await ask();
    await load(port, requests);
    const after = await ask();
    return {
      value: showsHeap ? after / 2 ** 20 : (after - before) / requests,
      lines: ['none', 'floor'].includes(contender) ? 0 : 4 * requests,
    };
  };
  return { round, stop };
}

const commandIn = (checkout = join(__dirname, '..')) => join(checkout, 'dist/cli/main.js');

/** Runs a command over a saved log. Gives milliseconds per MB, and notes its peak memory. */
async function command({ checkout, program = commandIn(checkout), args, log, isPiped }) {
  const { path, megabytes } = log();
  const input = isPiped ? openSync(path, 'r') : 'ignore';
  const start = performance.now();
  const all = ['--require', script('peak-memory'), program, ...args, ...(isPiped ? [] : [path])];
  const child = spawn(process.execPath, all, { stdio: [input, 'pipe', 'inherit', 'pipe'] });
  let printed = 0;
  child.stdout.on('data', (chunk) => (printed += chunk.length));
  const [[peak], [code]] = await Promise.all([once(child.stdio[3], 'data'), once(child, 'close')]);
  if (isPiped) closeSync(input);
  if (code !== 0 || printed === 0) throw new Error(`${args.join(' ')} failed`);
  return {
    value: (performance.now() - start) / megabytes,
    note: `peak ${Math.round(peak / 1024)} MiB`,
  };
}

module.exports = {
  lines,
  server,
  belowLevel: fresh('below-level'),
  footprint: fresh('footprint'),
  command: (options) => ({ round: () => command(options) }),
};
