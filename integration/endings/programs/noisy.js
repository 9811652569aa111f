// The runner's reports and our lines share this process's stdout.
const { test } = require('node:test');
const { log } = require('winston-scope');

for (let n = 0; n < 10; n++) {
  test(`test ${n}`, async (context) => {
    context.diagnostic('x'.repeat(600_000));
    await new Promise(setImmediate);
    log.info('from a test');
  });
}
