import { Hono } from 'hono';
import { requestContext } from 'winston-scope/fetch';
import * as forHono from 'winston-scope/hono';
import { watchLog } from '../support/lines';

const request = (init = {}) =>
  new Request('http://shop.test/a', { headers: { 'x-request-id': 'r' }, ...init });
const endless = () => new ReadableStream({ start: (all) => all.enqueue(Buffer.from('ab')) });

it('echoes the ID on an immutable response', async () => {
  watchLog();
  const { status, headers } = await requestContext(() =>
    Response.redirect('http://shop.test/b', 307),
  )(request());
  expect([status, ...headers]).toEqual([
    307,
    ['location', 'http://shop.test/b'],
    ['x-request-id', 'r'],
  ]);
});

it('throws on what the handler throws', async () => {
  const { last } = watchLog();
  const error = new Error('boom');
  await expect(requestContext(() => Promise.reject(error))(request())).rejects.toBe(error);
  expect(last()).toMatchObject({ outcome: 'error', error: { message: 'boom' } });
});

it('fails a 5xx, and shows its body without using it up', async () => {
  const { last } = watchLog();
  const handler = () => Response.json({ why: 'down', token: 't' }, { status: 503 });
  const response = await requestContext(handler, { responseBody: true })(request());
  expect(last()).toMatchObject({
    outcome: 'error',
    response_body: { why: 'down', token: '[REDACTED]' },
  });
  expect(await response.json()).toEqual({ why: 'down', token: 't' });
});

it('ends a HEAD request, whose body nobody reads', async () => {
  const { last } = watchLog();
  await requestContext(() => new Response(endless()))(request({ method: 'HEAD' }));
  expect(last()).toMatchObject({ outcome: 'ok', response_bytes: 0 });
});

it.each([
  ['a fetch handler', () => requestContext(() => new Response(endless()))],
  [
    'Hono',
    () => new Hono().use(forHono.requestContext()).get('/a', (c) => c.body(endless())).fetch,
  ],
])('sums up the stream of %s when it is cancelled', async (_name, make) => {
  const { lines } = watchLog();
  const reader = (await make()(request())).body.getReader();
  await reader.read();
  expect(lines()).toEqual([]);
  await reader.cancel();
  expect(lines()).toMatchObject([{ outcome: 'aborted', status_code: 200, response_bytes: 2 }]);
});

it.each([
  ['/b', {}],
  ['/a?page=2', {}],
  ['/a', { 'x-request-id': 'inner' }],
])(
  'makes a unit of its own of a request that a handler makes to %s with %j',
  async (path, headers) => {
    const { lines } = watchLog();
    const inner = requestContext(() => new Response('b'));
    await requestContext(() => inner(new Request(`http://shop.test${path}`, { headers })))(
      request(),
    );
    expect(lines().map((line) => line.request_id === 'r')).toEqual([false, true]);
  },
);

it('lets a handler cancel an upload that the body option is reading', async () => {
  watchLog();
  const handler = async ({ body }) => (await body.cancel(), new Response(null, { status: 413 }));
  const upload = {
    method: 'POST',
    body: endless(),
    duplex: 'half',
    headers: { 'content-type': 'text/plain' },
  };
  expect((await requestContext(handler, { body: true })(request(upload))).status).toBe(413);
});

it('passes on the bytes of a stream that reuses its buffer', async () => {
  watchLog();
  const [letters, buffer] = [[...'abc'], new Uint8Array(1)];
  const pull = (all) =>
    letters.length > 0 ? all.enqueue(buffer.fill(letters.shift().charCodeAt(0))) : all.close();
  const { body } = await requestContext(
    () => new Response(new ReadableStream({ pull }, { highWaterMark: 0 })),
  )(request());
  let text = '';
  for await (const chunk of body) text += Buffer.from(chunk);
  expect(text).toBe('abc');
});
