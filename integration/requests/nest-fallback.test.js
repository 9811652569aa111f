const assert = require('node:assert/strict');
const { it } = require('node:test');
const nest = require('@nestjs/common');
const { ExternalContextCreator, NestFactory } = require('@nestjs/core');
const { RequestContextModule } = require('winston-scope/nest');
const decorate = require('./decorate');
const { assertOwn, mark, sendAll, watchLog } = require('./overlap');

it("requests are still units where Nest's private members are not found", async (t) => {
  t.mock.method(ExternalContextCreator, 'fromContainer', () => ({}));
  const { lines, closing } = watchLog();
  class Orders {
    list(request) {
      mark('handler', request);
    }
  }
  nest.Req()(Orders.prototype, 'list', 0);
  decorate(Orders, [nest.Controller()], { list: [nest.Get()] });
  const App = decorate(class App {}, [
    nest.Module({ imports: [RequestContextModule.forRoot()], controllers: [Orders] }),
  ]);
  const app = await NestFactory.create(App, { logger: false });
  await app.init();
  await sendAll(t, app.getHttpServer());
  for (const summary of await closing(6)) assert.equal(summary.status_code, 200);
  assertOwn(lines, ['handler']);
});
