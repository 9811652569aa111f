const { bind, configure, context, createLogger, log } = require('winston-scope');
const { HIDDEN, show, topic } = require('../../stage');

function properties() {
  const checks = ['Error', 'Warn', 'Info', 'Http', 'Verbose', 'Debug', 'Silly'];
  show('level', [log.level, checks.map((name) => log[`is${name}Enabled`]())]);
  log.setLevel('warn,db=debug');
  log.level = 'silly';
  log.trace('trace');
  log.named('db').silly('left out: a level by name is kept');
  log.level = undefined;
  show('default level', log.level);
  log.setLevel('info');

  log.silent = true;
  log.child({}).error('left out: silent');
  log.silent = false;

  log.defaultMeta = { region: 'eu-1', tier: 'default' };
  log.child({ tier: 'child' }).info('defaultMeta');
  log.defaultMeta.region = 'eu-2';
  log.info('defaultMeta is read at each call');
  log.defaultMeta = undefined;

  const child = log.child({ part: 'db' });
  child.level = 'debug';
  child.defaultMeta = { pool: 1 };
  child.child({ query: 7 }).debug("a child's properties");
  log.debug('left out: the parent keeps its level');
  child.silent = true;
  child.error('left out: a silent child');
  log.info('the parent is not silent');
}

function pinoChild() {
  const options = {
    level: 'debug',
    msgPrefix: '[db] ',
    redact: ['user.email'],
    serializers: { order: (order) => ({ id: order.id }) },
  };
  log
    .child({ part: 'db' }, options)
    .debug({ user: { id: 7, email: HIDDEN }, order: { id: 13, note: HIDDEN } }, 'options');
  log.child({}, { redact: { paths: ['ssn'] } }).info('redact with paths', { ssn: HIDDEN });
}

function calls() {
  log.info('%i of %f in %O', 7.9, 1.5, { password: HIDDEN });
  log.info('20%off', { sku: 'B-1' });
  for (const level of ['emerg', 'alert', 'crit', 'warning', 'notice']) log.log(level, level);
  log.log({ level: 'warn', message: 'one object', order: 7 });
  createLogger({ onFault: () => {} }).log('loud', 'an unknown level');

  const user = { id: 7, hash: HIDDEN, toJSON: () => ({ user_id: 7 }) };
  log.child(user).info("a child's toJSON");
  context.run(user, () => log.info("a context's toJSON"));
  context.run({}, () => {
    bind(user);
    log.info("bind's toJSON");
  });
}

function winstonLogger() {
  const logger = log.winston;
  show('log.winston', logger instanceof require('winston').Logger);
  context.run({ tenant: 'acme' }, () => {
    logger.info('through winston', { order: 7, password: HIDDEN });
    logger.log({ level: 'warn', message: 'a record' });
    logger.child({ part: 'db' }).info('a winston child');
    logger.error(new Error('an error'));
  });
  logger.level = 'debug';
  show('shared level', log.level);
  logger.debug('the level is shared');
  log.level = undefined;
}

function schemas() {
  configure({ schema: 'ecs' });
  log.info('names that ECS has', { user: 'ada', file: { name: 'orders.csv' } });
  for (const schema of ['ecs', 'gcp', 'datadog']) {
    configure({ schema });
    log.error("err fills the vendor's fields", { err: new Error('disk is full') });
  }
}

topic(async () => {
  properties();
  pinoChild();
  calls();
  winstonLogger();
  schemas();
});
