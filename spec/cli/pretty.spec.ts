import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { context } from 'winston-scope';
import { version } from '../../package.json';
import { COMMAND, finished, runCommand, startNode } from '../support/child';
import { scratch } from '../support/files';
import { testLogger } from '../support/lines';
import { PARENT, TRACE } from '../support/net';

const error = new Error('boom');

function sample(options = {}) {
  const now = jest.spyOn(Date, 'now').mockReturnValue(1767604473812);
  const { log, rows } = testLogger({ level: 'debug', ...options });
  log.debug('démarrage 日本');
  context.run(
    { request_id: 'AAAAAAAAAAAA', trace_id: TRACE, span_id: PARENT, method: 'GET', path: '/a' },
    () => {
      log.info('working', { user: { id: 7 }, status: 'mine' });
      log.error('request failed', error, {
        log_type: 'access',
        status_code: 500,
        duration_ms: 12.5,
      });
    },
  );
  context.run({ request_id: 'req_01h455vb4pex5vsknk084sn02q' }, () => log.warn('slow'));
  now.mockRestore();
  return rows;
}

const ROWS = sample();
const textOf = (rows) => `${rows.join('\n')}\n`;
const TEXT = textOf(ROWS);
const each = (change) => textOf(ROWS.map(change));
const pretty = (input, ...args) => runCommand(['pretty', ...args], { input });
const docker = (log) => JSON.stringify({ log, stream: 'stdout', time: '2026-01-05T09:14:33.812Z' });

function saved(content) {
  const file = scratch('app.log');
  writeFileSync(file, content);
  return file;
}

describe('pretty', () => {
  let expected;
  beforeAll(async () => ({ stdout: expected } = await pretty(TEXT)));

  it("prints with the library's own pretty style", async () => {
    const { stdout } = await runCommand(['pretty', saved(TEXT)], { env: { TZ: process.env.TZ } });
    expect(stdout).toBe(textOf(sample({ style: 'pretty' })));
  });

  it.each([
    ['a byte-order mark', `\ufeff${TEXT}`],
    ['UTF-16 from PowerShell', Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['UTF-16 big-endian with no mark', Buffer.from(TEXT, 'utf16le').swap16()],
    ['CRLF and blank lines', each((row) => `${row}\r\n \r`)],
    ['no last line break', TEXT.trim()],
    ['gzip', gzipSync(TEXT)],
    ['several gzip members', Buffer.concat(ROWS.map((row) => gzipSync(`${row}\n`)))],
    ['a coloured docker compose prefix', each((row) => `\x1b[36morders-1  | \x1b[0m${row}\x1b[0m`)],
    ['codes that erase the row', each((row) => `\x1b[2K${row}\x1b[m\x1b[K\x1b[0K`)],
    ['a kubectl prefix', each((row) => `[pod/orders-1/app] 2026-01-05T09:14:33Z ${row}`)],
    ['a journalctl prefix', each((row) => `Jan 05 09:14:33 host node[7]: ${row}`)],
    ['journalctl -o json', each((row) => JSON.stringify({ _PID: '7', MESSAGE: row }))],
    [
      "Docker's json-file, in pieces",
      each((row) => `${docker(row.slice(0, 30))}\n${docker(`${row.slice(30)}\n`)}`),
    ],
    [
      'the CRI format, in pieces',
      each((row) => `2026Z stdout P ${row.slice(0, 30)}\n2026Z stdout F ${row.slice(30)}`),
    ],
    [
      'the CRI format, in pieces that end inside characters',
      Buffer.from(
        Buffer.from(TEXT)
          .toString('latin1')
          .replace(/[^\n]\n?/g, (byte) => `2026Z stdout ${byte[1] ? 'F' : 'P'} ${byte[0]}\n`),
        'latin1',
      ),
    ],
  ])('reads a log saved with %s', async (_form, content) => {
    expect(await runCommand(['pretty', saved(content)])).toMatchObject({
      code: 0,
      stdout: expected,
      stderr: '',
    });
  });

  it.each(['ecs', 'gcp', 'datadog'])('reads the %s schema', async (schema) => {
    const words = (text) => text.split('\n').map((row) => row.split(/ +/).sort());
    expect(words((await pretty(textOf(sample({ schema })))).stdout)).toEqual(words(expected));
  });

  it('passes plain text, other JSON and a cut line through, with nothing that drives the terminal', async () => {
    const cut = ROWS[1].slice(0, 50);
    const { stdout } = await pretty(
      `\tnpm \x1b[31mstart\x1b]0;x\x07\n{"a":1}\n${cut}${TEXT}${cut}`,
    );
    expect(stdout).toBe(`\tnpm start\\u001b]0;x\\u0007\n{"a":1}\n${cut}\n${expected}${cut}\n`);
  });

  it('prints a line whose fields have any type or depth', async () => {
    const odd = {
      level: 'info\x9b',
      message: { a: 1 },
      timestamp: [],
      request_id: {},
      logger: null,
      error: { stack: '' },
    };
    const deep = `{"level":"info","message":"m","a":${'['.repeat(1e5)}${']'.repeat(1e5)}}`;
    const { code, stdout } = await pretty(`${JSON.stringify(odd)}\n${deep}\n`);
    expect([
      code,
      stdout.includes('\x9b'),
      stdout.includes('{"a":1}'),
      stdout.includes(']]]'),
    ]).toEqual([0, false, true, true]);
  });

  it.each([
    [
      ['--level', 'WARNING'],
      [2, 3],
    ],
    [
      ['--id', 'AAAA'],
      [1, 2],
    ],
    [
      ['--id', TRACE],
      [1, 2],
    ],
    [['--id', '084sn02q'], [3]],
    [['--where', 'user.id=7'], [1]],
    [['--where', 'path=/a', '--where', 'status_code=500'], [2]],
    [['--where', 'path=/b'], []],
  ])('with %j and --json prints the matching lines as they were', async (filter, kept) => {
    const { stdout, code } = await pretty(
      `text\n${each((row) => `web | ${row}`)}`,
      '--json',
      ...filter,
    );
    expect([code, stdout]).toEqual([0, kept.map((at) => `${ROWS[at]}\n`).join('')]);
  });

  it.each([
    [['--since', '2026-01-05T09:15:00Z'], 'bc'],
    [['--until', '2026-01-05 10:15'], 'ab'],
    [['--since', '2026-01-05T11:14:30+02:00', '--until', '2026-01-06'], 'b'],
    [['--since', '1h30m'], 'c'],
    [['--until', '1h'], 'ab'],
  ])('with %j keeps the lines of that time', async (filter, kept) => {
    const times = {
      a: '2026-01-05T09:14:00Z',
      b: '2026-01-05T09:15:00Z',
      c: Date.now(),
      d: 'noon',
    };
    const input = textOf(
      Object.entries(times).map(([msg, time]) => JSON.stringify({ level: 30, time, msg })),
    );
    const env = { TZ: 'Europe/Oslo' };
    const { lines, stderr } = await runCommand(['pretty', '--json', ...filter], { input, env });
    expect(
      lines()
        .map(({ msg }) => msg)
        .join(''),
    ).toBe(kept);
    expect(stderr).toContain('left out 1 line whose time was not understood');
  });

  it('says how many rows a filter could not judge', async () => {
    const input = `text\n\n{"a":1}\n${TEXT}`;
    expect((await pretty(input, '--level', 'error')).stderr).toBe(
      'winston-scope: left out 2 rows that were not understood\n',
    );
    expect((await pretty(TEXT, '--level', 'error')).stderr).toBe('');
  });

  it('shows every field and frame with --all', async () => {
    const { stdout } = await pretty(ROWS[2], '--all');
    for (const [name, value] of Object.entries(JSON.parse(ROWS[2]))) {
      if (!['timestamp', 'level', 'error', 'message'].includes(name))
        expect(stdout).toContain(` ${name}=${value}`);
    }
    expect(stdout).toContain('message="request failed"');
    expect(stdout.match(/^ +at /gm)).toHaveLength(error.stack.match(/^ +at /gm).length);
    expect(expected).toMatch(/… \d+ frames in jest/);
  });

  it("shows a later line's own path, and the method of a line outside any request", async () => {
    const line = (fields) => JSON.stringify({ ...JSON.parse(ROWS[1]), ...fields });
    const { stdout } = await pretty(
      textOf([line(), line({ path: '/etc/hosts' }), line({ request_id: undefined })]),
    );
    expect(stdout.split('\n').map((row) => row.match(/(method|path)=\S+/g))).toEqual([
      null,
      ['path=/etc/hosts'],
      ['method=GET', 'path=/a'],
      null,
    ]);
  });

  it("shows a first line's own path, when the summary tells that it is", async () => {
    const first = JSON.stringify({ ...JSON.parse(ROWS[1]), method: 'PUT', path: '/charges' });
    const { stdout } = await pretty(textOf([first, ROWS[1], ROWS[2]]));
    expect(stdout.match(/ (method|path)=\S+/g)).toEqual([' method=PUT', ' path=/charges']);
  });

  it('prints each line as it arrives', async () => {
    const child = startNode([COMMAND, 'pretty']);
    child.stdin.write(`${ROWS[0]}\n`);
    expect(String(await once(child.stdout, 'data'))).toContain('démarrage');
    child.stdin.end();
    expect((await finished(child)).code).toBe(0);
  });

  it('names a file that it cannot read, and reads the others', async () => {
    const { code, stdout, stderr } = await runCommand([
      'pretty',
      'missing.log',
      scratch(),
      saved(TEXT),
    ]);
    expect([code, stdout]).toEqual([1, expected]);
    expect(stderr).toMatch(/cannot read missing.log: no such file or directory\n.*directory\n$/);
  });

  it('prints what a cut gzip file holds, and says that it is cut', async () => {
    const { code, stdout, stderr } = await pretty(gzipSync(TEXT).subarray(0, -8));
    expect([code, stdout, stderr]).toEqual([
      1,
      expected,
      expect.stringContaining('unexpected end of file'),
    ]);
  });

  it('says so when a log is in a legacy code page', async () => {
    const { stdout, stderr } = await pretty(Buffer.from(`café\n`, 'latin1'));
    expect([stdout, stderr]).toEqual(['caf\ufffd\n', expect.stringContaining('not utf-8')]);
  });

  it('skips a line over 16 MiB with a notice', async () => {
    const { stdout, stderr } = await pretty(`\n${'x'.repeat(2 ** 24 + 1)}\n${TEXT}`);
    expect([stdout, stderr]).toEqual([expected, expect.stringContaining('line 2 is over 16 MiB')]);
  });

  it('ends quietly when its reader does', async () => {
    const child = startNode([COMMAND, 'pretty', saved(TEXT.repeat(5000))]);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await finished(child)).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('the command', () => {
  it.each([
    [['--help'], 0, /^Usage: winston-scope/],
    [['--version'], 0, new RegExp(`^${version}\n$`)],
    [['id'], 0, /^[A-Za-z0-9]{21}\n$/],
    [['id', '--sortable'], 0, /^req_\w{26}\n$/],
    [['id', 'req_01h455vb4pex5vsknk084sn02q'], 0, /^2023-06-30T03:34:18.518Z\n$/],
    [['id', 'abc'], 1, /"abc" holds no time/],
    [[], 2, /no command given.*pretty, trace, stats, id/],
    [['pretty', '--levle'], 2, /--levle.*--help/],
    [['pretty', '--level', 'loud'], 2, /"loud".*error, warn/],
    [['pretty', '--where', 'a'], 2, /field=value/],
    [['pretty', '--since', 'yesterday'], 2, /--since needs an age such as 15m.*"yesterday"/],
    [['stats', '--until', '2026-02-30'], 2, /--until needs/],
    [['pretty', '--since', '1h', '--until', '2h'], 2, /later than --until/],
    [['pretty', '--where', 'a>=500'], 2, /field=value/],
    [['trace'], 2, /needs a request ID/],
  ])('%j exits with %d', async (args, code, text) => {
    expect(await runCommand(args)).toMatchObject({
      code,
      [code === 0 ? 'stdout' : 'stderr']: expect.stringMatching(text),
    });
  });
});
