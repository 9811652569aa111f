// A Piscina task logs, and then keeps its thread busy until it is stopped.
const { isMainThread } = require('node:worker_threads');

module.exports = (logged) => {
  const { log } = require('winston-scope');
  for (let n = 0; n < 5; n++) {
    console.log(JSON.stringify({ message: 'console' }));
    log.info('task');
  }
  Atomics.store(logged, 0, 1);
  Atomics.notify(logged, 0);
  for (;;);
};

async function main() {
  const { Piscina } = require('piscina');
  const pool = new Piscina({ filename: __filename, minThreads: 0, maxThreads: 1 });
  const logged = new Int32Array(new SharedArrayBuffer(4));
  const controller = new AbortController();
  console.log(JSON.stringify({ message: 'main', pad: 'x'.repeat(2e6) }));
  const task = pool.run(logged, { signal: controller.signal });
  await Atomics.waitAsync(logged, 0, 0).value;
  controller.abort();
  await task.catch(() => pool.destroy());
}

if (isMainThread) main();
