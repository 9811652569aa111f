const { createLogger } = require('winston-scope');
const { NestLogger } = require('winston-scope/nest');
const servers = require('./servers');
const { HIDDEN, INBOUND, listen, send, show, stop, summaries, topic } = require('../../stage');

async function visit(name, createServer) {
  const { after, onSummary } = summaries();
  const server = await createServer({
    onSummary,
    baggage: ['tenant'],
    body: true,
    debugOnError: true,
    fields: (req) => ({ client: req.headers['x-client'] }),
    headers: ['content-type', 'authorization'],
    levels: { '/status/ready': 'warn' },
    logLevel: (req) => (req.method === 'POST' ? 'debug' : undefined),
    params: true,
    skip: ['/status/live', '/broken'],
    trustProxy: true,
  });
  const url = await listen(server);
  const headers = {
    ...INBOUND,
    authorization: HIDDEN,
    'content-type': 'application/json',
    referer: 'https://shop.example/basket',
    'user-agent': 'shop/1.0',
    'x-client': 'web',
    'x-forwarded-for': '203.0.113.7',
  };
  const body = JSON.stringify({ total: 21, password: HIDDEN });
  show('adapter', name);
  const answers = [await after(() => send(`${url}/orders/7?token=${HIDDEN}`, { headers, body }))];
  for (const path of ['/broken', '/gone', '/status/live', '/status/ready'])
    answers.push(await after(() => send(url + path)));
  show(
    'answers',
    answers.map((answer) => [answer.status, answer.headers['x-request-id']]),
  );
  stop(server);
}

topic(async () => {
  for (const [name, createServer] of Object.entries(servers)) await visit(name, createServer);

  const nest = new NestLogger(createLogger({ level: 'silly' }));
  for (const method of ['fatal', 'error', 'warn', 'log', 'debug', 'verbose'])
    nest[method](method, 'Orders');
});
