const { spawnSync } = require('node:child_process');
const { mkdtempSync, readFileSync, renameSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Writable } = require('node:stream');
const { format, Transport, transports } = require('winston');
const { bind, configure, createLogger, job, log, summary } = require('winston-scope');
const { HIDDEN, INBOUND, fail, memory, show, topic } = require('../../stage');

const folder = mkdtempSync(join(tmpdir(), 'winston-scope-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

const parse = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((row) => JSON.parse(row));
const read = (name) => parse(readFileSync(join(folder, name), 'utf8'));

function collector(name, options = {}) {
  const infos = [];
  const transport = new Transport({
    log(info, next) {
      infos.push(info);
      next();
    },
    ...options,
  });
  return Object.assign(transport, {
    name,
    infos,
    messages: () => infos.map((info) => info.message),
  });
}

async function outputs() {
  createLogger({ output: 'stdout' }).info('to stdout');
  createLogger({ output: false }).info(HIDDEN);

  const output = join(folder, 'app.log');
  configure({ output });
  log.info('before the rotation');
  renameSync(output, `${output}.1`);
  configure({ output, batch: true });
  log.info('in a batch');
  await log.flush();
  show('files', [read('app.log.1'), read('app.log')]);
  configure({ output: undefined, batch: undefined });

  const { stream, lines } = memory();
  const logger = createLogger({ output: stream });
  logger.info('to a Writable');
  show('flush', await logger.flush({ timeoutMs: 60_000 }));
  await logger.close();
  logger.info('after close');
  await logger.flush();
  show('Writable', lines());
}

async function winstonTransports() {
  const plain = collector('plain');
  const verbose = collector('verbose', { level: 'debug' });
  const silent = collector('silent', { silent: true });
  const filtered = collector('filtered', {
    format: format((info) => info.log_type === 'job' && info)(),
  });
  const file = new transports.File({ filename: join(folder, 'errors.log'), level: 'error' });
  const logger = createLogger({
    output: false,
    schema: 'ecs',
    transports: [plain, verbose, silent, filtered, file],
  });
  job('deliver', { from: INBOUND, logger }, () => {
    log.debug('detail');
    log.error('trouble', { password: HIDDEN });
  });
  show('close', await logger.close({ timeoutMs: 60_000 }));
  show(
    'messages',
    [plain, verbose, silent, filtered].map((transport) => transport.messages()),
  );
  const [info] = plain.infos;
  show('info', [{ ...info }, info[Symbol.for('level')], JSON.parse(info[Symbol.for('message')])]);
  show('File', read('errors.log'));

  let onClose;
  const closed = new Promise((resolve) => (onClose = resolve));
  const added = collector('added', { close: () => onClose() });
  const listed = collector('listed');
  configure({ transports: listed });
  show('add', log.add(added) === log);
  log.info('both');
  configure({ transports: [] });
  log.info('only the added one');
  show('remove', log.remove(added) === log);
  log.info('neither');
  await closed;
  show('add and remove', [listed.messages(), added.messages()]);
}

async function faults() {
  /** Shows the code of the first fault. The wording is for people. */
  async function provoke(name, options, act = (logger) => logger.info(name)) {
    const fault = await new Promise((onFault) =>
      act(createLogger({ ...options, onFault }), onFault),
    );
    const cause = fault.cause?.message === 'broken' ? { cause: 'broken' } : {};
    show(name, { isError: fault instanceof Error, code: fault.code, ...cause });
  }
  const broken = () => fail('broken');
  await provoke('a failing output', {
    output: new Writable({ write: (_chunk, _encoding, done) => done(new Error('broken')) }),
  });
  await provoke('a throwing transport', { transports: [collector('broken', { log: broken })] });
  await provoke('a throwing format', { format: format(broken)() });
  await provoke('a throwing onLine', { onLine: broken });
  await provoke('a throwing onSummary', {}, (logger) =>
    job('hooked', { logger, onSummary: broken }, () => {}),
  );
  await provoke('bind outside a context', {}, (_logger, onFault) => [
    configure({ onFault }),
    bind({ lost: HIDDEN }),
  ]);
  await provoke('summary outside a unit', {}, (_logger, onFault) => [
    configure({ onFault }),
    summary.note(HIDDEN),
  ]);

  const codes = new Set();
  const slow = collector('slow', { log: (_info, next) => setImmediate(next) });
  const logger = createLogger({
    output: false,
    transports: [slow],
    limits: { queueBytes: 4096 },
    onFault: ({ code }) => codes.add(code),
  });
  for (let n = 0; n < 200; n++) logger.info('flood', { n });
  const {
    pending,
    dropped,
    destinations: [{ pendingBytes }],
  } = logger.stats();
  show('a full queue', [pending > 0, dropped > 0, pendingBytes > 0]);
  show('caught up', [(await logger.close({ timeoutMs: 60_000 })).pending, [...codes]]);
}

function processes() {
  for (const [mode, env, ...args] of [
    ['throw'],
    ['reject'],
    ['undo'],
    ['colour', { FORCE_COLOR: '1' }],
    ['colour', {}, 'terminal'],
    ['colour', { NO_COLOR: '1' }, 'terminal'],
    ['environment', { LOG_LEVEL: 'debug', LOG_FORMAT: 'logfmt' }],
  ]) {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(__dirname, 'child.js'), mode, ...args],
      { env: { ...process.env, ...env }, encoding: 'utf8' },
    );
    process.stdout.write(stdout);
    show(mode, { status, ...(mode === 'environment' && { stderr: parse(stderr) }) });
  }
}

topic(async () => {
  await outputs();
  await winstonTransports();
  await faults();
  processes();
});
