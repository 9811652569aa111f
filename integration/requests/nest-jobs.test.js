// With only RequestContextModule, each run of a handler that is not for HTTP is a job.
const assert = require('node:assert/strict');
const { after, before, it } = require('node:test');
const { setImmediate: tick } = require('node:timers/promises');
const { Metadata } = require('@grpc/grpc-js');
const nest = require('@nestjs/common');
const { APP_INTERCEPTOR, NestFactory } = require('@nestjs/core');
const micro = require('@nestjs/microservices');
const { Cron, Interval, ScheduleModule, Timeout } = require('@nestjs/schedule');
const { SubscribeMessage, WebSocketGateway } = require('@nestjs/websockets');
const { from, lastValueFrom, Observable, toArray } = require('rxjs');
const { io } = require('socket.io-client');
const { context, job, log } = require('winston-scope');
const { RequestContextModule } = require('winston-scope/nest');
const { startRedis } = require('./databases');
const decorate = require('./decorate');
const { IDS, watchLog } = require('./overlap');

let redis;
before(async () => (redis = await startRedis()));
after(() => redis.stop());

const moduleOf = ({ imports = [], ...rest }) =>
  decorate(class App {}, [
    nest.Module({ imports: [...imports, RequestContextModule.forRoot()], ...rest }),
  ]);

async function work(own) {
  await tick().then(tick);
  log.info('worked', { own });
  if (own === 'f') throw new Error('boom');
  return context.current().fields.request_id;
}

class Messages {
  pay(own) {
    return work(own);
  }
  paid(own) {
    return work(own);
  }
  list() {
    return from([1, 2]);
  }
}
decorate(Messages, [nest.Controller()], {
  pay: [micro.MessagePattern({ cmd: 'pay' })],
  paid: [micro.EventPattern('paid')],
  list: [micro.MessagePattern('list')],
});

/** Each of six runs logged under its own job's ID, before that job's summary, and the last failed. */
async function assertJobs({ lines, closing }, name) {
  const jobs = await closing(6, (line) => line.name === name);
  const outcomes = jobs.map((summary) => {
    const own = lines.filter((line) => line.request_id === summary.request_id);
    assert.deepEqual(
      own.map((line) => line.message),
      ['worked', summary.message],
    );
    return [own[0].own, summary.outcome, summary.error?.message];
  });
  assert.deepEqual(
    outcomes.sort(),
    IDS.map((id) => (id === 'f' ? [id, 'error', 'boom'] : [id, 'ok', undefined])),
  );
  return jobs;
}

for (const kind of ['a microservice', 'a hybrid application']) {
  it(`messages and events over Redis, in ${kind}`, async (t) => {
    const watch = watchLog();
    const options = { transport: micro.Transport.REDIS, options: redis.address, logger: false };
    const App = moduleOf({ controllers: [Messages] });
    const app = await (kind === 'a microservice'
      ? NestFactory.createMicroservice(App, options)
      : NestFactory.create(App, { logger: false }));
    if (app.connectMicroservice) await app.connectMicroservice(options).listen();
    else await app.listen();
    const client = micro.ClientProxyFactory.create(options);
    t.after(async () => (await client.close(), app.close()));

    await Promise.allSettled(
      IDS.flatMap((id) =>
        [client.send({ cmd: 'pay' }, id), client.emit('paid', id)].map((each) =>
          lastValueFrom(each),
        ),
      ),
    );
    await assertJobs(watch, '{"cmd":"pay"}');
    await assertJobs(watch, 'paid');
    assert.deepEqual(await lastValueFrom(client.send('list', 0).pipe(toArray())), [1, 2]);
    assert.equal((await watch.closing(1, ({ name }) => name === 'list')).length, 1);
  });
}

it("a message continues the carrier in each transport's headers", async (t) => {
  const { closing } = watchLog();
  class Direct extends micro.Server {
    listen = (ready) => ready();
    close() {}
  }
  const strategy = new Direct();
  const app = await NestFactory.createMicroservice(moduleOf({ controllers: [Messages] }), {
    strategy,
    logger: false,
  });
  t.after(() => app.close());
  await app.listen();
  const headers = (id) => ({ 'x-request-id': id });
  const contexts = {
    kafka: new micro.KafkaContext([{ headers: headers(Buffer.from('kafka')) }]),
    rabbit: new micro.RmqContext([{ properties: { headers: headers('rabbit') } }]),
    nats: new micro.NatsContext(['subject', new Map([['x-request-id', ['nats']]])]),
    mqtt: new micro.MqttContext(['topic', { properties: { userProperties: headers('mqtt') } }]),
    grpc: Metadata.fromHttp2Headers(headers('grpc')),
  };
  for (const [id, given] of Object.entries(contexts))
    assert.equal(await strategy.getHandlerByPattern('{"cmd":"pay"}')('a', given), id);
  assert.equal((await closing(5)).length, 5);
});

it("a gateway's messages", async (t) => {
  const watch = watchLog();
  class Chat {
    say(_client, own) {
      return work(own);
    }
  }
  decorate(Chat, [WebSocketGateway()], { say: [SubscribeMessage('say')] });
  const app = await NestFactory.create(moduleOf({ providers: [Chat] }), { logger: false });
  await app.listen(0, '127.0.0.1');
  const client = io(await app.getUrl(), { transports: ['websocket'] });
  t.after(() => (client.close(), app.close()));
  for (const id of IDS) client.emit('say', id);
  for (const { socket_id } of await assertJobs(watch, 'say')) assert.equal(socket_id, client.id);
});

it('scheduled handlers, but not a direct call of one', async (t) => {
  const watch = watchLog();
  const waiting = [...IDS];
  class Chores {
    sweep() {
      return waiting.length > 0 ? work(waiting.shift()) : new Promise(() => {});
    }
    report() {
      log.info('reported');
    }
    warmUp() {}
  }
  decorate(Chores, [nest.Injectable()], {
    sweep: [Interval(1)],
    report: [Cron('* * * * * *', { name: 'report' })],
    warmUp: [Timeout(1)],
  });
  const app = await NestFactory.createApplicationContext(
    moduleOf({ imports: [ScheduleModule.forRoot()], providers: [Chores] }),
    { logger: false },
  );
  t.after(() => app.close());
  await assertJobs(watch, 'Chores.sweep');
  await watch.closing(1, ({ name }) => name === 'Chores.warmUp');
  await watch.closing(1, ({ name }) => name === 'report');
  job('caller', { from: { 'x-request-id': 'r' } }, () => app.get(Chores).report());
  assert.equal(watch.lines.findLast((line) => line.message === 'reported').request_id, 'r');
});

it("an application's interceptors are inside the job, and may go on from a pool", async (t) => {
  const { lines, closing } = watchLog();
  const intercept = (_execution, next) => {
    log.info('intercepted');
    return new Observable((all) => context.detach(() => next.handle().subscribe(all)));
  };
  class Pooled {
    pay() {
      log.info('paid');
    }
  }
  decorate(Pooled, [nest.Controller()], {
    pay: [micro.MessagePattern('pay'), nest.UseInterceptors({ intercept })],
  });
  const providers = [{ provide: APP_INTERCEPTOR, useValue: { intercept } }];
  const options = { transport: micro.Transport.REDIS, options: redis.address, logger: false };
  const App = moduleOf({ controllers: [Pooled], providers });
  const app = await NestFactory.createMicroservice(App, options);
  const client = micro.ClientProxyFactory.create(options);
  t.after(async () => (await client.close(), app.close()));
  await app.listen();
  await lastValueFrom(client.send('pay', 1), { defaultValue: 0 });
  const [{ request_id }] = await closing(1);
  assert.deepEqual(
    lines.filter((line) => line.request_id === request_id).map((line) => line.message),
    ['intercepted', 'paid', 'job completed'],
  );
});

it("a gateway's error is kept when its client has left", async (t) => {
  const { closing } = watchLog();
  class Slow {
    async save(socket) {
      await new Promise((resolve) => socket.on('disconnect', resolve).emit('saving'));
      throw new Error('save failed');
    }
  }
  decorate(Slow, [WebSocketGateway()], { save: [SubscribeMessage('save')] });
  const app = await NestFactory.create(moduleOf({ providers: [Slow] }), { logger: false });
  await app.listen(0, '127.0.0.1');
  t.after(() => app.close());
  const client = io(await app.getUrl(), { transports: ['websocket'] });
  client.emit('save').on('saving', () => client.close());
  assert.equal((await closing(1))[0].error?.message, 'save failed');
});

it('a scheduled run is one job, however its provider and the module are given', async (t) => {
  const { lines, closing } = watchLog();
  const chore = () =>
    decorate(
      class {
        run() {
          log.info('ran');
        }
      },
      [nest.Injectable()],
      { run: [Timeout(1)] },
    );
  const [Plain, Made, Given] = [chore(), chore(), chore()];
  const providers = [
    Plain,
    { provide: Made, useFactory: () => new Made() },
    { provide: 'given', useValue: new Given() },
  ];
  const imports = [ScheduleModule.forRoot(), RequestContextModule.forRoot()];
  const app = await NestFactory.createApplicationContext(moduleOf({ imports, providers }), {
    logger: false,
  });
  t.after(() => app.close());
  await closing(3);
  assert.deepEqual(
    lines.map((line) => line.message),
    [1, 2, 3].flatMap(() => ['ran', 'job completed']),
  );
});

it('a scheduled method stays as it is, for its own application and for another', async (t) => {
  const { lines, closing } = watchLog();
  const atStart = [];
  class Chores {
    onModuleInit() {
      atStart.push(this.run);
    }
    run() {}
  }
  decorate(Chores, [nest.Injectable()], { run: [Timeout(1)] });
  const { run } = Chores.prototype;
  const metadata = { imports: [ScheduleModule.forRoot()], providers: [Chores] };
  const mounted = await NestFactory.create(moduleOf(metadata), { logger: false });
  const other = await NestFactory.createApplicationContext(
    decorate(class Other {}, [nest.Module(metadata)]),
    { logger: false },
  );
  t.after(() => Promise.all([mounted.close(), other.close()]));
  await mounted.init();
  await closing(1);
  assert.deepEqual(atStart, [run, run]);
  assert.equal(lines.length, 1);
});

it('a scheduled provider may come from a factory, under any token', async (t) => {
  const { closing } = watchLog();
  class Chores {
    run() {}
  }
  decorate(Chores, [], { run: [Timeout(1)] });
  const providers = [{ provide: 'chores', useFactory: () => tick(new Chores()) }];
  const App = moduleOf({ imports: [ScheduleModule.forRoot()], providers });
  const app = await NestFactory.createApplicationContext(App, { logger: false });
  t.after(() => app.close());
  assert.equal((await closing(1))[0].name, 'Chores.run');
});
