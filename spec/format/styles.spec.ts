import { context } from 'winston-scope';
import { runScript } from '../support/child';
import { testLogger } from '../support/lines';

describe('the pretty style', () => {
  const script = `Date.now = () => 1767604473812;
    const error = new Error('outer', { cause: Object.assign(new Error('inner'), { stack: 'Error: inner\\n    at b', code: 'E' }) });
    error.stack = 'Error: outer\\n    at a';
    log.info('starting');
    context.run({ request_id: 'AAAAAAAAxxxx', trace_id: 't' }, () => log.named('db').warn('slow', { sql: 'select 1', n: [1] }));
    context.run({ request_id: 'req_01h455vb4pex5vsknk084sn02q' }, () => log.error('failed', error));`;
  const run = async (env, setUp = '') =>
    (await runScript(setUp + script, { env: { LOG_FORMAT: 'pretty', ...env } })).stdout;
  const onTerminal = `configure({ output: Object.assign(new (require('stream').PassThrough)(), { isTTY: true }).on('data', (row) => process.stdout.write(row)) });`;

  it('is aligned, with a short ID and readable stacks', async () => {
    expect((await run()).split('\n')).toEqual([
      '09:14:33.812 INFO           starting',
      '09:14:33.812 WARN  AAAAAAAA [db] slow  sql="select 1" n=[1]',
      '09:14:33.812 ERROR 084sn02q failed',
      '    Error: outer',
      '      at a',
      '    caused by Error: inner',
      '      at b',
      '      code=E',
      '',
    ]);
  });

  it('gives each request a colour of its own under FORCE_COLOR', async () => {
    const overlapping = `for (let n = 0; n < 32; n++) context.run({ request_id: 'r' + (n % 16) }, () => log.info('m'));`;
    const colours = (await run({ FORCE_COLOR: '1' }, overlapping)).match(/38;5;\d+/g);
    expect(new Set(colours.slice(0, 16)).size).toBe(16);
    expect(colours.slice(16, 32)).toEqual(colours.slice(0, 16));
  });

  it('is the default on a terminal, in colour unless NO_COLOR says otherwise', async () => {
    expect(await run({ LOG_FORMAT: '', TERM: 'xterm' }, onTerminal)).toContain('\x1b[32mINFO');
    expect(await run({ LOG_FORMAT: '', TERM: 'xterm', NO_COLOR: '1' }, onTerminal)).toBe(
      await run(),
    );
  });
});

it('logfmt quotes where it must, and flattens objects', () => {
  const { log, rows } = testLogger({ style: 'logfmt' });
  context.run({ request_id: 'r' }, () =>
    log.info('two words', { 'a b': '', user: { id: 1 }, 'user.id': 2, list: ['x'], none: null }),
  );
  expect(rows[0].replace(/^timestamp=\S+Z /, '')).toBe(
    'level=info message="two words" request_id=r a_b="" user.id=1 field_user.id=2 list="[\\"x\\"]" none=null',
  );
});
