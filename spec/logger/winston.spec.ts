import 'reflect-metadata';
import { once } from 'node:events';
import { Controller, Get, Logger as NestLogger, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import express from 'express';
import expressWinston from 'express-winston';
import fastify from 'fastify';
import { WinstonModule } from 'nest-winston';
import winston from 'winston';
import { context, log as defaultLog } from 'winston-scope';
import { requestContext } from 'winston-scope/express';
import { RequestContextModule } from 'winston-scope/nest';
import { runScript } from '../support/child';
import { collector, isSummary, LEVEL, slowly, testLogger, watchLog } from '../support/lines';
import { listen, send } from '../support/net';

describe('log.winston', () => {
  it("is a winston Logger whose lines get the context, the child's fields and masking", () => {
    const { log, lines } = testLogger();
    const logger = log.child({ a: 1 }).winston;
    const record = Object.freeze({ level: 'warn', message: 'm', token: 't' });
    context.run({ request_id: 'r' }, () => {
      logger.warn('m', { token: 't' }).log('warn', 'm', { token: 't' }).log(record);
      logger.write(record);
      logger.child({ token: 't' }).warn('m');
      logger.debug('below the level');
    });
    const line = { level: 'warn', message: 'm', a: 1, request_id: 'r', token: '[REDACTED]' };
    expect(lines()).toEqual(Array(5).fill({ ...line, timestamp: expect.any(String) }));
    expect([logger instanceof winston.Logger, log.winston === log.winston]).toEqual([true, true]);
  });

  it('shares its level, silence, defaultMeta, format and transports', () => {
    const { log, last } = testLogger();
    const transport = collector();
    Object.assign(log.winston, {
      level: 'debug',
      defaultMeta: { a: 1 },
      format: winston.format.label({ label: 'l' }),
    });
    log.winston.add(transport);
    log.debug('m');
    expect([last(), log.winston.transports]).toMatchObject([{ a: 1, label: 'l' }, [transport]]);
    log.silent = true;
    expect([log.winston.silent, log.winston.isErrorEnabled()]).toEqual([true, false]);
  });

  it('times with profile, and finishes when its transports have written', async () => {
    const transport = collector({}, slowly);
    const { log } = testLogger({ transports: transport });
    log.winston.startTimer().done({ message: 'a' });
    log.winston.profile('b').profile('b');
    await once(log.winston.end(), 'finish');
    const timed = (message) => ({ message, [LEVEL]: 'info', durationMs: expect.any(Number) });
    expect(transport.infos).toMatchObject([timed('a'), timed('b')]);
  });

  it('takes the records of another winston logger, as its transport', () => {
    const { log, lines } = testLogger();
    const other = winston.createLogger({ transports: [log.winston] });
    const error = new Error('e');
    other.warn('%d left', 2);
    other.error('m', error);
    other.error(new Error('alone'));
    expect(lines()).toMatchObject([
      { level: 'warn', message: '2 left' },
      { level: 'error', error: { stack: error.stack } },
      { level: 'error', error: { message: 'alone' } },
    ]);
    expect(lines()[0]).not.toHaveProperty('field_message');
  });
});

const ask = (url) => send(url, { headers: { 'x-request-id': 'r', authorization: 'Basic abc' } });

it('serves express-winston', async () => {
  const { waitFor, faults } = watchLog();
  const winstonInstance = defaultLog.winston;
  const app = express()
    .use(requestContext(), expressWinston.logger({ winstonInstance }))
    .get('/', () => Promise.reject(new Error('boom')))
    .use(expressWinston.errorLogger({ winstonInstance }));
  await ask(await listen(app));
  const req = { headers: { authorization: '[REDACTED]' } };
  expect([await waitFor((line) => !isSummary(line), 2), faults]).toMatchObject([
    [
      { level: 'error', request_id: 'r', meta: { req, stack: expect.stringContaining('boom') } },
      { message: 'HTTP GET /', request_id: 'r', meta: { req, res: { statusCode: 500 } } },
    ],
    [],
  ]);
});

it('serves nest-winston', async () => {
  const { lines, waitFor, faults } = watchLog();
  const error = new Error('boom');
  @Controller()
  class Orders {
    @Get()
    list() {
      new NestLogger('Orders').log({ message: 'listing', token: 't' });
      new NestLogger('Orders').log({ n: 1 });
      throw error;
    }
  }
  @Module({ imports: [RequestContextModule.forRoot()], controllers: [Orders] })
  class App {}
  const logger = WinstonModule.createLogger({ instance: defaultLog.winston });
  const app = await (await NestFactory.create(App, { logger })).init();
  await ask(await listen(app.getHttpServer()));
  await waitFor(isSummary);
  expect([lines().filter((line) => line.request_id === 'r'), faults]).toMatchObject([
    [
      { level: 'info', message: 'listing', context: 'Orders', token: '[REDACTED]' },
      { message: '', n: 1 },
      { level: 'error', message: 'boom', error: { stack: error.stack } },
      { log_type: 'access' },
    ],
    [],
  ]);
});

it("log serves as Fastify's loggerInstance", async () => {
  const { log, waitFor, faults } = testLogger();
  const app = fastify({ loggerInstance: log });
  app.get('/', { logLevel: 'trace' }, async (request) => {
    request.log.trace({ token: 't' }, 'n=%d', 1);
    throw new Error('boom');
  });
  await app.ready();
  await ask(await listen(app.server));
  expect([await waitFor((line) => line.reqId, 4), faults, log.level]).toMatchObject([
    [
      { message: 'incoming request', req: { method: 'GET', remoteAddress: '127.0.0.1' } },
      { level: 'silly', message: 'n=1', token: '[REDACTED]' },
      { level: 'error', message: 'boom', err: { stack: expect.stringContaining('boom') } },
      { message: 'request completed', res: { statusCode: 500 } },
    ],
    [],
    'info',
  ]);
});

it("leaves a transport to a plain winston logger that gets it after us, at that one's level", () => {
  const transport = collector();
  const { log } = testLogger({ transports: transport });
  const plain = winston.createLogger({ level: 'debug', transports: [transport] });
  plain.debug('theirs');
  log.debug('hidden');
  log.info('ours');
  expect(transport.messages()).toEqual(['theirs', 'ours']);
});

it.each([
  ['takes the place of the default output', 'stream: process.stdout', ['a', 'b']],
  ['with a level leaves it', "stream: process.stdout, level: 'error'", ['a', 'b', 'b']],
])('a Stream transport on stdout %s', async (_name, options, expected) => {
  const { lines } = await runScript(`
    configure({ transports: new (require('winston').transports.Stream)({ ${options} }) });
    log.info('a');
    log.error('b');`);
  expect(lines().map(({ message }) => message)).toEqual(expected);
});
