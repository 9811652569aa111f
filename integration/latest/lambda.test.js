const assert = require('node:assert/strict');
const { it } = require('node:test');
const express = require('express');
const serverless = require('serverless-http');
const { configure, log } = require('winston-scope');
const forExpress = require('winston-scope/express');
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
