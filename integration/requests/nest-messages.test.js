// The same gateway and microservice run without RequestContextModule and with it. The run without
// the module is the expected value.
const assert = require('node:assert/strict');
const { EventEmitter, once } = require('node:events');
const { after, before, describe, it } = require('node:test');
const { setImmediate: tick } = require('node:timers/promises');
const nest = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const micro = require('@nestjs/microservices');
const ws = require('@nestjs/websockets');
const rx = require('rxjs');
const { io } = require('socket.io-client');
const { context } = require('winston-scope');
const { RequestContextModule } = require('winston-scope/nest');
const decorate = require('./decorate');
const { watchLog } = require('./overlap');

const events = new EventEmitter();
let steps = [];
/** The request ID that each step ran under. */
let ids = [];

function note(step) {
  steps.push(step);
  ids.push(context.current().fields.request_id);
  events.emit(step);
}

function fail() {
  throw new Error('boom');
}

/** Has the client leave, and waits until the server has seen it go. */
async function outlastClient() {
  const gone = once(events, 'gone');
  note('waiting');
  await gone;
  await tick();
  note('left');
}

const source = (observable) =>
  rx.defer(() => {
    note('subscribed');
    return observable;
  });

/** Each handler, and how its job ends. A job that fails has the error `boom`. */
const SCENARIOS = {
  value: { outcome: 'ok', handle: () => 'text' },
  promise: { outcome: 'ok', handle: () => tick('later') },
  observable: { outcome: 'ok', handle: () => source(rx.of(1, 2)) },
  'promised observable': { outcome: 'ok', handle: async () => source(rx.of(1, 2)) },
  throws: { outcome: 'error', handle: fail },
  rejects: { outcome: 'error', handle: () => tick().then(fail) },
  'observable fails': { outcome: 'error', handle: () => source(rx.defer(() => tick().then(fail))) },
  'resolves after the client left': { leaves: true, outcome: 'ok', handle: outlastClient },
  'rejects after the client left': {
    leaves: true,
    outcome: 'error',
    handle: () => outlastClient().then(fail),
  },
  'gives an observable after the client left': {
    leaves: true,
    only: 'gateway',
    outcome: 'aborted',
    handle: () => outlastClient().then(() => source(rx.NEVER)),
  },
  'streams while the client leaves': {
    leaves: true,
    only: 'gateway',
    outcome: 'aborted',
    handle: () => source(rx.concat(rx.defer(outlastClient), rx.NEVER)),
  },
};

const interceptor = {
  intercept(_execution, next) {
    note('interceptor');
    return next.handle().pipe(
      rx.tap({ next: () => note('value'), error: () => note('failure') }),
      // It runs in the context of whatever ends the subscription.
      rx.finalize(() => steps.push('finalize')),
    );
  },
};

const guard = { canActivate: () => steps.push('guard') > 0 };

/** Every scenario of a transport, without an interceptor of the application's and with one. */
const casesOf = (transport) =>
  Object.entries(SCENARIOS)
    .filter(([, { only = transport }]) => only === transport)
    .flatMap(([name, scenario]) => [
      { ...scenario, name, decorators: [] },
      {
        ...scenario,
        name: `${name}, intercepted`,
        decorators: [nest.UseInterceptors(interceptor)],
      },
    ]);

function handlersOf(transport, decorator, listen, BaseFilter) {
  class Filter extends BaseFilter {
    catch(error, host) {
      note(`filter: ${error.message}`);
      return super.catch(error, host);
    }
  }
  class Handlers {
    ping() {
      return 'pong';
    }
  }
  const methods = { ping: [listen('ping')] };
  for (const { name, handle, decorators } of casesOf(transport)) {
    Handlers.prototype[name] = () => {
      note('handler');
      return handle();
    };
    methods[name] = [listen(name), nest.UseGuards(guard), ...decorators];
  }
  return decorate(Handlers, [decorator, nest.UseFilters(new Filter())], methods);
}

const Gateway = handlersOf(
  'gateway',
  ws.WebSocketGateway(),
  ws.SubscribeMessage,
  ws.BaseWsExceptionFilter,
);
Gateway.prototype.handleDisconnect = () => events.emit('gone');

const Controller = handlersOf(
  'microservice',
  nest.Controller(),
  micro.MessagePattern,
  micro.BaseRpcExceptionFilter,
);

const moduleOf = (metadata) => decorate(class App {}, [nest.Module(metadata)]);

/** Each starts an application, whose `connect` gives a client. `send` gives what comes back. */
const TRANSPORTS = {
  async gateway(imports) {
    const App = moduleOf({ imports, providers: [Gateway] });
    const app = await NestFactory.create(App, { logger: false });
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    function connect() {
      const socket = io(url, { transports: ['websocket'], forceNew: true });
      const send = (name) =>
        new Promise((resolve) => socket.once('exception', resolve).emit(name, 1, resolve));
      return { send, close: () => socket.close() };
    }
    return { connect, close: () => app.close() };
  },

  async microservice(imports) {
    const tcp = (port) => ({
      transport: micro.Transport.TCP,
      options: { host: '127.0.0.1', port },
    });
    const App = moduleOf({ imports, controllers: [Controller] });
    const strategy = new micro.ServerTCP(tcp(0).options);
    const app = await NestFactory.createMicroservice(App, { strategy, logger: false });
    await app.listen();
    const { server } = strategy;
    server.on('connection', (socket) => socket.on('close', () => events.emit('gone')));
    function connect() {
      const client = micro.ClientProxyFactory.create(tcp(server.address().port));
      const send = (name) =>
        rx.lastValueFrom(client.send(name, 1).pipe(rx.toArray())).catch((error) => ({ error }));
      return { send, close: () => client.close() };
    }
    return { connect, close: () => app.close() };
  },
};

async function disconnect(client) {
  const gone = once(events, 'gone');
  client.close();
  await gone;
}

/** All that the client and the application see of one message. */
async function visit(app, { name, leaves }) {
  [steps, ids] = [[], []];
  const client = app.connect();
  const answering = client.send(name);
  const answer = await (leaves ? once(events, 'waiting') : answering);
  await disconnect(client);
  // One more round trip lets what follows the answer happen.
  const other = app.connect();
  await other.send('ping');
  await disconnect(other);
  return { answer, steps };
}

async function visitAllWithout(transport) {
  const app = await TRANSPORTS[transport]([]);
  const all = {};
  for (const each of casesOf(transport)) all[each.name] = await visit(app, each);
  await app.close();
  return all;
}

describe('Nest, without the module and with it', () => {
  const expected = {};
  // The module hooks Nest's classes, so the expected values are taken before it is first mounted.
  before(async () => {
    for (const transport in TRANSPORTS) expected[transport] = await visitAllWithout(transport);
  });

  for (const transport in TRANSPORTS)
    describe(`a ${transport}`, () => {
      let app;
      before(async () => (app = await TRANSPORTS[transport]([RequestContextModule.forRoot()])));
      after(() => app.close());

      for (const each of casesOf(transport))
        it(each.name, async () => {
          const { closing } = watchLog();
          assert.deepEqual(await visit(app, each), expected[transport][each.name]);
          const jobs = await closing(1, ({ name }) => name === each.name);
          assert.deepEqual(
            jobs.map(({ outcome, error }) => ({ outcome, error: error?.message })),
            [{ outcome: each.outcome, error: each.outcome === 'error' ? 'boom' : undefined }],
          );
          assert.deepEqual(
            ids,
            ids.map(() => jobs[0].request_id),
          );
        });

      it('a second application without the module is left alone', async () => {
        const { lines } = watchLog();
        assert.deepEqual(await visitAllWithout(transport), expected[transport]);
        assert.deepEqual(lines, []);
      });
    });
});
