import { readFileSync, writeFileSync } from 'node:fs';
import { exports as entryPoints, version } from '../../package.json';
import { RELEASE } from '../../lib/process-wide';
import { finished, runScript, startNode } from '../support/child';
import { ROOT, scratch } from '../support/files';

it("an import loads two files of ours, and none of Node's slow modules", async () => {
  // `node -e` has loaded some of them already.
  const file = scratch('main.js');
  writeFileSync(
    file,
    `require(${JSON.stringify(ROOT)});
    console.log([
      ...Object.keys(require.cache).flatMap((path) => /(?<!node_modules.*)dist.(\\w+)\\.js$/.exec(path)?.[1] ?? []),
      ...['crypto', 'http', 'https'].filter((name) => process.moduleLoadList.includes('NativeModule ' + name)),
    ].join());`,
  );
  expect((await finished(startNode([file]))).stdout).toBe('index,core\n');
});

// By then a deploy may have removed the files, or the process may be out of descriptors.
it('loads no file once it is set up', async () => {
  const { code, stdout, stderr } = await runScript(`
    const http = require('node:http');
    const { format, transports } = require('winston');
    const handler = () => {
      for (const logger of loggers) logger.info('m');
      setImmediate(() => { throw new Error('the real error'); });
    };
    const loggers = [{ style: 'pretty' }, { style: 'logfmt' }, { schema: 'ecs' }, { format: format.json() },
      { transports: new transports.Console() }].map((options) => createLogger(options));
    const server = http.createServer(
      require('winston-scope/http').requestContext(handler, { trustProxy: true, sortableIds: true }),
    );
    configure({ level: 'off' });
    captureCrashes();
    const Module = require('node:module');
    const load = Module._load;
    Module._load = (id, ...rest) => {
      if (!Module.isBuiltin(id)) throw new Error('loaded late: ' + id);
      return load(id, ...rest);
    };
    server.listen(0, '127.0.0.1', () =>
      http.get({ host: '127.0.0.1', port: server.address().port, headers: { 'x-forwarded-for': '10.0.0.1' } }));`);
  expect([code, stdout.trim().split('\n').length]).toEqual([1, 5]);
  expect(stderr).toContain('the real error');
  expect(stderr).not.toContain('loaded late');
});

it('has the licence of nanoid with its copy', () => {
  const licence = readFileSync(`${ROOT}/node_modules/nanoid/LICENSE`, 'utf8');
  expect(readFileSync(`${ROOT}/dist/core.js`, 'utf8')).toContain(licence);
});

it('loads where a test has mocked winston without its Logger', async () => {
  const file = scratch('main.js');
  writeFileSync(
    file,
    `const id = require.resolve('winston', { paths: [${JSON.stringify(ROOT)}] });
    require.cache[id] = { id, loaded: true, exports: { format: {} } };
    require(${JSON.stringify(ROOT)});`,
  );
  expect(await finished(startNode([file]))).toMatchObject({ code: 0, stderr: '' });
});

// Bundlers ask for `module`, and some test runners pass that condition on to Node.
it.each(['import', 'require'])(
  'every entry point loads by %s under --conditions=module',
  async (load) => {
    const names = Object.keys(entryPoints).filter((path) => entryPoints[path].module);
    const script = names.map((path) => `${load}('winston-scope${path.slice(1)}');`).join('');
    expect(await runScript(script, { flags: ['--conditions=module'] })).toMatchObject({
      code: 0,
      stderr: '',
    });
  },
);

it('our frames in a stack have their names', async () => {
  const { stdout } = await runScript(`job('j', () => console.log(new Error().stack));`);
  expect(stdout).toMatch(/at runIn \(.*core\.js[^]*at job \(/);
});

it('keeps what its copies share under the version of package.json', () => {
  expect(RELEASE).toBe(`winston-scope@${version}`);
});
