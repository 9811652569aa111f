const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const awsLambdaFastify = require('@fastify/aws-lambda');
const express = require('express');
const fastify = require('fastify');
const serverless = require('serverless-http');
const { configure, log } = require('winston-scope');
const forExpress = require('winston-scope/express');
const forFastify = require('winston-scope/fastify');
const forLambda = require('winston-scope/lambda');

it('Express behind serverless-http has one summary, with its route', async () => {
  const lines = [];
  configure({ output: false, onLine: (line) => lines.push(line) });
  const app = express().use(forExpress.requestContext());
  app.get('/reset/:token', (_req, res) => (log.info('working'), res.sendStatus(202)));
  const event = {
    version: '2.0',
    routeKey: '$default',
    rawPath: '/reset/s3cret',
    rawQueryString: '',
    headers: {},
    requestContext: { requestId: 'gateway', http: { method: 'GET', sourceIp: '192.0.2.1' } },
  };
  const { headers } = await forLambda.requestContext(serverless(app))(event, {
    awsRequestId: 'aws',
  });
  assert.equal(headers['x-request-id'], 'aws');
  assert.deepEqual(
    lines.map((line) => [line.request_id, line.path, line.route, line.status_code]),
    [
      ['aws', '/reset/[REDACTED]', undefined, undefined],
      ['aws', '/reset/[REDACTED]', '/reset/:token', 202],
    ],
  );
});

const EVENTS = {
  v1: (path) => ({
    httpMethod: 'GET',
    path,
    resource: '/{proxy+}',
    headers: {},
    requestContext: {
      requestId: 'gateway',
      stage: 'base',
      resourcePath: '/{proxy+}',
      identity: {},
    },
  }),
  v2: (rawPath) => ({
    version: '2.0',
    routeKey: '$default',
    rawPath,
    rawQueryString: '',
    headers: {},
    requestContext: { requestId: 'gateway', http: { method: 'GET' } },
  }),
  ALB: (path) => ({ httpMethod: 'GET', path, headers: {}, requestContext: { elb: {} } }),
};

const PATHS = [
  '/files/a b',
  '/files/a%20b',
  '/files/a ',
  '/files/a+b',
  '/files/été 日本',
  '/files/%C3%A9t%C3%A9',
  '/files/100%',
  '/files/100% é',
  '/files/100%25',
  '/files/what?',
  '/files/a#b',
  '/files/{"a"}',
  '/files/a\\b',
  '/files/old/../a',
  '//files/a',
  '/base/files/a b',
  '/base/',
  '/base',
];

function createExpress(isLogged) {
  const app = express().set('env', 'test');
  if (isLogged) app.use(forExpress.requestContext());
  return app.use((req, res) => {
    if (isLogged) log.info('working');
    res.status(202).send(req.url);
  });
}

function createFastify(isLogged) {
  const app = fastify();
  if (isLogged) app.register(forFastify.requestContext);
  return app.get('/*', (request, reply) => {
    if (isLogged) log.info('working');
    reply.code(202).send(request.url);
  });
}

const BRIDGES = {
  'serverless-http and Express': (isLogged) =>
    serverless(createExpress(isLogged), { basePath: '/base' }),
  'serverless-http and Fastify': (isLogged) =>
    serverless(createFastify(isLogged), { basePath: '/base' }),
  '@fastify/aws-lambda': (isLogged) => awsLambdaFastify(createFastify(isLogged)),
};

for (const [bridge, createHandler] of Object.entries(BRIDGES)) {
  describe(`behind ${bridge}, there is one summary and one ID`, () => {
    const unwrapped = createHandler(false);
    const wrapped = forLambda.requestContext(createHandler(true));
    for (const [kind, eventFor] of Object.entries(EVENTS)) {
      // Express gets `ment`. Fastify gets `/ment`, which cannot be told from another request's path.
      const paths = bridge.endsWith('Express') ? [...PATHS, '/basement'] : PATHS;
      for (const path of paths) {
        it(`for ${path} in a ${kind} event`, async () => {
          const lines = [];
          configure({ output: false, onLine: (line) => lines.push(line) });
          const expected = await unwrapped(eventFor(path), { awsRequestId: 'aws' });
          const { statusCode, body, headers } = await wrapped(eventFor(path), {
            awsRequestId: 'aws',
          });
          assert.deepEqual(
            { statusCode, body, id: headers['x-request-id'] },
            { statusCode: expected.statusCode, body: expected.body, id: 'aws' },
          );
          assert.deepEqual(new Set(lines.map((line) => line.request_id)), new Set(['aws']));
          const summaries = lines.filter((line) => line.log_type === 'access');
          assert.deepEqual(
            summaries.map((line) => line.status_code),
            [statusCode],
          );
        });
      }
    }
  });
}

it('a request of another path that the handler makes in process has its own summary', async () => {
  const lines = [];
  configure({ output: false, onLine: (line) => lines.push(line) });
  const app = createFastify(true);
  await forLambda.requestContext(async () => {
    await app.inject('/na');
    return { statusCode: 200 };
  })(EVENTS.v2('/banana'), { awsRequestId: 'aws' });
  const summaries = lines.filter((line) => line.log_type === 'access');
  assert.deepEqual(
    summaries.map((line) => line.path),
    ['/na', '/banana'],
  );
});
