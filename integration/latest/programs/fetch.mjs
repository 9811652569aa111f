/* global Bun, Deno */
import { Hono } from 'hono';
import { log } from 'winston-scope';
import * as forFetch from 'winston-scope/fetch';
import * as forHono from 'winston-scope/hono';

async function answer(kind) {
  await new Promise((resolve) => setTimeout(resolve, 1));
  log.info('working', { own: kind });
  if (kind === 'never') await new Promise(() => {});
  if (kind === 'throw') throw new Error('boom');
  if (kind === 'redirect') return Response.redirect('http://127.0.0.1/', 307);
  if (kind === 'text') return new Response('héllo');
  if (kind === 'long') return new Response('x'.repeat(20000));
  let parts = 0;
  const pull = async (stream) => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    if (++parts <= 2 || kind === 'endless') stream.enqueue(new TextEncoder().encode('ab'));
    else stream.close();
  };
  return new Response(new ReadableStream({ pull }));
}

const handler = {
  fetch: forFetch.requestContext((request) => answer(new URL(request.url).pathname.slice(1))),
  hono: new Hono().use(forHono.requestContext()).get('/:kind', (c) => answer(c.req.param('kind')))
    .fetch,
}[process.env.ADAPTER];

const address = { hostname: '127.0.0.1', port: 0 };
const { port } = globalThis.Bun
  ? Bun.serve({ ...address, fetch: handler, error: () => new Response('', { status: 500 }) })
  : Deno.serve({ ...address, onListen() {} }, handler).addr;
log.info('up', { port });
