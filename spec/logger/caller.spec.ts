import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { currentStack } from 'winston-scope';
import { finished, startNode } from '../support/child';
import { ROOT, scratch } from '../support/files';
import { testLogger } from '../support/lines';

describe('caller', () => {
  it('is the place in the source, through children, wrappers and source maps', async () => {
    const source = [
      `const { createLogger } = require(${JSON.stringify(ROOT)});`,
      'interface Gone {',
      '  inOutput: true;',
      '}',
      'const log = createLogger({ caller: true });',
      'const wrapper = (text: string) => log.child({}, { callerSkip: 1 }).info(text);',
      'function place(): void {',
      "  log.named('db').child({}).info('child');",
      "  wrapper('wrapped');",
      "  log.log('info', 'log');",
      "  log.audit('auth.logout', {});",
      "  log.fatal('fatal');",
      '}',
      'place();',
    ].join('\n');
    const folder = scratch();
    const compilerOptions = { inlineSourceMap: true };
    writeFileSync(
      join(folder, 'app.js'),
      ts.transpileModule(source, { fileName: 'app.ts', compilerOptions }).outputText,
    );
    const { lines } = await finished(startNode(['--enable-source-maps', join(folder, 'app.js')]));
    expect(lines().map((line) => line.caller)).toEqual(
      [8, 9, 10, 11, 12].map((line) => ({
        file: expect.stringMatching(/app\.ts$/),
        line,
        function: 'place',
      })),
    );
  });

  it('takes no stack when off', () => {
    const { log, last } = testLogger();
    const capture = jest.spyOn(Error, 'captureStackTrace');
    log.info('m');
    expect(capture).not.toHaveBeenCalled();
    capture.mockRestore();
    expect(last()).not.toHaveProperty('caller');
  });

  it('is not needed to put the current stack on one line', function asker() {
    const { log, last } = testLogger();
    log.warn('m', { stack: currentStack() });
    expect(last().stack.split('\n')[0]).toMatch(/asker.*caller\.spec\.ts/);
  });
});
