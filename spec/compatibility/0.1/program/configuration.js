const { hostname } = require('node:os');
const winston = require('winston');
const { configure, context, contextFormat, createLogger, job, log } = require('winston-scope');
const { HIDDEN, INBOUND, memory, show, thrownBy, topic } = require('../../stage');

const { format, transports } = winston;

async function options() {
  const child = log.child({ part: 'early' });
  configure({ service: 'orders', version: '1.4.2', env: 'production', fields: { region: 'eu' } });
  configure({ pid: true, hostname: true, instanceId: true });
  configure({
    onLine: (line) =>
      show('onLine', [line.message, line.pid === process.pid, line.hostname === hostname()]),
  });
  child.info('configured');
  configure({ pid: undefined, hostname: undefined, instanceId: undefined, onLine: undefined });
  show(
    'a bad option throws',
    (await thrownBy(() => configure({ service: HIDDEN, style: 'xml' }))) instanceof Error,
  );
  log.info('the rest is kept');
  configure({ service: HIDDEN });
  configure({ service: undefined, version: undefined, env: undefined, fields: undefined });
  log.info('defaults again');
}

async function styles() {
  const fields = {
    text: 'a "b"\nc',
    empty: '',
    ok: true,
    none: null,
    buyer: { id: 7 },
    tags: ['a', 'b'],
    password: HIDDEN,
  };
  for (const style of ['json', 'logfmt']) {
    const logger = createLogger({ style });
    job('styled', { from: INBOUND, logger }, () => log.info('cache miss', fields));
  }
  const { stream, rows } = memory();
  const pretty = createLogger({ style: 'pretty', output: stream });
  pretty.info('for people', fields);
  await pretty.flush();
  show('pretty', {
    hasMessage: rows[0].includes('for people'),
    leaks: rows.join().includes(HIDDEN),
  });
}

async function formats() {
  const edit = format(
    (info) =>
      info.message !== 'dropped' && Object.assign(info, { added: info.password, token: HIDDEN }),
  );
  const edited = createLogger({ format: edit() });
  edited.info('dropped');
  edited.info('edited', { password: HIDDEN });

  const { stream, rows } = memory();
  const printf = format.printf((info) => `${info.level} [${info.request_id}] ${info.message}`);
  const printed = createLogger({ format: printf, schema: 'ecs', output: stream });
  context.run({ request_id: 'r-1' }, () => printed.info('two\nrows'));
  await printed.flush();
  show('printf', rows);
}

function schemas() {
  const map = { timestamp: 'ts', method: 'http.verb', request_id: 'request_id', '*': 'fields' };
  const write = (options) => {
    const logger = createLogger({
      service: 'orders',
      version: '1.4.2',
      env: 'test',
      level: 'silly',
      ...options,
    });
    job('import', { from: INBOUND, logger, fields: { method: 'GET', path: '/a' } }, () => {
      log.named('db').http('queried', { status: 'paid', url: 'https://shop.example/a' });
      log.silly('detail');
      log.error('failed', new Error('bad price'));
      log.audit('auth.logout', { actor: 'ada' });
    });
  };
  for (const schema of ['ecs', 'gcp', 'datadog', map]) write({ schema });
  createLogger({ schema: 'ecs', style: 'logfmt' }).info('renamed', { method: 'GET' });
  for (const name of ['GOOGLE_CLOUD_PROJECT', 'GCLOUD_PROJECT']) {
    process.env[name] = 'shop';
    job(name, { from: INBOUND, logger: createLogger({ schema: 'gcp' }) }, () => {});
    delete process.env[name];
  }
}

async function durationUnits() {
  const inMilliseconds = {
    ecs: (line) => line.event.duration / 1e6,
    datadog: (line) => line.duration / 1e6,
  };
  for (const [schema, read] of Object.entries(inMilliseconds)) {
    const { stream, lines } = memory();
    const logger = createLogger({ schema, output: stream });
    let expected;
    job('timed', { logger, onSummary: (line) => (expected = line.duration_ms) }, () => {});
    await logger.flush();
    show(`${schema} counts nanoseconds`, Math.abs(read(lines()[0]) - expected) < 0.001);
  }
}

async function existingWinston() {
  for (const isOnTransport of [false, true]) {
    const { stream, lines } = memory();
    const chain = { format: format.combine(contextFormat(), format.json()) };
    const transport = new transports.Stream({ stream, ...(isOnTransport && chain) });
    const logger = winston.createLogger({ transports: [transport], ...(!isOnTransport && chain) });
    context.run({ request_id: 'r-1', token: HIDDEN }, () =>
      logger.child({ part: 'old' }).info('from winston', { total: 21 }),
    );
    await new Promise((resolve) => transport.on('finish', resolve) && logger.end());
    show('contextFormat', lines());
  }
}

topic(async () => {
  await options();
  await styles();
  await formats();
  schemas();
  await durationUnits();
  await existingWinston();
});
