import { once } from 'node:events';
import { setImmediate as tick } from 'node:timers/promises';
import {
  credentials,
  makeGenericClientConstructor,
  Metadata,
  Server,
  ServerCredentials,
  status,
} from '@grpc/grpc-js';
import { bind, context, job, log } from 'winston-scope';
import { clientInterceptor, serverInterceptor } from 'winston-scope/grpc';
import { range, watchLog } from '../support/lines';
import { deferred } from '../support/net';

const encode = (value) => Buffer.from(JSON.stringify(value));
const decode = (bytes) => JSON.parse(bytes.toString());
const method = (name, requestStream, responseStream) => ({
  path: `/shop.Orders/${name}`,
  requestStream,
  responseStream,
  requestSerialize: encode,
  responseSerialize: encode,
  requestDeserialize: decode,
  responseDeserialize: decode,
});
const SERVICE = {
  get: method('Get', false, false),
  upload: method('Upload', true, false),
  list: method('List', false, true),
  chat: method('Chat', true, true),
};
const isAccess = (line) => line.log_type === 'access';

describe('gRPC', () => {
  let stop;
  afterEach(() => stop());

  async function serve(handlers, options = {}) {
    const sink = watchLog();
    const server = new Server({
      interceptors: [serverInterceptor(options), serverInterceptor(options)],
    });
    server.addService(SERVICE, handlers);
    const port = await new Promise((resolve) =>
      server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (_error, bound) =>
        resolve(bound),
      ),
    );
    const Client = makeGenericClientConstructor(SERVICE, 'Orders');
    const client = new Client(`127.0.0.1:${port}`, credentials.createInsecure(), {
      interceptors: [clientInterceptor()],
      'grpc.enable_http_proxy': 0,
    });
    stop = () => [client.close(), server.forceShutdown()];
    const get = (value, ...rest) =>
      new Promise((resolve) =>
        client.get(value, ...rest, (error, answer) => resolve(error ?? answer)),
      );
    return { ...sink, client, get };
  }

  it("carries each caller's IDs over one connection, and calls back in its context", async () => {
    const { client, waitFor, lines } = await serve({
      async get({ request }, answer) {
        await tick();
        bind(request);
        log.info('served');
        answer(null, request);
      },
    });
    const shared = new Metadata();
    const call = (n) =>
      new Promise((resolve) =>
        client.get({ n }, shared, () => resolve(log.info('answered', { n }))),
      );
    await Promise.all(range(30).map((n) => job('j', { fields: { n } }, () => call(n))));
    await waitFor(isAccess, 30);
    for (const n of range(30)) {
      const own = lines().filter((line) => line.n === n);
      const caller = own.find((line) => line.log_type === 'job');
      expect(own.map((line) => [line.request_id, line.trace_id])).toEqual(
        Array(4).fill([caller.request_id, caller.trace_id]),
      );
      expect(own.find(isAccess)).toMatchObject({
        parent_span_id: caller.call_ids[0],
        path: '/shop.Orders/Get',
        route: '/shop.Orders/Get',
        grpc_status: 'OK',
        status_code: 200,
        outcome: 'ok',
        client_ip: '127.0.0.1',
      });
    }
  });

  it('keeps the context in streams of each kind, and echoes a minted ID', async () => {
    const { client, waitFor, lines } = await serve({
      upload: (call, answer) =>
        call
          .on('data', () => log.info('data'))
          .on('end', () => (log.info('end'), answer(null, {}))),
      list: (call) => (call.write(1), tick().then(() => (log.info('end'), call.end()))),
      chat: (call) =>
        call
          .on('data', (value) => (log.info('data'), call.write(value)))
          .on('end', () => call.end()),
    });
    const calls = [
      client.upload(() => undefined),
      client.chat().resume(),
      client.list({}).resume(),
    ];
    const echoed = Promise.all(
      calls.map(async (call) => (await once(call, 'metadata'))[0].get('x-request-id')[0]),
    );
    calls[1].write(1);
    await once(calls[1], 'data');
    calls[0].end(1);
    calls[1].end(2);
    await waitFor(isAccess, 3);
    const messages = (await echoed).map((id) =>
      lines()
        .filter((line) => line.request_id === id)
        .map((line) => line.message),
    );
    expect(messages).toEqual([
      ['data', 'end', 'request completed'],
      ['data', 'data', 'request completed'],
      ['end', 'request completed'],
    ]);
  });

  it.each([
    [
      (_call, answer) => answer({ code: status.NOT_FOUND, details: 'no order' }),
      { level: 'warn', grpc_status: 'NOT_FOUND', status_code: 404, error: { message: 'no order' } },
    ],
    [
      (_call, answer) => answer(new Error('boom')),
      { level: 'error', outcome: 'error', grpc_status: 'UNKNOWN', error: { message: 'boom' } },
    ],
    [() => JSON.parse('{'), { level: 'error', outcome: 'error', grpc_status: 'UNKNOWN' }],
  ])('lets the status decide the level: case %#', async (handler, expected) => {
    const { get, waitFor } = await serve({ get: handler });
    const metadata = new Metadata();
    metadata.set('x-request-id', 'mine');
    const error = await job('j', () => get({}, metadata));
    expect(await waitFor(isAccess)).toMatchObject([{ ...expected, request_id: 'mine' }]);
    expect(error.metadata.get('x-request-id')).toEqual(['mine']);
  });

  it('has the status with which grpc-js itself fails a call', async () => {
    const { get, waitFor } = await serve({ get: (_call, answer) => answer(null, {}) });
    const { code, metadata } = await get({ text: 'x'.repeat(5 * 2 ** 20) });
    expect(code).toBe(status.RESOURCE_EXHAUSTED);
    expect(await waitFor(isAccess)).toMatchObject([
      {
        request_id: metadata.get('x-request-id')[0],
        grpc_status: 'RESOURCE_EXHAUSTED',
        status_code: 429,
        outcome: 'ok',
        level: 'warn',
      },
    ]);
  });

  it('sums up a cancelled call once, as aborted, and fires ctx.signal', async () => {
    const [started, cancelled] = [deferred(), deferred()];
    const { client, lines } = await serve({
      get(call, answer) {
        const { signal } = context.current();
        call.on('cancelled', () =>
          cancelled.resolve([log.info('cancelled', { fired: signal.aborted }), answer(null, {})]),
        );
        started.resolve();
      },
    });
    const call = client.get({}, () => undefined);
    await started.promise;
    call.cancel();
    await cancelled.promise;
    expect(lines()).toMatchObject([
      { outcome: 'aborted', level: 'warn' },
      { fired: true, request_id: lines()[0].request_id },
    ]);
    expect(lines()[0]).not.toHaveProperty('status_code');
  });
});
