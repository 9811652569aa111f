import 'reflect-metadata';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { getRequestListener } from '@hono/node-server';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { Server } from 'socket.io';
import { io as connect } from 'socket.io-client';
import { context } from 'winston-scope';
import { recordErrors, requestContext as forExpress } from 'winston-scope/express';
import { requestContext as forFastify } from 'winston-scope/fastify';
import { requestContext as forFetch } from 'winston-scope/fetch';
import { clientInterceptor, serverInterceptor } from 'winston-scope/grpc';
import { requestContext as forHono } from 'winston-scope/hono';
import { requestContext as forHttp } from 'winston-scope/http';
import { requestContext as forKoa } from 'winston-scope/koa';
import { requestContext as forLambda } from 'winston-scope/lambda';
import { RequestContextModule } from 'winston-scope/nest';
import { eventContext } from 'winston-scope/socket.io';
import { isSummary, watchLog } from '../support/lines';
import { listen, send } from '../support/net';

const fixesIn = (faults) => faults.map(({ message }) => /Write (.*)\.$/.exec(message)[1]);

describe('an adapter that is mounted without being called works, and says what to write', () => {
  it('under Express, Koa and Hono', async () => {
    const { faults, waitFor } = watchLog();
    const handlers = [
      express().use(forExpress, recordErrors, (_req, res) => res.end('ok')),
      new Koa()
        .use(forKoa)
        .use((ctx) => (ctx.body = 'ok'))
        .callback(),
      getRequestListener(new Hono().use(forHono).get('/', (c) => c.text('ok')).fetch),
    ];
    for (const handler of handlers)
      expect(await send(await listen(handler))).toMatchObject({ status: 200, body: 'ok' });
    expect(await waitFor(isSummary, 3)).toHaveLength(3);
    expect(fixesIn(faults)).toEqual(['app.use(requestContext())', 'app.use(recordErrors())']);
  });

  it('under Socket.IO', async () => {
    const { faults, waitFor } = watchLog();
    const server = createServer();
    new Server(server).use(eventContext);
    const client = connect(await listen(server), { reconnection: false });
    await once(client, 'connect');
    client.emit('say');
    expect(await waitFor(isSummary).finally(() => client.close())).toMatchObject([{ name: 'say' }]);
    expect(fixesIn(faults)).toEqual(['io.use(eventContext())']);
  });

  it('under gRPC', async () => {
    const { faults, waitFor } = watchLog();
    const same = (bytes) => bytes;
    const server = new grpc.Server({ interceptors: [serverInterceptor] });
    server.register('/a.B/C', (call, done) => done(null, call.request), same, same, 'unary');
    const bind = promisify(server.bindAsync.bind(server));
    const port = await bind('127.0.0.1:0', grpc.ServerCredentials.createInsecure());
    const client = new grpc.Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure(), {
      interceptors: [clientInterceptor],
      'grpc.enable_http_proxy': 0,
    });
    const call = promisify(client.makeUnaryRequest.bind(client));
    try {
      await context.run({ request_id: 'r' }, () => call('/a.B/C', same, same, Buffer.from('a')));
      expect(await waitFor(isSummary)).toMatchObject([{ request_id: 'r' }]);
    } finally {
      client.close();
      server.forceShutdown();
    }
    expect(fixesIn(faults)).toEqual([
      'interceptors: [clientInterceptor()]',
      'interceptors: [serverInterceptor()]',
    ]);
  });
});

it.each([
  ['app.register(requestContext, options)', () => fastify().register(forFastify())],
  ['app.register(requestContext, options)', () => fastify().register(forFastify({ query: true }))],
  ['createServer(requestContext(handler, options))', () => forHttp()],
  ['Deno.serve(requestContext(handler, options))', () => forFetch({}, () => undefined)],
  ['requestContext(fn, options)', () => forLambda({ query: true })],
])('an adapter that is mounted like another says to write %s', (fix, mount) => {
  expect(mount).toThrow(fix);
});

it("Nest's module says that it needs forRoot(), unless the application has that too", async () => {
  const { faults } = watchLog();
  async function start(...imports) {
    @Module({ imports })
    class Root {}
    await (await NestFactory.createApplicationContext(Root, { logger: false })).close();
  }
  await start(RequestContextModule, RequestContextModule.forRoot());
  expect(faults).toEqual([]);
  await start(RequestContextModule);
  expect(fixesIn(faults)).toEqual(['imports: [RequestContextModule.forRoot()]']);
});
