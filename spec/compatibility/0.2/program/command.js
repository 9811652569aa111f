const { spawnSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { RELEASES } = require('../../releases');
const { show, topic } = require('../../stage');

const manifest = require.resolve('winston-scope/package.json');
const COMMAND = join(dirname(manifest), require(manifest).bin['winston-scope']);

const stored = (name) => join(__dirname, '../fixtures/stored', `${name}.log`);

function run(args, input) {
  return spawnSync(process.execPath, [COMMAND, ...args], { input, encoding: 'utf8' });
}

function runForJson(args, input) {
  const { status, stdout } = run([...args, '--json'], input);
  const rows = args[0] === 'stats' ? [stdout] : stdout.split('\n').filter(Boolean);
  return { status, rows: rows.map((row) => JSON.parse(row)) };
}

function storedLogs() {
  for (const name of Object.keys(RELEASES['0.2'].logs).filter((each) => each !== 'pretty'))
    show(`stats on ${name}`, runForJson(['stats', stored(name)]));
  show('logfmt as JSON', runForJson(['pretty', '--id', 'order-13', stored('logfmt')]));
  show(
    'trace on logfmt',
    run(['trace', 'order-13', stored('logfmt')]).stdout.includes('mailbox is full'),
  );
  show(
    'pretty passes through',
    run(['pretty', stored('pretty')]).stdout === readFileSync(stored('pretty'), 'utf8'),
  );

  const { status, stdout } = run(['stats', '--all', '--where', 'service=orders', stored('json')]);
  show('stats for people', {
    status,
    routes: ['/checkout', '/stock', 'receipt'].filter((name) => stdout.includes(name)),
  });
  show('--all', run(['pretty', '--all', stored('json')]).stdout.includes('span_id'));
}

function times() {
  const line = (timestamp, message) => JSON.stringify({ timestamp, level: 'info', message });
  const input = [
    line('2020-01-05T09:00:00.000Z', 'early'),
    line('2020-01-05T10:00:00.000Z', 'between'),
    line(new Date().toISOString(), 'just now'),
  ].join('\n');
  for (const flags of ['--since 15m', '--since 2020-01-05T09:30:00Z --until 2020-01-07']) {
    const { rows } = runForJson(['pretty', ...flags.split(' ')], input);
    show(
      flags,
      rows.map((row) => row.message),
    );
  }
  show('a time that is none', run(['pretty', '--since', 'soonish'], input).status);
}

function otherLoggers() {
  const time = '2020-01-05T09:00:00.000Z';
  const linesAt = (number, name) => [
    { level: number, time: Date.parse(time), reqId: 'order-13', msg: `pino ${name}` },
    { v: 0, name: 'shop', level: number, time, req_id: 'order-13', msg: `bunyan ${name}` },
    { time, level: name.toUpperCase(), requestId: 'order-13', msg: `slog ${name}` },
    { level: name, ts: Date.parse(time) / 1000, request_id: 'order-13', msg: `zap ${name}` },
    {
      '@timestamp': time,
      log: { level: name },
      http: { request: { id: 'order-13' } },
      message: `ECS ${name}`,
    },
  ];
  const lines = [...linesAt(30, 'info'), ...linesAt(40, 'warn')];
  const inputs = {
    "other loggers' lines": lines.map((line) => JSON.stringify(line)).join('\n'),
    'an export': JSON.stringify(lines, null, 2),
  };
  for (const [name, input] of Object.entries(inputs)) {
    const { rows } = runForJson(['pretty', '--level', 'warn', '--id', 'order-13'], input);
    show(
      name,
      rows.map((row) => row.msg ?? row.message),
    );
  }
}

topic(async () => {
  storedLogs();
  times();
  otherLoggers();
});
