const {
  credentials,
  makeGenericClientConstructor,
  Server,
  ServerCredentials,
  status,
} = require('@grpc/grpc-js');
const { promisify } = require('node:util');
const { context, createLogger, job, keys, log } = require('winston-scope');
const { clientInterceptor, serverInterceptor } = require('winston-scope/grpc');
const { INBOUND, show, summaries, topic } = require('../../stage');

const encode = (value) => Buffer.from(JSON.stringify(value));
const decode = (bytes) => JSON.parse(bytes);
const method = (name, responseStream) => ({
  path: `/shop.Orders/${name}`,
  requestStream: false,
  responseStream,
  requestSerialize: encode,
  responseSerialize: encode,
  requestDeserialize: decode,
  responseDeserialize: decode,
});
const SERVICE = { get: method('Get', false), list: method('List', true) };

topic(async () => {
  const { after, onSummary } = summaries();
  const idHeader = 'x-correlation-id';
  const fields = (req) => ({ called: req.url });
  const server = new Server({
    interceptors: [serverInterceptor({ idHeader, fields, onSummary, headers: ['b3'] })],
  });
  server.addService(SERVICE, {
    get({ request }, answer) {
      log.info('served');
      answer(request.code ? { code: request.code, details: 'no' } : null, request);
    },
    list(call) {
      log.info('streaming');
      call.write(1);
      call.end();
    },
  });
  const port = await promisify(server.bindAsync).call(
    server,
    '127.0.0.1:0',
    ServerCredentials.createInsecure(),
  );
  const Client = makeGenericClientConstructor(SERVICE, 'Orders');
  const client = new Client(`127.0.0.1:${port}`, credentials.createInsecure(), {
    interceptors: [clientInterceptor({ idHeader, b3: true })],
    'grpc.enable_http_proxy': 0,
  });

  await job('caller', { from: INBOUND, logger: createLogger({ service: 'gateway' }) }, async () => {
    for (const code of [status.OK, status.NOT_FOUND, status.INTERNAL]) {
      const get = (resolve) =>
        client.get({ code }, (error) => resolve([error?.code, context.current().get(keys.spanId)]));
      show('unary', await after(() => new Promise(get)));
    }
    show('stream', await after(() => client.list({}).toArray()));
  });
  client.close();
  server.forceShutdown();
});
