// Each row of the table in docs/context.md: wrong without its line, and right with it.
const assert = require('node:assert/strict');
const { EventEmitter } = require('node:events');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { after, before, it } = require('node:test');
const { setImmediate: tick } = require('node:timers/promises');
const pg = require('pg');
const { Observable, Subject } = require('rxjs');
const { context, job } = require('winston-scope');
const { startPostgres, startRedis } = require('./databases');
const { IDS, watchLog } = require('./overlap');

const DOCS = readFileSync(join(__dirname, '../../docs/context.md'), 'utf8');

let postgres, redis;
before(async () => ([postgres, redis] = await Promise.all([startPostgres(), startRedis()])));
after(() => Promise.all([postgres.stop(), redis.stop()]));

/** The ID that each of six overlapping jobs has where `use` calls back. */
function idsSeen(use) {
  watchLog();
  const own = (id) =>
    job(
      'j',
      { from: { 'x-request-id': id } },
      () => new Promise((resolve) => use(() => resolve(context.current().fields.request_id))),
    );
  return Promise.all(IDS.map(own));
}

const queueOf = async () => new (await import('p-queue')).default({ concurrency: 1 });
const limiterOf = () => new (require('bottleneck'))({ maxConcurrent: 1 });

/** By its line, what gives the names that the line uses, and the ways to use the library. */
const ROWS = {
  async "context.wrapCallbacks(queue, 'add')"() {
    const queue = await queueOf();
    return [{ queue }, (see) => queue.add(() => (see(), tick()))];
  },
  "context.wrapCallbacks(limiter, 'schedule', 'submit')"() {
    const limiter = limiterOf();
    return [
      { limiter },
      (see) => limiter.schedule(() => (see(), tick())),
      (see) => limiter.submit((done) => (see(), setImmediate(done)), null),
    ];
  },
  // A client's line comes first, because a pool's callbacks are wrong with it alone.
  async "context.wrapCallbacks(pg.Client.prototype, 'query')"(t) {
    const client = new pg.Client(postgres.address);
    await client.connect();
    t.after(() => client.end());
    let last = Promise.resolve();
    return [
      { pg },
      (see) =>
        (last = last.then(
          () => new Promise((done) => client.query('select 1', () => done(see()))),
        )),
    ];
  },
  "context.wrapCallbacks(pg.Pool.prototype, 'query', 'connect')"(t) {
    const pool = new pg.Pool({ ...postgres.address, max: 1 });
    t.after(() => pool.end());
    return [
      { pg },
      (see) => pool.query('select 1', see),
      (see) => pool.connect((_error, _client, release) => (see(), setImmediate(release))),
    ];
  },
  "context.wrapCallbacks(Observable.prototype, 'subscribe')"() {
    const subject = new Subject();
    const later = () => setImmediate(() => subject.next());
    return [
      { Observable },
      (see) => (subject.subscribe(see), later()),
      (see) => (subject.subscribe({ next: see }), later()),
    ];
  },
  "context.wrapCallbacks(client, 'get', 'set')"(t) {
    const client = require('redis3').createClient(redis.address);
    t.after(() => client.end(true));
    return [{ client }, (see) => client.get('key', see), (see) => client.set('key', 'value', see)];
  },
  'context.wrapEmitter(emitter)'() {
    const emitter = new EventEmitter();
    return [
      { emitter },
      (see) => (emitter.once('news', see), setImmediate(() => emitter.emit('news'))),
    ];
  },
};

it("ioredis, generic-pool and pg's promises need no line", async (t) => {
  const client = new (require('ioredis'))(redis.address);
  const resources = require('generic-pool').createPool(
    { create: async () => ({}), destroy: async () => {} },
    { max: 1 },
  );
  const pool = new pg.Pool({ ...postgres.address, max: 1 });
  t.after(() => (client.disconnect(), pool.end()));
  for (const use of [
    (see) => client.get('key', see),
    (see) => resources.use(() => (see(), tick())),
    (see) => pool.query('select 1').then(see),
  ])
    assert.deepEqual(await idsSeen(use), IDS);
});

for (const [line, prepare] of Object.entries(ROWS)) {
  it(line, async (t) => {
    assert.ok(DOCS.includes(`\`${line}\``));
    const [names, ...uses] = await prepare(t);
    for (const use of uses) assert.notDeepEqual(await idsSeen(use), IDS);
    new Function('context', ...Object.keys(names), line)(context, ...Object.values(names));
    for (const use of uses) assert.deepEqual(await idsSeen(use), IDS);
  });
}
