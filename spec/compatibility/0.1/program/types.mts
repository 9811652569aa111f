// Every type that 0.1 exports, used as its docs do. This file is type-checked, and never run.
import { EventEmitter } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import * as http2 from 'node:http2';
import { Client, credentials, Server } from '@grpc/grpc-js';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { createLogger as createWinston, format, transports } from 'winston';
import {
  annotate,
  bind,
  captureConsole,
  captureCrashes,
  configure,
  context,
  contextFormat,
  createLogger,
  currentStack,
  job,
  keys,
  lazy,
  log,
  maskUrl,
  pickHeaders,
  span,
  summary,
  type AuditEvents,
  type Context,
  type Fault,
  type Fields,
  type FieldValues,
  type JobOptions,
  type Key,
  type Lazy,
  type Level,
  type Logger,
  type LoggerOptions,
  type LogLine,
  type ScopeLogger,
  type Stats,
  type Summary,
} from 'winston-scope';
import {
  recordErrors,
  requestContext as onExpress,
  type RequestOptions as ExpressOptions,
} from 'winston-scope/express';
import {
  requestContext as onFastify,
  type RequestOptions as FastifyOptions,
} from 'winston-scope/fastify';
import {
  clientInterceptor,
  serverInterceptor,
  type RequestOptions as GrpcOptions,
} from 'winston-scope/grpc';
import { requestContext as onHono, type RequestOptions as HonoOptions } from 'winston-scope/hono';
import { requestContext as onHttp, type RequestOptions } from 'winston-scope/http';
import { requestContext as onKoa, type RequestOptions as KoaOptions } from 'winston-scope/koa';
import {
  NestLogger,
  RequestContextModule,
  type RequestOptions as NestOptions,
} from 'winston-scope/nest';
import {
  inject,
  propagate,
  sortableId,
  timeOfId,
  type Carrier,
  type InjectOptions,
  type PropagateOptions,
} from 'winston-scope/propagation';
import { captureLogs } from 'winston-scope/testing';

declare module 'winston-scope' {
  interface Fields {
    order_id: string;
  }
  interface AuditEvents {
    'invoice.refund': { actor: string; invoice_id: string };
  }
}

/** Compiles when the value is a `T`. */
declare function is<T>(value: T): void;
declare const error: Error;

// What users write for themselves. A new required member in any of these types breaks them.

const ignore = (): void => {};
const levelMethods = {
  error: ignore,
  warn: ignore,
  info: ignore,
  http: ignore,
  verbose: ignore,
  debug: ignore,
  silly: ignore,
};
const ownLogger: Logger = { ...levelMethods, child: () => ownLogger };

class Recorder implements Logger {
  calls: unknown[][] = [];
  error = (...args: unknown[]) => void this.calls.push(args);
  warn = this.error;
  info = this.error;
  http = this.error;
  verbose = this.error;
  debug = this.error;
  silly = this.error;
  child(fields: FieldValues) {
    this.calls.push([fields]);
    return this;
  }
}

const ownStats: Stats = {
  pending: 0,
  dropped: 0,
  sampled: 0,
  destinations: [{ name: 'fake', written: 1, pending: 0, pendingBytes: 0, dropped: 0 }],
};
const ownScopeLogger: ScopeLogger = Object.assign(createLogger(), { stats: () => ownStats });
const ownContext: Context = {
  fields: {},
  signal: new AbortController().signal,
  get: () => undefined,
  require() {
    throw error;
  },
  set: ignore,
  child: () => ownContext,
};
const ownLine: LogLine = { timestamp: '', level: 'info', message: 'cache miss', total: 21 };
is<Summary>({ ...ownLine, log_type: 'job', outcome: 'ok', duration_ms: 1 });
is<Summary>({ ...ownLine, log_type: 'access', outcome: 'aborted', duration_ms: 1 });
for (const code of ['output', 'transport', 'dropped', 'format', 'hook', 'misuse'] as const)
  is<Fault>(Object.assign(new Error(), { code }));
is<Record<Level, number>>({ error: 0, warn: 1, info: 2, http: 3, verbose: 4, debug: 5, silly: 6 });
is<Key<number>>({ name: 'attempts' });
is<Carrier>({ traceparent: '' });
is<Fields>({ order_id: 'A-1042' });
is<AuditEvents['auth.logout']>({ actor: 'ada' });

// Logging

interface Order {
  total: number;
}
declare const order: Order;
const total: Lazy<number> = lazy(() => 21);
is<Logger[]>([log, createLogger(), ownScopeLogger, new Recorder()]);
is<ScopeLogger>(log.child({ order_id: 'A-1042' }, { callerSkip: 1 }).named('db'));
is<FieldValues[]>([order, { order_id: lazy(() => 'A-1042'), total }, { order_id: undefined }]);
log.info('order placed', order);
log.error('payment failed', error, { attempt: 2 });
log.error(error, { attempt: 2 });
log.warn({ total }, 'fields first');
log.http({ message: 'one object', total });
log.verbose('took %d ms', 12);
log.debug('deprecated call', { stack: currentStack() });
log.log('silly', 'level as an argument', { total });
log.log({ level: 'warn', message: 'level as a member', total });
Promise.reject(error).catch(log.error);
log.setLevel('warn,db=debug');
is<boolean>(log.isLevelEnabled('debug'));
log.audit('auth.login', { actor: 'ada', outcome: 'success', reason: 'known' });
log.audit('auth.logout', { actor: 'ada' });
log.audit('access.granted', { actor: 'ada', action: 'read', resource: 'order' });
log.audit('access.denied', { actor: 'ada', action: 'read', resource: 'order', reason: 'no' });
log.audit('resource.created', { actor: 'ada', resource: 'order', resource_id: 7 });
log.audit('resource.updated', { actor: 'ada', resource: 'order', changes: { total: 21 } });
log.audit('resource.deleted', { actor: 'ada', resource: 'order', resource_id: 'A-1042' });
log.audit('invoice.refund', { actor: 'ada', invoice_id: 'I-7' });
// @ts-expect-error A declared field has its type.
log.info('order placed', { order_id: 7 });
// @ts-expect-error So has a declared event.
log.audit('invoice.refund', { actor: 'ada' });
is<LogLine[]>(await captureLogs(async () => log.info('cache miss')));
is<string>(maskUrl('https://shop.example/'));
is<Record<string, string>>(pickHeaders(new Headers(), ['accept']));

// Configuration and delivery

class Money {
  constructor(readonly cents: number) {}
}
const file = new transports.File({ filename: 'app.log' });
const options: LoggerOptions = {
  level: 'debug',
  service: 'orders',
  version: '1.4.2',
  env: 'production',
  fields: { region: 'eu' },
  pid: true,
  hostname: true,
  instanceId: true,
  style: 'logfmt',
  output: process.stderr,
  batch: true,
  transports: [file],
  format: format.printf((info) => `${info.level} ${info.message}`),
  schema: { timestamp: 'ts', '*': 'fields' },
  redact: {
    keys: ['ssn'],
    paths: ['users.*.email'],
    allow: ['share_token'],
    replace: (key, value, path) => (key === 'card' ? path.join('.') : value),
  },
  serializers: [[Money, (money: Money) => money.cents / 100]],
  limits: { depth: 5, entries: 10, stringBytes: 100, lineBytes: 1024, queueBytes: 4096 },
  strictFields: true,
  sampling: { first: 1, thereafter: 2, intervalMs: 3 },
  caller: { skip: 1 },
  onLine: (line) =>
    is<[string, Level, string, string?]>([
      line.timestamp,
      line.level,
      line.message,
      line.request_id,
    ]),
  onFault: (fault) => is<[Error, string, unknown]>([fault, fault.code, fault.cause]),
};
configure(options);
configure({ level: undefined, style: 'json', output: false, schema: 'ecs', redact: false });
configure({ level: 'off', style: 'pretty', output: 'app.log', schema: 'gcp', redact: ['ssn'] });
createLogger({ transports: file, schema: 'datadog', caller: true, redact: (_key, value) => value });
createWinston({ format: format.combine(contextFormat(), format.json()) });
is<ScopeLogger>(log.add(file).remove(file));
is<Stats[]>([
  log.stats(),
  await log.flush(),
  await log.close({ timeoutMs: 2000 }),
  await log.fatal('cannot go on'),
]);
is<(() => void)[]>([captureConsole(), captureCrashes(), captureCrashes({ timeoutMs: 2000 })]);

// The context and units of work

const attempts: Key<number> = context.key<number>('attempts', { log: false });
const ctx: Context = context.current().child({ tenant: 'acme' });
ctx.set(attempts, 2);
// @ts-expect-error A key has its type.
ctx.set(attempts, 'two');
is<number>(ctx.require(attempts));
is<string | undefined>(ctx.get(keys.requestId));
is<Key<string>[]>([keys.traceId, keys.spanId, keys.parentSpanId]);
is<[unknown, AbortSignal]>([ctx.fields.tenant, ctx.signal]);
bind(ctx, { order_id: 'A-1042' });
bind(order);
is<Promise<Context>>(context.run({ tenant: 'acme' }, async (inner) => inner));
is<number[]>([
  context.enter(ctx, () => 1),
  context.detach(() => 2),
  span('step', () => 3),
  job('import', () => 4),
]);
is<(n: number) => string>(context.wrap((n: number) => n.toFixed()));
is<EventEmitter>(context.wrapEmitter(new EventEmitter()));
is<RangeError>(annotate(new RangeError(), { sku: 'B-1' }));
summary.bind(order);
summary.count('queries');
summary.count('queries', 2);
summary.note('stale cache');
summary.error(error);
summary.level('warn');

const unit: Omit<JobOptions, 'from' | 'fields' | 'logLevel'> = {
  logger: ownLogger,
  idHeader: 'x-correlation-id',
  generateId: sortableId,
  sortableIds: true,
  baggage: ['tenant'],
  debugOnError: true,
  summarySampleRate: 0.5,
  slowMs: 100,
  summaryLevel: ({ status_code = 0 }) => (status_code === 404 ? 'info' : undefined),
  onSummary: (line) =>
    is<[string, number, string?, string?, string?, string?]>([
      line.outcome,
      line.duration_ms,
      line.name,
      line.method,
      line.path,
      line.route,
    ]),
};
is<Promise<Order>>(
  job(
    'import',
    { ...unit, from: process.env, fields: order, logLevel: 'debug' },
    async () => order,
  ),
);

// Propagation

const asEnv: InjectOptions = { as: 'env', b3: 'multi', idHeader: 'x-correlation-id' };
const outgoing: PropagateOptions = {
  to: ['*.internal'],
  spans: true,
  b3: 'single',
  idHeader: 'x-id',
};
is<Carrier[]>([inject(), inject(asEnv), inject({ as: 'headers', b3: true })]);
is<[RequestInit, NodeJS.ProcessEnv]>([{ headers: inject() }, inject(asEnv)]);
is<() => void>(propagate(outgoing));
is<Date | undefined>(timeOfId(sortableId()));

// Requests

const request: RequestOptions = {
  ...unit,
  trustIds: false,
  trustProxy: ['loopback'],
  skip: ['/assets/*', /\.css$/],
  levels: { '/health': 'debug' },
  fields: (req) => ({ port: req.socket.remotePort }),
  logLevel: (req) => (req.url === '/beta' ? 'debug' : undefined),
  startLine: true,
  params: true,
  headers: ['accept'],
  body: 512,
};
is<RequestOptions[]>([
  { trustProxy: true, skip: '/health', logLevel: 'debug', body: true },
  { trustProxy: 1, skip: /\.css$/ },
  { trustProxy: (address, hop) => address === '127.0.0.1' && hop === 0, skip: (req) => !req.url },
]);
createServer(onHttp((req, res) => res.end(req.url), request));
http2.createServer(
  onHttp((req: http2.Http2ServerRequest, res: http2.Http2ServerResponse) => res.end(req.url)),
);

const byHost: ExpressOptions<express.Request> = { fields: (req) => ({ host: req.hostname }) };
express().use(onExpress(), onExpress(request), onExpress(byHost)).use(recordErrors());
fastify().register(onFastify, request satisfies FastifyOptions);
fastify().register(onFastify, { logLevel: (req) => (req.url === '/beta' ? 'debug' : undefined) });
new Koa().use(onKoa(request satisfies KoaOptions));

type Head = Pick<IncomingMessage, 'method' | 'url' | 'headers'>;
new Hono().use(onHono({ skip: (req) => req.method === 'HEAD' } satisfies HonoOptions<Head>));
const calls: GrpcOptions<Head> = { fields: (req) => ({ client: req.headers['x-client'] }) };
new Server({ interceptors: [serverInterceptor(), serverInterceptor(calls)] });
new Client('billing:50051', credentials.createInsecure(), {
  interceptors: [clientInterceptor(), clientInterceptor({ idHeader: 'x-id', b3: true })],
});

@Module({ imports: [RequestContextModule.forRoot(request satisfies NestOptions)] })
class AppModule {}
await NestFactory.create(AppModule, { logger: new NestLogger() });
new NestLogger(ownLogger).log('ready', 'Orders');
