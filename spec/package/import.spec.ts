import { writeFileSync } from 'node:fs';
import { finished, runScript, startNode } from '../support/child';
import { ROOT, scratch } from '../support/files';

it('an import loads two files of ours, and the rest at first use', async () => {
  const file = scratch('main.js');
  writeFileSync(
    file,
    `const { configure, log } = require(${JSON.stringify(ROOT)});
    const show = () => console.error([
      ...Object.keys(require.cache).flatMap((path) => /(?<!node_modules.*)dist.(\\w+)\\.js$/.exec(path)?.[1] ?? []),
      ...['crypto', 'http', 'https'].filter((name) => process.moduleLoadList.includes('NativeModule ' + name)),
    ].join());
    show();
    log.info('m');
    show();
    configure({ style: 'pretty' });
    log.info('m');
    show();`,
  );
  const { stderr } = await finished(startNode([file]));
  expect(stderr).toBe('index,core\nindex,core\nindex,core,pretty\n');
});

it('our frames in a stack have their names', async () => {
  const { stdout } = await runScript(`job('j', () => console.log(new Error().stack));`);
  expect(stdout).toMatch(/at runIn \(.*core\.js[^]*at job \(/);
});
