// A Piscina task logs five lines, and then keeps its thread busy until it is stopped.
// The arguments are a recipe of docs/delivery.md, `flush` or `file`, and the path for the latter.
const { isMainThread } = require('node:worker_threads');

module.exports = async ({ recipe, path, isBusy }) => {
  const { configure, log } = require('winston-scope');
  if (recipe === 'file') configure({ output: path });
  for (let n = 1; n <= 5; n++) log.info(`line ${n}`);
  if (recipe === 'flush') await log.flush();
  Atomics.store(isBusy, 0, 1);
  Atomics.notify(isBusy, 0);
  for (;;);
};

async function main(recipe, path) {
  const { Piscina } = require('piscina');
  const pool = new Piscina({ filename: __filename, minThreads: 0, maxThreads: 1 });
  const isBusy = new Int32Array(new SharedArrayBuffer(4));
  const controller = new AbortController();
  const task = pool.run({ recipe, path, isBusy }, { signal: controller.signal });
  await Atomics.waitAsync(isBusy, 0, 0).value;
  controller.abort();
  await task.catch(() => pool.destroy());
}

if (isMainThread) main(...process.argv.slice(2));
