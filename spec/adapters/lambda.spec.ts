import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { context, log, summary } from 'winston-scope';
import * as forFetch from 'winston-scope/fetch';
import { requestContext } from 'winston-scope/lambda';
import { runScript } from '../support/child';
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

describe('the wrapped handler', () => {
  it('has the name, length, properties and symbols of the handler, and its this', async () => {
    watchLog();
    const mark = Symbol('mark');
    async function orders(_event, _context, callback) {
      callback(null, this);
    }
    const handler = requestContext(Object.assign(orders, { version: 2, [mark]: true }));
    const { name, length, version, [mark]: isMarked } = handler;
    expect({ name, length, version, isMarked }).toEqual({
      name: 'orders',
      length: 3,
      version: 2,
      isMarked: true,
    });
    const owner = { handler };
    expect(await owner.handler({}, contextOf())).toBe(owner);
  });

  describe.each([
    ['no callback', []],
    ['a callback that it ignores', [() => {}]],
  ])('can be awaited by a unit test that gives %s', (_given, rest) => {
    it.each([
      ['returns a value', () => 7, 7],
      ['returns nothing', () => {}, undefined],
      ['calls back', (_event, _context, done) => setImmediate(done, null, 7), 7],
      ['is async, and calls back', async (_event, _context, done) => done(null, 7), 7],
    ])('when it %s', async (_way, handler, result) => {
      const { lines } = watchLog();
      expect(await requestContext(handler)({}, contextOf(), ...rest)).toBe(result);
      expect(lines()).toMatchObject([{ outcome: 'ok' }]);
    });

    it.each([
      ['throws', () => JSON.parse('')],
      ['calls back with an error', (_event, _context, done) => done(new SyntaxError('boom'))],
    ])('when it %s', async (_way, handler) => {
      const { lines } = watchLog();
      await expect(requestContext(handler)({}, contextOf(), ...rest)).rejects.toThrow(SyntaxError);
      expect(lines()).toMatchObject([{ outcome: 'error' }]);
    });
  });

  it('can be called with no context, and with a stream that never ends', async () => {
    watchLog();
    expect(await requestContext(async () => 7)({})).toBe(7);
    const handler = requestContext(async (_event, stream) => void stream.write('a'));
    expect(await handler({}, new PassThrough(), contextOf())).toBeUndefined();
  });

  it("calls a test's own callback after the flush, and leaves its mocks usable", async () => {
    const transport = collector({}, slowly);
    watchLog({ transports: [transport] });
    const lambdaContext = { ...contextOf(), succeed: jest.fn() };
    const callback = jest.fn(() => transport.infos.length);
    await requestContext((_event, _context, done) => done(null, 7))({}, lambdaContext, callback);
    expect(callback).toHaveBeenCalledWith(null, 7);
    expect(callback).toHaveReturnedWith(1);
    expect(lambdaContext.succeed).not.toHaveBeenCalled();
  });

  it('logs an error that comes after its answer', async () => {
    const { lines } = watchLog();
    const handler = requestContext((_event, _context, done) => {
      done(null, 7);
      throw new Error('late');
    });
    expect(await handler({}, contextOf())).toBe(7);
    expect(lines()).toMatchObject([{ outcome: 'ok' }, { error: { message: 'late' } }]);
  });

  it('says so when it took a return for the answer, and a callback follows', async () => {
    const onFault = jest.fn();
    watchLog({ onFault });
    const handler = requestContext((...args) => void setImmediate(args[2], null, 7));
    const result = await new Promise((resolve) =>
      handler({}, contextOf(), (_error, value) => resolve(value)),
    );
    expect(result).toBe(7);
    expect(onFault.mock.calls).toMatchObject([[{ message: expect.stringMatching(/too early/) }]]);
  });
});

describe('a streamed answer', () => {
  const PRELUDE_END = Buffer.alloc(8);
  const stream = async (write, options?) => {
    const handler = requestContext(async (_event, response) => write(response), options);
    await handler(V2, new PassThrough(), contextOf());
  };

  it('has the status, size and body that follow from its prelude', async () => {
    const { last } = watchLog();
    const prelude = { statusCode: 404, headers: { 'Content-Type': 'application/json' } };
    await stream(
      (response) => {
        response.write(JSON.stringify(prelude));
        response.write(PRELUDE_END);
        response.end('{"password":"é"}');
      },
      { responseBody: true },
    );
    expect(last()).toMatchObject({
      status_code: 404,
      response_bytes: 17,
      response_body: { password: '[REDACTED]' },
    });
  });

  it('is a 200 when its bytes only look like a prelude', async () => {
    const { last } = watchLog();
    await stream((response) => response.end(Buffer.concat([Buffer.from('tar'), PRELUDE_END])));
    expect(last()).toMatchObject({ status_code: 200, response_bytes: 11, outcome: 'ok' });
  });

  it('is aborted when the handler destroys it', async () => {
    const { last } = watchLog();
    await stream((response) => {
      response.write('half');
      response.destroy();
    });
    expect(last()).toMatchObject({ status_code: 200, outcome: 'aborted' });
  });
});

describe('a result with batchItemFailures', () => {
  const TWO = { batchItemFailures: [{ itemIdentifier: 'a' }, { itemIdentifier: 'b' }] };

  it.each(['aws:sqs', 'aws:kinesis', 'aws:dynamodb'])(
    'is a warning with the count, for %s',
    async (eventSource) => {
      const { last } = watchLog();
      const event = { Records: [{ eventSource }] };
      expect(await requestContext(async () => TWO)(event, contextOf())).toBe(TWO);
      expect(last()).toMatchObject({
        level: 'warn',
        log_type: 'job',
        name: 'orders',
        outcome: 'ok',
        batch_item_failures: 2,
      });
    },
  );

  it.each([[[]], [null]])('is a success when the list is %j', async (batchItemFailures) => {
    const { last } = watchLog();
    await requestContext(async () => ({ batchItemFailures }))({}, contextOf());
    expect(last().level).toBe('info');
    expect(last()).not.toHaveProperty('batch_item_failures');
  });

  it('stays an error when the handler says that it failed', async () => {
    const { last } = watchLog();
    await requestContext(async () => {
      summary.fail(new Error('boom'));
      return TWO;
    })({}, contextOf());
    expect(last()).toMatchObject({ level: 'error', batch_item_failures: 2 });
  });
});

describe('AWS_LAMBDA_LOG_LEVEL', () => {
  const script = `for (const level of ['error', 'warn', 'info', 'debug', 'silly']) log[level]('m');`;

  it.each([
    ['TRACE', '', '', 'silly'],
    ['DEBUG', '', '', 'debug'],
    ['WARN', '', '', 'warn'],
    ['FATAL', '', '', 'error'],
    ['DEBUG', 'warn', '', 'warn'],
    ['DEBUG', '', 'error', 'error'],
  ])(
    '%s, with LOG_LEVEL %j and the option %j, means %s',
    async (AWS_LAMBDA_LOG_LEVEL, LOG_LEVEL, option, level) => {
      const { lines } = await runScript(`configure({ level: '${option}' }); ${script}`, {
        env: { AWS_LAMBDA_LOG_LEVEL, LOG_LEVEL },
      });
      expect(lines().at(-1).level).toBe(level);
    },
  );

  it('is named in the warning when it is unknown', async () => {
    const { stderr } = await runScript(script, { env: { AWS_LAMBDA_LOG_LEVEL: 'loud' } });
    expect(stderr).toMatch(/^winston-scope: AWS_LAMBDA_LOG_LEVEL .*"loud"/);
  });
});

it("keeps wrapping a handler that one of its methods returns, as middy's use does", async () => {
  const { lines } = watchLog();
  const handler = Object.assign(async () => 7, { use: () => handler });
  await requestContext(handler).use()({}, contextOf());
  expect(lines()).toMatchObject([{ log_type: 'job' }]);
});

it('leaves no unhandled rejection, and no patch of an earlier call, on a context that is used again', async () => {
  const { lines } = watchLog();
  const handler = requestContext(
    (_event, { fail }, callback) => callback && fail(new Error('boom')),
  );
  const failures = [];
  const shared = { ...contextOf(), fail: (error) => failures.push(error.message) };
  for (const count of [1, 2]) {
    handler({}, shared, () => undefined);
    while (failures.length < count) await new Promise(setImmediate);
  }
  expect(lines().map((line) => line.message)).toEqual(['job failed', 'job failed']);
});

it('gives a request that the handler makes to / a summary of its own', async () => {
  const { lines } = watchLog();
  const inner = forFetch.requestContext(() => new Response(null, { status: 500 }));
  await requestContext(async () => {
    await inner(new Request('http://shop.test/', { method: 'POST' }));
    return { statusCode: 200 };
  })(V2, contextOf());
  expect(lines().map((line) => line.status_code)).toEqual([500, 200]);
});
