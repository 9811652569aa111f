require('winston-scope/register');

const { createServer } = require('node:http');
const { bind, log } = require('winston-scope');
const { instrumentServers, requestContext } = require('winston-scope/http');
const { onRequestError } = require('winston-scope/next');
const { INBOUND, listen, send, show, stop, summaries, topic } = require('../../stage');

const { after, onSummary } = summaries();

function handler(req, res) {
  bind({ user: 'ada' });
  log.info('handling');
  if (req.url === '/page') onRequestError(new Error('the page broke'));
  res.end('ok');
}

async function visit(url) {
  const answer = await after(() => send(url));
  show('answer', { status: answer.status, id: answer.headers['x-request-id'] });
}

/** Resolves once a server's next answer has closed, and its listeners have all run. */
const answered = (server) =>
  new Promise((resolve) =>
    server.once('request', (_req, res) => res.once('close', () => setImmediate(resolve))),
  );

topic(async () => {
  const server = createServer(handler);
  const url = await listen(server);
  const [first] = await Promise.all([
    send(`${url}/orders`, { headers: INBOUND }),
    answered(server),
  ]);
  show('with no code', first.headers['x-request-id']);

  const undo = instrumentServers({ onSummary, skip: ['/health'] });
  for (const path of ['/health', '/page']) await visit(url + path);
  stop(server);

  // An adapter inside takes the request over, and there is one summary.
  const inner = createServer(requestContext(handler, { onSummary, query: true }));
  await visit(`${await listen(inner)}/orders?page=2`);
  stop(inner);

  undo();
  onRequestError(new Error('outside any request'));
});
