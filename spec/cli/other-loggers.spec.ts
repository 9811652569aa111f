import { writeFileSync } from 'node:fs';
import { ecsFormat } from '@elastic/ecs-winston-format';
import express from 'express';
import expressWinston from 'express-winston';
import fastify from 'fastify';
import pino from 'pino';
import pinoHttp from 'pino-http';
import winston from 'winston';
import { context } from 'winston-scope';
import { requestContext } from 'winston-scope/express';
import { runCommand } from '../support/child';
import { scratch } from '../support/files';
import { memory, MESSAGE, testLogger } from '../support/lines';
import { listen, send } from '../support/net';

const NOW = 1767604473812;
const TIME = '2026-01-05T09:14:33.812Z';

function written(write) {
  const now = jest.spyOn(Date, 'now').mockReturnValue(NOW);
  const { rows, options } = memory();
  write(options);
  now.mockRestore();
  return rows;
}

const byPino = (options, ids) =>
  written(({ output }) => {
    const log = pino(options, output).child(ids);
    log.info('reserving');
    log.error({ items: 2 }, 'no stock');
  });

const ours = (options) =>
  written(({ output }) => {
    const { log } = testLogger({ output, ...options });
    context.run(
      { request_id: '42' },
      () => (log.info('reserving'), log.error('no stock', { items: 2 })),
    );
  });

const both = (line) => [line('info', 'reserving', {}), line('error', 'no stock', { items: 2 })];
const json = (line) => both((...args) => JSON.stringify(line(...args)));

// bunyan's, zap's and slog's are in the shapes that bunyan 1.8, zap 1.23 and Go's slog write.
const LOGS = {
  pino: byPino({}, { reqId: '42' }),
  'pino with a request': byPino(
    { timestamp: pino.stdTimeFunctions.epochTime },
    { req: { id: 42 } },
  ),
  'pino with named levels': byPino(
    { messageKey: 'message', formatters: { level: (level) => ({ level }) } },
    { reqId: 42 },
  ),
  bunyan: json((level, msg, more) => ({
    name: 'stock',
    pid: 7,
    level: level === 'info' ? 30 : 50,
    req_id: '42',
    ...more,
    msg,
    time: TIME,
    v: 0,
  })),
  zap: json((level, msg, more) => ({
    level,
    ts: NOW / 1000,
    caller: 'stock/main.go:3',
    msg,
    request_id: '42',
    ...more,
  })),
  slog: json((level, msg, more) => ({
    time: '2026-01-05T10:14:33.812282001+01:00',
    level: `${level.toUpperCase()}+1`,
    msg,
    requestId: '42',
    ...more,
  })),
  "slog's text": both(
    (level, msg, { items = 1 }) =>
      `time=${TIME} level=${level.toUpperCase()} msg="${msg}" requestId=42 items=${items} go="\\x01"`,
  ),
  'nested ECS': json((level, message, more) => ({
    '@timestamp': TIME,
    log: { level },
    message,
    ecs: { version: '8.0.0' },
    http: { request: { id: '42' } },
    ...more,
  })),
  "Elastic's own format": both((level, message, more) => {
    const info = {
      level,
      message,
      [Symbol.for('level')]: level,
      '@timestamp': TIME,
      'http.request.id': '42',
      ...more,
    };
    const row = ecsFormat({ apmIntegration: false }).transform(info)[MESSAGE];
    return row.replace(/\d{4}-[^"]+Z/, TIME);
  }),
  logfmt: ours({ style: 'logfmt' }),
  'logfmt after a prefix': ours({ style: 'logfmt' }).map((row) => `web-1  | ${row}`),
  ...Object.fromEntries(
    ['ecs', 'gcp', 'datadog'].map((schema) => [
      `logfmt as ${schema}`,
      ours({ style: 'logfmt', schema }),
    ]),
  ),
};

const OWN = ours({}).map((row) => JSON.parse(row));
const events = OWN.map((line) => ({
  timestamp: NOW,
  message: `${JSON.stringify(line)}\n`,
  ingestionTime: NOW,
}));
const entries = ours({ schema: 'gcp' }).map((row) => {
  const { severity, time, ...jsonPayload } = JSON.parse(row);
  return {
    insertId: 'x',
    jsonPayload,
    resource: { type: 'k8s_container' },
    severity,
    timestamp: time,
  };
});
const EXPORTS = {
  'an array': OWN,
  'an array of texts': LOGS.pino,
  "Google Cloud's entries": entries,
  "Google Cloud's answer": { entries, nextPageToken: 'n' },
  'the results of Logs Insights': {
    results: events.map(({ message }) => [
      { field: '@ptr', value: 'p' },
      { field: '@message', value: message },
    ]),
  },
  'an array of nested ECS': LOGS['nested ECS'].map((row) => JSON.parse(row)),
  "CloudWatch's events": { searchedLogStreams: [], events, nextToken: 'n' },
};
const DOCUMENTS = Object.entries(EXPORTS).flatMap(([name, value]) => [
  [name, JSON.stringify(value)],
  [`${name}, indented`, JSON.stringify(value, null, 2)],
]);

const run = (input, ...args) => runCommand(args, { input });

describe.each([
  ...Object.entries(LOGS).map(([name, rows]) => [name, rows.join('\n')]),
  ...DOCUMENTS,
  ['indented objects', OWN.map((line) => JSON.stringify(line, null, 2)).join('\n')],
  ['two pages', events.map((event) => JSON.stringify({ events: [event] }, null, 4)).join('\n')],
])('%s', (_name, input) => {
  it.concurrent('can be filtered', async () => {
    const filters = ['--level', 'error', '--id', '42', '--since', TIME, '--until', TIME];
    expect(await run(input, 'pretty', ...filters)).toMatchObject({
      stdout: expect.stringMatching(/^09:14:33.812 ERROR 42 {7}no stock .*items=2.*\n$/),
      stderr: '',
    });
  });

  it.concurrent('can be traced', async () => {
    expect((await run(input, 'trace', '42')).stdout).toMatch(/INFO reserving.*\n.*ERROR no stock/);
  });
});

it("--json prints others' lines as they were, and --where takes their names or ours", async () => {
  const input = [...LOGS.zap, ...LOGS.pino].join('\n');
  const picked = async (where) => (await run(input, 'pretty', '--json', '--where', where)).stdout;
  expect(await picked('level=error')).toBe(`${LOGS.zap[1]}\n${LOGS.pino[1]}\n`);
  expect(await picked('reqId=42')).toBe(`${LOGS.pino.join('\n')}\n`);
});

it('--json keeps the digits of an indented line, and prints logfmt as JSON', async () => {
  const line = '{"level":30,"msg":"a  b","n":12345678901234567890}';
  expect((await run(`[\n${line.replaceAll(',', ',\n  ')}\n]`, 'pretty', '--json')).stdout).toBe(
    `${line}\n`,
  );
  expect((await run(LOGS.logfmt.join('\n'), 'pretty', '--json')).lines()).toEqual(OWN);
});

it("shows pino's error, its fatal level, and a line with no message", async () => {
  const error = Object.assign(new TypeError('boom'), { stack: 'TypeError: boom\n    at a' });
  const rows = written(({ output }) => {
    const log = pino({ base: null }, output);
    log.fatal(error);
    log.info({ n: 1 });
  });
  expect((await run(rows.join('\n'), 'pretty')).stdout.split('\n')).toEqual([
    '09:14:33.812 FATAL          boom',
    '    err: TypeError: boom',
    '      at a',
    '09:14:33.812 INFO           n=1',
    '',
  ]);
});

it('does not take a field of one of our lines for its request ID', async () => {
  const rows = written(({ output }) => testLogger({ output }).log.info('s3', { requestId: 'aws' }));
  expect((await run(rows[0], 'pretty', '--id', 'aws')).stdout).toBe('');
});

it("draws each file's lines of one request apart", async () => {
  const files = ['zap', 'pino'].map((name) => {
    const file = scratch(`${name}.log`);
    writeFileSync(file, [...LOGS[name], 'panic in 42'].join('\n'));
    return file;
  });
  expect(await run('', 'trace', '42', ...files)).toMatchObject({
    stdout: expect.stringMatching(/zap.log:[^]*no stock[^]*pino.log:[^]*no stock/),
    stderr: expect.stringContaining('left out 2 rows'),
  });
});

it('finds an export after a warning, and lines in events that have unknown keys', async () => {
  const more = events.map((event) => ({ ...event, region: 'eu' }));
  const input = `WARNING: no project\n${JSON.stringify({ events: more }, null, 2)}`;
  expect((await run(input, 'pretty', '--json')).lines()).toEqual(OWN);
});

it('prints what a cut export holds, and says that it is cut', async () => {
  expect(await run(JSON.stringify(OWN, null, 2).slice(0, -20), 'pretty')).toMatchObject({
    stdout: expect.stringMatching(/INFO .* reserving\n[^]*"no stock"/),
    stderr: expect.stringContaining('cut or damaged'),
  });
});

it.each([
  '[1] starting',
  '[nest] starting',
  '[\n  { a: 1 }\n]',
  '{\n  a: 1\n}',
  '["a"] b',
  'set level=debug message=hi',
  'FATAL: battery check failed time=12 level=15',
  'cannot page: {"severity":"high","time":"2026-01-05T09:00:00Z"}',
  '{"hook":"a","events":["push","pull"]}',
  '[]',
])('passes %j through as text', async (text) => {
  const { stdout, stderr } = await run(`${text}\n${LOGS.pino[0]}`, 'pretty');
  expect([stdout.replace(/09:14.*reserving.*/, 'line'), stderr]).toEqual([`${text}\nline\n`, '']);
});

it('keeps a line whole that has a list named events', async () => {
  const line = JSON.stringify({ events: [{ message: 'a' }], level: 'info', message: 'm' });
  expect((await run(line, 'pretty', '--json')).stdout).toBe(`${line}\n`);
});

it('keeps an indented line whole that has such a list', async () => {
  const line = { level: 'info', message: 'm', events: [{ message: 'a' }] };
  expect((await run(JSON.stringify(line, null, 2), 'pretty', '--json')).lines()).toEqual([line]);
});

it.each([
  [{ level: 'info', ts: NOW / 1000, msg: 'm', time: 0.25 }, 'INFO           m  time=0.25'],
  [
    { level: 30, time: NOW, msg: 'm', timestamp: 16e8 },
    'INFO           m  field_timestamp=1600000000',
  ],
  [
    { level: 30, time: NOW, msg: 'm', req: { id: 'a' }, requestId: 'b' },
    'INFO  a        m  req={"id":"a"} requestId=b',
  ],
  [{ level: '50', time: String(NOW), msg: 'm' }, 'ERROR          m'],
  [{ level: '\x1b[31merror\x1b[39m', message: 'm', timestamp: TIME }, 'ERROR          m'],
  [
    { log: `${JSON.stringify(OWN[0])}\n`, stream: 'stdout', level: 'warn' },
    'INFO  42       reserving',
  ],
  [
    { severity: 'ERROR', timestamp: TIME, textPayload: 'crash\n  at a' },
    'ERROR          crash\n    crash\n      at a',
  ],
  [
    { trace: 'projects/p/traces/t', jsonPayload: { level: 30, time: NOW, msg: 'm' } },
    'INFO           m  trace_id=t',
  ],
  [
    `{"level":30,"time":${NOW}000123,"msg":"a:1234567890123456789,","n":12345678901234567891}`,
    'INFO           a:1234567890123456789,  n=12345678901234567891',
  ],
  [`time=${TIME} level=info msg=m a=1 a=2 a=3`, 'INFO           m  a=1 field_a=2 field_field_a=3'],
])('reads %j', async (line, shown) => {
  const row = typeof line === 'string' ? line : JSON.stringify(line);
  expect((await run(row, 'pretty')).stdout).toBe(`09:14:33.812 ${shown}\n`);
});

it('reads on after a row with millions of escapes', async () => {
  const input = `output="${'a\\n'.repeat(4e6)}"\n${LOGS.pino[0]}`;
  expect(await run(input, 'pretty', '--id', '42')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('reserving'),
  });
});

it("draws a request of Fastify's own logger with its time and status, under its container", async () => {
  const rows = written(({ output }) => {
    const log = pino({}, output).child({ reqId: 'req-1' });
    log.info({ req: { method: 'GET', url: '/a' } }, 'incoming request');
    log.info({ res: { statusCode: 500 }, responseTime: 95 }, 'request completed');
  });
  const { stdout } = await run(rows.map((row) => `api-1  | ${row}`).join('\n'), 'trace', 'req-1');
  expect(stdout).toMatch(/█ +95 ms {2}api-1: GET \/a 500.*\n +INFO incoming request\n$/);
});

it("keeps winston's line for an error, which has no message and no time", async () => {
  const rows = written(({ output }) => {
    const transports = new winston.transports.Stream({ stream: output });
    const logger = winston.createLogger({ transports });
    logger.error(Object.assign(new Error('lost by json()'), { code: 'E_STOCK' }));
    logger.warn(new Error('lost too'));
  });
  const input = [...rows, `web-1  | ${rows[0]}`, 'settings: {"level":"error"}'].join('\n');
  expect(await run(input, 'pretty', '--level', 'error')).toMatchObject({
    stdout: expect.stringMatching(/^( *ERROR +code=E_STOCK\n){2}$/),
    stderr: expect.stringContaining('left out 1 row'),
  });
});

describe('stats sums up the requests that were logged by', () => {
  const answer = (req, res) => res.status(req.params.id === '13' ? 500 : 200).end();
  const withExpress = (...middleware) => express().use(middleware).get('/orders/:id', answer);

  async function logOf(serve, linesEach = 1) {
    const { rows, options, waitFor } = memory();
    const url = await listen(await serve(options.output));
    for (const path of ['7?full=1', '8', '13']) await send(`${url}/orders/${path}`);
    await waitFor((line) => /responseTime|duration_ms/.test(JSON.stringify(line)), 3 * linesEach);
    return rows.join('\n');
  }

  const ROUTES = [{ method: 'GET', route: '/orders/:id', count: 3, failed: 1 }];

  it.each([
    ['pino-http', (output) => withExpress(pinoHttp(output))],
    [
      'express-winston',
      (stream) =>
        withExpress(
          expressWinston.logger({
            transports: [new winston.transports.Stream({ stream })],
            format: winston.format.json(),
          }),
        ),
    ],
    [
      'Fastify',
      async (stream) => {
        const app = fastify({ logger: { stream } });
        app.get('/orders/:id', (req, reply) =>
          reply.code(req.params.id === '13' ? 500 : 200).send(),
        );
        return (await app.ready()).server;
      },
    ],
  ])('%s', async (_name, serve) => {
    const input = await logOf(serve);
    const { lines, stderr } = await run(input, 'stats', '--json');
    expect({ routes: lines()[0].routes, stderr }).toMatchObject({ routes: ROUTES, stderr: '' });
    const failed = await run(input, 'stats', '--json', '--where', 'status_code=500');
    expect(failed.lines()[0].routes).toMatchObject([{ count: 1 }]);
  });

  it('both pino-http and an adapter of ours, once', async () => {
    const serve = (output) =>
      withExpress(pinoHttp(output), requestContext({ logger: testLogger({ output }).log }));
    const { lines, stderr } = await run(await logOf(serve, 2), 'stats', '--json');
    expect(lines()[0].routes).toMatchObject(ROUTES);
    expect(stderr).toContain('left out 3 requests of another logger');
  });
});
