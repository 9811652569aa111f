import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { finished, startNode } from '../support/child';
import { ROOT, scratch } from '../support/files';

/** Runs one test in a real Jest. What it leaves in `shared.late` is called once its file has ended. */
function runJest(body) {
  const folder = scratch();
  const shared = `const shared = require('node:os');`;
  writeFileSync(join(folder, 'late.js'), `${shared} module.exports = () => shared.late?.();`);
  writeFileSync(
    join(folder, 'a.test.js'),
    `${shared} const { configure, log } = require(${JSON.stringify(ROOT)});
    test('it', async () => { ${body} });`,
  );
  const config = JSON.stringify({ rootDir: folder, globalTeardown: './late.js', transform: {} });
  return finished(startNode([require.resolve('jest/bin/jest'), '--runInBand', '--config', config]));
}

it.each([
  ['after its file has ended', `log.info('early'); shared.late = () => log.info('m');`],
  ['first of all after its file has ended', `shared.late = () => log.info('m');`],
  [
    'through a format after the modules were reset',
    `jest.resetModules(); configure({ format: { transform: (info) => info } }); log.info('m');`,
  ],
  ['and flushes it', `log.info('m'); expect((await log.flush()).pending).toBe(0);`],
])("a user's test logs a line %s", async (_when, body) => {
  const { code, stdout, stderr } = await runJest(body);
  expect(stderr).not.toMatch(/winston-scope:|Warning/);
  expect([code, stdout]).toEqual([0, expect.stringContaining('"message":"m"')]);
});
