const { Transport } = require('winston');
const { log } = require('winston-scope');
const { requestContext } = require('winston-scope/lambda');
const { INBOUND, PARENT, TRACE, fail, show, thrownBy, topic } = require('../../stage');

const CONTEXT = {
  awsRequestId: 'c6af9ac6-7b61-11e6-9a41-93e812345678',
  functionName: 'orders',
  getRemainingTimeInMillis: () => 60_000,
};

const HTTP_EVENTS = {
  'API Gateway v1': {
    httpMethod: 'GET',
    path: '/orders/7',
    resource: '/orders/{id}',
    headers: INBOUND,
    requestContext: { identity: { sourceIp: '203.0.113.7' } },
  },
  'API Gateway v2': {
    version: '2.0',
    routeKey: 'POST /orders',
    rawPath: '/orders',
    rawQueryString: 'page=2',
    headers: { 'user-agent': 'shop/1.0' },
    requestContext: { http: { method: 'POST', path: '/orders', sourceIp: '203.0.113.7' } },
  },
  'a load balancer': {
    httpMethod: 'GET',
    path: '/stock',
    headers: {},
    requestContext: { elb: { targetGroupArn: 'arn:aws:elasticloadbalancing:shop' } },
  },
};

topic(async () => {
  const answer = requestContext(
    async () => {
      log.info('handling');
      return { statusCode: 201, body: 'ok' };
    },
    { query: true },
  );
  for (const [name, event] of Object.entries(HTTP_EVENTS)) show(name, await answer(event, CONTEXT));

  process.env._X_AMZN_TRACE_ID = `Root=1-${TRACE.slice(0, 8)}-${TRACE.slice(8)};Parent=${PARENT}`;
  const written = [];
  const slow = (info, done) =>
    setImmediate(() => {
      written.push(info.message);
      done();
    });
  log.add(new Transport({ log: slow }));
  const consume = requestContext(async (event) => event.Records.length, {
    fields: (event) => ({ records: event.Records.length }),
  });
  show('a job', await consume({ Records: [{ body: 'one' }] }, CONTEXT));
  show('flushed before it settles', written);

  const broken = requestContext(async () => fail('disk is full'));
  show('thrown on', (await thrownBy(() => broken({}, CONTEXT))).message);
});
