const assert = require('node:assert/strict');
const { mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const { setImmediate: realSetImmediate } = globalThis;
const nextTurn = () => new Promise((resolve) => realSetImmediate(resolve));

/** The same checks for each kind of fake timers. The package is loaded while they are on. */
module.exports = async function check({ fake, fakeAllButTicks = fake, restore }) {
  const folder = mkdtempSync(join(tmpdir(), 'winston-scope-timers-'));
  const rowsIn = (name) => readFileSync(join(folder, name), 'utf8').split('\n').length - 1;
  fake();
  try {
    const { Transport, transports } = require('winston');
    const { createLogger } = require('winston-scope');

    const batched = createLogger({ output: join(folder, 'batch'), batch: true });
    batched.info('under fake timers');
    await nextTurn();
    assert.equal(rowsIn('batch'), 1);

    const slow = new Transport({ log: (_info, next) => realSetImmediate(next), close() {} });
    const log = createLogger({ output: false, transports: slow });
    for (const finish of [log.flush, log.close]) {
      for (let n = 0; n < 50; n++) log.info('line');
      const { pending, dropped } = await finish();
      assert.deepEqual({ pending, dropped }, { pending: 0, dropped: 0 });
    }

    const stuck = createLogger({
      output: false,
      transports: new Transport({ log() {} }),
      onFault() {},
    });
    stuck.info('line');
    assert.equal((await stuck.flush({ timeoutMs: 10 })).pending, 1);

    batched.info('as they are removed');
    restore();
    batched.info('after');
    await nextTurn();
    assert.equal(rowsIn('batch'), 3);

    fakeAllButTicks();
    const file = new transports.File({ filename: join(folder, 'file') });
    const toFile = createLogger({ output: false, transports: file });
    for (let n = 0; n < 500; n++) toFile.info('line');
    assert.equal((await toFile.close()).pending, 0);
    assert.equal(rowsIn('file'), 500);
  } finally {
    restore();
    rmSync(folder, { recursive: true });
  }
};
