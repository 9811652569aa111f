import 'reflect-metadata';
import { Logger, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { job } from 'winston-scope';
import { NestLogger, RequestContextModule } from 'winston-scope/nest';
import { isSummary, watchLog } from '../support/lines';
import { listen, send } from '../support/net';

it("Nest's own logger writes through NestLogger, also with no HTTP server", async () => {
  const { lines, rows } = watchLog();
  @Module({ imports: [RequestContextModule.forRoot()] })
  class Root {}
  const app = await NestFactory.createApplicationContext(Root, { logger: new NestLogger() });
  expect(lines()[0]).toMatchObject({ logger: 'NestFactory' });
  rows.length = 0;
  const error = new Error('e');
  job('j', () => {
    const logger = new Logger('Orders');
    logger.log('placed', { id: 1 });
    logger.error('failed', error.stack);
    logger.error(error);
  });
  await app.close();
  const shared = { logger: 'Orders', request_id: lines()[3].request_id };
  expect(lines().slice(0, 3)).toMatchObject([
    { ...shared, level: 'info', message: 'placed', id: 1 },
    { ...shared, level: 'error', message: 'failed', stack: error.stack },
    { ...shared, message: 'e', error: { stack: error.stack } },
  ]);
  expect(lines().filter((line) => line.args)).toEqual([]);
});

it('Nest takes its options from an async factory with dependencies', async () => {
  const { waitFor } = watchLog();
  @Module({ providers: [{ provide: 'HEADER', useValue: 'x-own-id' }], exports: ['HEADER'] })
  class Settings {}
  const useFactory = async (idHeader) => ({ idHeader });
  @Module({
    imports: [
      RequestContextModule.forRootAsync({ imports: [Settings], inject: ['HEADER'], useFactory }),
    ],
  })
  class Root {}
  const app = await (await NestFactory.create(Root, { logger: false })).init();
  await send(await listen(app.getHttpServer()), { headers: { 'x-own-id': 'r' } });
  expect(await waitFor(isSummary)).toMatchObject([{ request_id: 'r' }]);
  expect(() => RequestContextModule.forRootAsync({})).toThrow('useFactory');
});
