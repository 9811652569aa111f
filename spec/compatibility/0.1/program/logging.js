const {
  captureConsole,
  configure,
  context,
  createLogger,
  currentStack,
  lazy,
  log,
} = require('winston-scope');
const { captureLogs } = require('winston-scope/testing');
const { HIDDEN, fail, show, thrownBy, topic } = require('../../stage');

const LEVELS = ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'];

async function callForms() {
  class Order {
    id = 7;
  }
  log.info('message');
  log.info('fields', { order_id: 'A-1042' });
  log.info('instance', new Order());
  log.error('error and fields', new Error('declined'), { attempt: 2 });
  log.error(new TypeError('error first'), { attempt: 3 });
  log.info({ total: 21 }, 'fields first');
  log.info({ message: 'one object', total: 21 });
  log.info('%s took %d ms', 'query', 12, { rows: 3 });
  log.info('sent %j and %o', { password: HIDDEN }, { id: 7 });
  log.info('left over', 1, 'two');
  log.info('lazy', { total: lazy(() => 21) });
  log.info(lazy(() => 'lazy message'));
  log.debug('below the level', { total: lazy(() => show('computed', HIDDEN)) });
  log.log('warn', 'level as an argument', { total: 21 });
  log.log({ level: 'warn', message: 'level as a member', total: 21 });
  log.info('names of the line', { message: 'mine', level: 'gold', timestamp: 'noon' });
  await Promise.reject(new Error('without this')).catch(log.error);
  show('fatal', await log.fatal('cannot go on', { code: 7 }));
}

function levels() {
  log.setLevel('silly');
  log.error('error');
  log.warn('warn');
  log.info('info');
  log.http('http');
  log.verbose('verbose');
  log.debug('debug');
  log.silly('silly');
  for (const name of [
    ...LEVELS,
    'off',
    'fatal',
    'critical',
    ' WARNING ',
    'trace',
    'silent',
    'none',
  ]) {
    log.setLevel(name);
    show(
      `enabled at ${name}`,
      LEVELS.filter((level) => log.isLevelEnabled(level)),
    );
  }
  const db = log.named('db');
  const pool = db.named('pool');
  pool.setLevel('warn,db=debug,db.pool=off');
  log.info('not written');
  db.debug('named');
  db.named('query').debug('named twice');
  pool.error('not written');
  log.setLevel('info');
}

function precedence() {
  for (const strictFields of [false, true]) {
    const logger = createLogger({
      strictFields,
      fields: { a: 'fields', b: 'fields', c: 'fields', d: 'fields' },
    });
    const child = logger.child({ b: 'child', c: 'child' }).child({ d: 'child' });
    context.run({ c: 'context', d: 'context', request_id: 'r-1' }, () =>
      child.info('precedence', { d: 'call', request_id: 'r-2' }),
    );
  }
}

function audit() {
  const logger = createLogger({ level: 'error' });
  const access = { actor: 'ada', action: 'read', resource: 'order' };
  const change = { actor: 'ada', resource: 'order', resource_id: 7 };
  logger.audit('auth.login', { actor: 'ada', outcome: 'success' });
  logger.audit('auth.logout', { actor: 'ada' });
  logger.audit('access.granted', access);
  logger.audit('access.denied', { ...access, reason: 'not hers' });
  logger.audit('resource.created', change);
  logger.audit('resource.updated', { ...change, changes: { password: HIDDEN } });
  logger.audit('resource.deleted', change);
  logger.audit('invoice.refund', { actor: 'ada', invoice_id: 'I-7' });
  logger.setLevel('off');
  logger.audit('auth.logout', { actor: 'nobody' });
}

function sampling() {
  for (const thereafter of [3, 0]) {
    const logger = createLogger({ sampling: { first: 2, thereafter, intervalMs: 3_600_000 } });
    for (let n = 1; n <= 9; n++) logger.info('tick', { n });
    for (let n = 1; n <= 3; n++) logger.warn('never sampled', { n });
    show('sampled', logger.stats().sampled);
  }
}

function callers() {
  const logger = createLogger({ caller: true });
  const wrapper = (inner, text) => inner.info(text);
  logger.info('caller');
  wrapper(logger.child({}, { callerSkip: 1 }), 'callerSkip');
  wrapper(createLogger({ caller: { skip: 1 } }), 'caller.skip');
  log.warn('deprecated call', { stack: currentStack() });
}

function consoleCapture() {
  const { log: before } = console;
  configure({ level: 'debug' });
  const undo = captureConsole();
  context.run({ tenant: 'acme' }, () => {
    for (const method of ['log', 'info', 'warn', 'error', 'debug'])
      console[method]('console.%s', method);
    console.dir({ id: 7 });
    console.trace('console.trace');
  });
  undo();
  configure({ level: undefined });
  show('console restored', console.log === before);
}

async function testing() {
  const lines = await captureLogs(async () => {
    log.silly('any level', { password: HIDDEN });
    await context.run({ tenant: 'acme' }, async () =>
      createLogger({ schema: 'ecs' }).info('any logger'),
    );
  });
  show('captureLogs', lines);
  show('captureLogs rethrows', (await thrownBy(() => captureLogs(() => fail('no')))).message);
}

topic(async () => {
  await callForms();
  levels();
  precedence();
  audit();
  sampling();
  callers();
  consoleCapture();
  await testing();
});
