const { log } = require('winston-scope');
const { requestContext } = require('winston-scope/fetch');
const { HIDDEN, INBOUND, fail, show, summaries, thrownBy, topic } = require('../../stage');

const { after, onSummary } = summaries();

const ROUTES = {
  async '/orders'(request) {
    log.info('ordering', { total: (await request.json()).total });
    return new Response('ok', { status: 201 });
  },
  '/stream': () =>
    new Response(
      new ReadableStream({
        pull(controller) {
          controller.enqueue(Buffer.from('a chunk'));
          controller.close();
        },
      }),
    ),
  '/gone': () => Response.json({ reason: 'sold', token: HIDDEN }, { status: 410 }),
  '/broken': () => fail('disk is full'),
};

const handle = requestContext((request) => ROUTES[new URL(request.url).pathname](request), {
  onSummary,
  body: true,
  query: true,
  responseBody: true,
  fields: (request) => ({ client: request.headers.get('x-client') ?? 'none' }),
});

async function visit(path, options) {
  const answer = await after(async () => {
    const response = await handle(new Request(`https://shop.example${path}`, options));
    const { length } = await response.text();
    return { status: response.status, id: response.headers.get('x-request-id'), length };
  });
  show('answer', answer);
}

topic(async () => {
  await visit(`/orders?token=${HIDDEN}`, {
    method: 'POST',
    headers: { ...INBOUND, 'content-type': 'application/json', 'x-client': 'web' },
    body: JSON.stringify({ total: 21, password: HIDDEN }),
  });
  await visit('/stream');
  await visit('/gone');
  show('thrown on', (await thrownBy(() => visit('/broken'))).message);
});
