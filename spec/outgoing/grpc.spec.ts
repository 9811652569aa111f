import { Client, credentials, Metadata, Server, ServerCredentials } from '@grpc/grpc-js';
import { clientInterceptor, serverInterceptor } from 'winston-scope/grpc';
import { watchLog } from '../support/lines';
import { TRACEPARENT } from '../support/net';

const same = (bytes) => bytes;

async function serve(handler, interceptors = []) {
  const server = new Server({ interceptors });
  server.register('/shop.Orders/Get', handler, same, same, 'unary');
  const port = await new Promise((resolve) =>
    server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (_error, port) =>
      resolve(port),
    ),
  );
  const client = new Client(`127.0.0.1:${port}`, credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  return {
    call: (metadata, options, done) =>
      client.makeUnaryRequest('/shop.Orders/Get', same, same, Buffer.of(), metadata, options, done),
    close() {
      client.close();
      server.forceShutdown();
    },
  };
}

it("a gRPC handler that passes on an untrusted client's metadata sends our IDs", async () => {
  const { last } = watchLog();
  let received;
  const upstream = await serve(({ metadata, request }, done) => {
    received = metadata.getMap();
    done(null, request);
  });
  const edge = await serve(
    ({ metadata }, done) => upstream.call(metadata, { interceptors: [clientInterceptor()] }, done),
    [serverInterceptor({ trustIds: false })],
  );
  const metadata = Metadata.fromHttp2Headers({
    'x-request-id': 'theirs',
    traceparent: TRACEPARENT,
    baggage: 'a=1',
  });
  await new Promise((resolve) => edge.call(metadata, {}, resolve));
  edge.close();
  upstream.close();
  const { request_id, trace_id, call_ids } = last();
  expect(received).toEqual({
    'user-agent': expect.any(String),
    'x-request-id': request_id,
    traceparent: `00-${trace_id}-${call_ids?.[0]}-01`,
  });
});
