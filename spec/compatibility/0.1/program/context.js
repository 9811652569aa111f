const { EventEmitter } = require('node:events');
const { setImmediate: tick } = require('node:timers/promises');
const { bind, context, job, keys, log } = require('winston-scope');
const { HIDDEN, INBOUND, show, thrownBy, topic } = require('../../stage');

async function scopes() {
  show('background', Object.keys(context.current().fields));
  const result = await context.run({ tenant: 'acme', draft: HIDDEN }, async (ctx) => {
    bind(ctx, { order_id: 'A-1', draft: undefined });
    await tick();
    bind({ order_id: 'A-2' });
    log.info('bound');
    const child = ctx.child({ row: 17 });
    bind({ late: 'parent' });
    show(
      'enter',
      context.enter(child, (entered) => {
        bind({ inner: 'child' });
        log.info('in the child');
        return Object.keys(entered.fields);
      }),
    );
    show('fields', Object.entries(ctx.fields));
    show('signal', [ctx.signal instanceof AbortSignal, ctx.signal.aborted]);
    return 'result';
  });
  show('run', [result, context.run({}, () => 'at once')]);
  const thenable = context.run({ tenant: 'acme' }, () => ({
    then: (done) => done(context.current().fields.tenant),
  }));
  show('thenable', [thenable instanceof Promise, await thenable]);
}

async function typedKeys() {
  const attempts = context.key('attempts');
  const session = context.key('session', { log: false });
  await job('keys', { from: INBOUND }, async (ctx) => {
    ctx.set(attempts, 2);
    ctx.set(session, HIDDEN);
    log.info('keys set');
    show('get', [
      attempts.name,
      ctx.get(attempts),
      ctx.require(session) === HIDDEN,
      ctx.get(context.key('session', { log: false })),
    ]);
    show(
      'built in',
      [keys.requestId, keys.traceId, keys.spanId, keys.parentSpanId].map((key) => ctx.get(key)),
    );
    show(
      'require names the key',
      (await thrownBy(() => ctx.require(context.key('basket')))).message.includes('basket'),
    );
    job('inner', (inner) =>
      show('a job inherits', [inner.get(session) === HIDDEN, inner.get(attempts)]),
    );
    show(
      'detach',
      context.detach(() => [keys.requestId, session].map((key) => context.current().get(key))),
    );
  });
}

function callbacks() {
  const emitter = new EventEmitter();
  const listener = (event) => log.info('heard', { event });
  show('wrapEmitter', context.wrapEmitter(emitter) === emitter);
  const wrapped = context.run({ tenant: 'acme' }, () => {
    emitter.on('row', listener).once('end', listener);
    return context.wrap(function (n) {
      log.info('called back');
      return this.base + n;
    });
  });
  context.run({ tenant: HIDDEN, other: HIDDEN }, () => {
    show('wrap', wrapped.call({ base: 20 }, 1));
    for (const event of ['row', 'end', 'end']) emitter.emit(event, event);
    emitter.off('row', listener).emit('row', 'removed');
  });
}

topic(async () => {
  await scopes();
  await typedKeys();
  callbacks();
});
