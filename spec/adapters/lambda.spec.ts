import { once } from 'node:events';
import { context, log } from 'winston-scope';
import { requestContext } from 'winston-scope/lambda';
import { collector, slowly, watchLog } from '../support/lines';
import { PARENT, TRACE, TRACEPARENT } from '../support/net';

const ROOT = '67891233abcdef012345678912345678';
const contextOf = (ms = 30_000) => ({
  awsRequestId: 'aws-1',
  functionName: 'orders',
  getRemainingTimeInMillis: () => ms,
});
const V1 = {
  httpMethod: 'POST',
  path: '/reset/s3cret',
  resource: '/reset/{token}',
  pathParameters: { token: 's3cret' },
  queryStringParameters: { page: '2' },
  headers: null,
  requestContext: { identity: { sourceIp: '192.0.2.1' } },
  body: 'abc',
};
const V2 = {
  rawPath: '/reset/s3cret',
  rawQueryString: 'page=2',
  routeKey: 'POST /reset/{token}',
  pathParameters: { token: 's3cret' },
  headers: {},
  requestContext: { http: { method: 'POST', sourceIp: '192.0.2.1' } },
  body: 'YWJj',
  isBase64Encoded: true,
};

beforeEach(() => {
  process.env._X_AMZN_TRACE_ID = `Root=1-${ROOT.slice(0, 8)}-${ROOT.slice(8)};Parent=${PARENT};Sampled=0`;
});
afterAll(() => delete process.env._X_AMZN_TRACE_ID);

it("makes a job of any event, under Lambda's ID and X-Ray's trace, and only the first is cold", async () => {
  const { lines } = watchLog();
  const handler = requestContext(async () => (log.info('m'), 7));
  expect([await handler({ Records: [] }, contextOf()), await handler(null, contextOf())]).toEqual([
    7, 7,
  ]);
  const ids = { request_id: 'aws-1', aws_request_id: 'aws-1', trace_id: ROOT };
  const job = { ...ids, log_type: 'job', name: 'orders', outcome: 'ok', parent_span_id: PARENT };
  expect(lines()).toMatchObject([
    ids,
    { ...job, cold_start: true },
    ids,
    { ...job, cold_start: false },
  ]);
});

describe.each([
  ['v1', V1],
  ['v2', V2],
])("API Gateway's %s event", (_version, event) => {
  it("makes an access line with the result's status", async () => {
    const { lines } = watchLog();
    const options = { query: true, responseBody: true };
    const handler = requestContext(async () => ({ statusCode: 503, body: 'down' }), options);
    expect(await handler(event, contextOf())).toEqual({
      statusCode: 503,
      body: 'down',
      headers: { 'x-request-id': 'aws-1' },
    });
    expect(lines()).toMatchObject([
      {
        log_type: 'access',
        outcome: 'error',
        status_code: 503,
        method: 'POST',
        path: '/reset/[REDACTED]',
        route: '/reset/{token}',
        client_ip: '192.0.2.1',
        query: { page: '2' },
        request_bytes: 3,
        response_body: 'down',
      },
    ]);
  });

  it("prefers the caller's ID and traceparent, unless they are not trusted", async () => {
    const { lines } = watchLog();
    const headers = { 'X-Request-Id': 'r', TraceParent: TRACEPARENT };
    for (const trustIds of [true, false])
      await requestContext(async () => ({ statusCode: 200 }), { trustIds })(
        { ...event, headers },
        contextOf(),
      );
    expect(lines().map((line) => [line.request_id, line.trace_id === TRACE])).toEqual([
      ['r', true],
      ['aws-1', false],
    ]);
  });
});

describe.each([
  ['a request', V2],
  ['a job', {}],
])('%s', (_kind, event) => {
  it('has reached a slow transport when its error is thrown on', async () => {
    const transport = collector({}, slowly);
    watchLog({ transports: [transport] });
    const handler = requestContext(async () => {
      log.info('a');
      log.info('b');
      throw new Error('boom');
    });
    await expect(handler(event, contextOf())).rejects.toThrow('boom');
    expect(transport.infos).toMatchObject([
      {},
      {},
      { outcome: 'error', error: { message: 'boom' } },
    ]);
  });

  it('is summed up as aborted just before the timeout, and keeps a later error', async () => {
    const { lines } = watchLog();
    const handler = requestContext(async () => {
      await once(context.current().signal, 'abort');
      throw new Error('late');
    });
    await expect(handler(event, contextOf(20))).rejects.toThrow('late');
    expect(lines()).toMatchObject([
      { outcome: 'aborted' },
      { request_id: 'aws-1', error: { message: 'late' } },
    ]);
  });
});

it('waits for the callback of a handler that takes one', async () => {
  const { last } = watchLog();
  const handler = requestContext(
    (_event, _context, done) => void setImmediate(done, null, { statusCode: 204 }),
  );
  expect((await handler(V1, contextOf())).statusCode).toBe(204);
  expect(last().status_code).toBe(204);
});

it("reads and answers a load balancer's event with multi-value headers", async () => {
  const { last } = watchLog();
  const event = {
    httpMethod: 'GET',
    path: '/a',
    requestContext: { elb: {} },
    multiValueHeaders: {},
    multiValueQueryStringParameters: { 'user%5Bpwd%5D': ['s'], n: ['1', '2'] },
  };
  const result = await requestContext(async () => ({ statusCode: 200 }), { query: true })(
    event,
    contextOf(),
  );
  expect([last().query, result.multiValueHeaders]).toEqual([
    { 'user[pwd]': '[REDACTED]', n: ['1', '2'] },
    { 'x-request-id': ['aws-1'] },
  ]);
});

it("makes a job of an authorizer's event", async () => {
  const { last } = watchLog();
  await requestContext(async () => ({ principalId: 'a' }))(
    { ...V1, methodArn: 'arn' },
    contextOf(),
  );
  expect(last()).toMatchObject({ log_type: 'job', outcome: 'ok' });
});

it('masks a parameter whose name has a hyphen', async () => {
  const { last } = watchLog();
  const event = {
    ...V1,
    resource: '/reset/{reset-token}',
    pathParameters: { 'reset-token': 's3cret' },
  };
  await requestContext(async () => ({ statusCode: 200 }))(event, contextOf());
  expect(last().path).toBe('/reset/[REDACTED]');
});
