import { once } from 'node:events';
import { createServer } from 'node:http';
import { setImmediate as tick } from 'node:timers/promises';
import { Server } from 'socket.io';
import { io as connect } from 'socket.io-client';
import { context, log } from 'winston-scope';
import { requestContext } from 'winston-scope/express';
import { eventContext } from 'winston-scope/socket.io';
import { runScript } from '../support/child';
import { range, watchLog } from '../support/lines';
import { deferred, listen } from '../support/net';

const isJob = (line) => line.log_type === 'job';
const clients = [];
afterEach(() => clients.splice(0).forEach((client) => client.close()));

async function serve(onConnection, { transports = ['websocket'], prepare = (io) => io } = {}) {
  const sink = watchLog();
  const server = createServer();
  const io = new Server(server, { connectionStateRecovery: {} });
  io.use(eventContext({ fields: { app: 'chat' } })).on('connection', onConnection);
  prepare(io);
  const client = connect(await listen(server), { transports, forceNew: true, reconnection: false });
  clients.push(client);
  await once(client, 'connect');
  return { ...sink, client, io };
}

it.each(['websocket', 'polling'])(
  'makes a job of each of six overlapping events, over %s',
  async (transport) => {
    const all = deferred();
    const { client, waitFor, lines } = await serve(
      (socket) =>
        socket.on('say', async (n, ack) => {
          if (n === 5) all.resolve();
          await all.promise.then(tick);
          log.info('said', { n });
          ack(context.current().fields.request_id);
        }),
      { transports: [transport], prepare: (io) => io.engine.use(requestContext()) },
    );
    const ids = await Promise.all(range(6).map((n) => client.emitWithAck('say', n)));
    const jobs = await waitFor(isJob, 6);
    const shared = { socket_id: client.id, app: 'chat' };
    expect(new Set(ids).size).toBe(6);
    expect(jobs).toMatchObject(
      ids.map((request_id) => ({ ...shared, request_id, name: 'say', outcome: 'ok' })),
    );
    const said = lines().filter((line) => line.message === 'said');
    expect(said).toMatchObject(ids.map((request_id, n) => ({ ...shared, request_id, n })));
    expect(lines().findIndex(isJob)).toBeGreaterThan(lines().findIndex((line) => line.n === 0));
  },
);

it('sums up an upgrade through the engine when its socket closes', async () => {
  const { client, waitFor } = await serve(() => undefined, {
    prepare: (io) => io.engine.use(requestContext()),
  });
  client.close();
  expect(await waitFor((line) => line.status_code === 101)).toMatchObject([
    { log_type: 'access', outcome: 'ok' },
  ]);
});

it("goes on in the event's context after middleware, and ends one that is refused or never passed on", async () => {
  const { client, waitFor, lines } = await serve((socket) => {
    socket.on('error', () => undefined).once('good', () => log.info('handled'));
    socket.use(([name], next) =>
      context.detach(() =>
        setImmediate(() => name !== 'stuck' && next(name === 'bad' ? new Error('no') : undefined)),
      ),
    );
  });
  ['stuck', 'good', 'bad', 'unheard'].forEach((name) => client.emit(name));
  await waitFor(isJob, 3);
  client.close();
  const jobs = await waitFor(isJob, 4);
  expect(jobs.map(({ name, outcome }) => `${name} ${outcome}`)).toEqual([
    'good ok',
    'bad error',
    'unheard ok',
    'stuck aborted',
  ]);
  expect(lines().find((line) => line.message === 'handled').request_id).toBe(jobs[0].request_id);
});

it.each(['', 'async'])(
  'fails the job of a listener that throws, and lets the error go on: %s',
  async (kind) => {
    const { code, lines, stderr } = await runScript(`
    const server = require('http').createServer().listen(0, '127.0.0.1', () =>
      require('socket.io-client').io('http://127.0.0.1:' + server.address().port).emit('pay'));
    new (require('socket.io').Server)(server)
      .use(require('winston-scope/socket.io').eventContext())
      .on('connection', (socket) => socket.on('pay', ${kind} () => { throw new Error('boom'); }));`);
    expect([code, lines(), stderr]).toMatchObject([
      1,
      [{ name: 'pay', outcome: 'error', error: { message: 'boom' } }],
      expect.stringContaining('boom'),
    ]);
  },
);

it('makes jobs on a connection whose state was recovered', async () => {
  const { client, io, waitFor } = await serve(() => undefined);
  io.emit('offset');
  await once(client, 'offset');
  const [socket] = io.sockets.sockets.values();
  client.io.engine.close();
  await once(socket, 'disconnect');
  await once(client.connect(), 'connect');
  client.emit('again');
  expect([client.recovered, await waitFor(isJob)]).toMatchObject([true, [{ name: 'again' }]]);
});

it('ends an event that was dropped, as its client had left, as aborted', async () => {
  const { client, waitFor } = await serve((socket) =>
    socket.use((_event, next) => (next(), socket.disconnect())),
  );
  client.emit('late');
  expect(await waitFor(isJob)).toMatchObject([{ outcome: 'aborted' }]);
});

it("does not start a listener's lazy thenable", async () => {
  const then = jest.fn((done) => done());
  const { client, waitFor } = await serve((socket) => socket.on('query', () => ({ then })));
  client.emit('query');
  await waitFor(isJob);
  expect(then).not.toHaveBeenCalled();
});

it('leaves wrapEmitter working', async () => {
  const { client, waitFor } = await serve((socket) =>
    context.run({ user: 'ada' }, () =>
      context.wrapEmitter(socket).on('disconnect', () => log.info('left')),
    ),
  );
  client.close();
  expect(await waitFor((line) => line.message === 'left')).toMatchObject([{ user: 'ada' }]);
});

it("keeps one socket's event out of another's listeners", async () => {
  const sockets = [];
  const { client, waitFor } = await serve((socket) => {
    sockets.push(socket.on('disconnect', () => log.info('left')));
    socket.on('kick', () => sockets[0].disconnect());
  });
  const other = connect(client.io.uri, { transports: ['websocket'], forceNew: true });
  clients.push(other.emit('kick'));
  const [line] = await waitFor((line) => line.message === 'left');
  expect(line.socket_id).toBeUndefined();
});
