const { Controller, Get, Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { log } = require('winston-scope');
const { RequestContextModule } = require('winston-scope/nest');
const { listen, send, show, stop, summaries, topic } = require('../../stage');

const { after, onSummary } = summaries();

// Without TypeScript, decorators are called as functions.
class Orders {
  list() {
    log.info('listing');
    return 'ok';
  }
}
Get('orders')(Orders.prototype, 'list', Object.getOwnPropertyDescriptor(Orders.prototype, 'list'));
Controller()(Orders);

class Settings {}
Module({ providers: [{ provide: 'region', useValue: 'eu-1' }], exports: ['region'] })(Settings);

class Shop {}
const requestContext = RequestContextModule.forRootAsync({
  imports: [Settings],
  inject: ['region'],
  useFactory: async (region) => ({ onSummary, fields: () => ({ region }) }),
});
Module({ imports: [requestContext], controllers: [Orders] })(Shop);

topic(async () => {
  const app = await NestFactory.create(Shop, { logger: false });
  await app.init();
  const url = await listen(app.getHttpServer());
  show('forRootAsync', (await after(() => send(`${url}/orders`))).status);
  stop(app.getHttpServer());
});
