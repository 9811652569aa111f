// A Nest application with each kind of HTTP handler. It tells `note` of every step that it takes.
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { setImmediate: tick } = require('node:timers/promises');
const decorate = require('./decorate');

/** `load` imports from the folder whose Nest is tested. All the applications share their classes. */
module.exports = async function defineApplication(load, note) {
  await load('reflect-metadata');
  const nest = await load('@nestjs/common');
  const core = await load('@nestjs/core');
  const rx = await load('rxjs');
  const { Get, Sse, UseGuards, UseInterceptors } = nest;

  const fail = (message) => {
    throw new Error(message);
  };
  const guard = (decide) => ({
    canActivate() {
      note('guard');
      return decide();
    },
  });
  const interceptor = (...operators) => ({
    intercept(_execution, next) {
      note('interceptor');
      const watch = rx.tap({ next: () => note('value'), error: () => note('failure') });
      const end = rx.finalize(() => note('finalize'));
      return next.handle().pipe(watch, ...operators, end);
    },
  });

  class Filter extends core.BaseExceptionFilter {
    catch(error, host) {
      note(`filter: ${error.name}: ${error.message}`);
      super.catch(error, host);
    }
  }
  decorate(Filter, [nest.Catch()]);

  class Routes {}
  /** Adds a handler at `/name`. `parameters` are the decorators of its parameters. */
  function route(name, decorators, handler, { parameters = [] } = {}) {
    // Decorators mark the function itself, so each route needs one of its own.
    Routes.prototype[name] = (...args) => handler(...args);
    parameters.forEach((each, at) => each(Routes.prototype, name, at));
    decorate(Routes, [], { [name]: decorators });
  }
  const get = (name, handler, decorators = [], options = {}) =>
    route(name, [Get(name), ...decorators], handler, options);
  const sse = (name, handler, decorators = []) => route(name, [Sse(name), ...decorators], handler);

  get('value', () => ({ id: 1 }), [nest.HttpCode(202), nest.Header('x-kind', 'value')]);
  get('intercepted', () => 'text', [UseGuards(guard(() => true)), UseInterceptors(interceptor())]);
  get('observable', async () => rx.of(1, 2));
  get('empty-observable', () => rx.EMPTY);
  get('thenable', () => ({
    then(resolve) {
      note('then');
      resolve('lazy');
    },
  }));
  get('redirect', () => ({ url: '/there' }), [nest.Redirect('/elsewhere', 301)]);
  get('render', () => ({ title: 'Orders' }), [nest.Render('page')]);
  get('render-fails', () => ({}), [nest.Render('missing')]);
  get('unserializable', () => ({ toJSON: () => fail('no JSON') }));

  const withResponse = { parameters: [nest.Res()] };
  get('res', (res) => void res.status(201).send('own'), [], withResponse);
  get('passthrough', (res) => res.status(203) && 'passed', [], {
    parameters: [nest.Res({ passthrough: true })],
  });
  get('next', (next) => next(), [], { parameters: [nest.Next()] });

  get('throws', () => fail('handler failed'));
  get('observable-fails', () => rx.throwError(() => new Error('observable failed')));
  get('pipe-fails', () => 'unreached', [], { parameters: [nest.Query('n', nest.ParseIntPipe)] });
  get('interceptor-fails', () => 'text', [
    UseInterceptors(interceptor(rx.map(() => fail('interceptor failed')))),
  ]);
  get('recovers', () => fail('caught'), [
    UseInterceptors(interceptor(rx.catchError(() => rx.of('recovered')))),
  ]);
  get('guard-refuses', () => 'unreached', [UseGuards(guard(() => false))]);
  get('guard-fails', () => 'unreached', [UseGuards(guard(() => fail('guard failed')))]);
  get('middleware-fails', () => 'unreached');

  const file = (stream) => new nest.StreamableFile(stream).setErrorLogger(() => {});
  const unreadable = () =>
    new Readable({
      read() {
        this.destroy(new Error('read failed'));
      },
    });
  get('file', () => file(Readable.from(['a', 'b'])));
  get('file-fails', () => file(unreadable()));
  get('intercepted-file-fails', () => file(unreadable()), [UseInterceptors(interceptor())]);
  get('file-failed-earlier', async () => {
    const stream = unreadable().destroy(new Error('open failed'));
    await once(stream, 'error');
    return file(stream);
  });

  async function forbid() {
    await tick();
    throw new nest.ForbiddenException('not yours');
  }
  const eventThenError = () => rx.concat(rx.of({ data: 'a' }), rx.defer(forbid));
  sse('events', () => rx.of({ data: 'a' }, { data: 'b' }));
  sse('events-refused', async () => {
    // Nest sends the head from a timer, once it has an observable. This timer comes after that one.
    await tick();
    await new Promise((resolve) => setTimeout(resolve));
    return forbid();
  });
  sse('events-without-observable', () => ({ data: 'a' }));
  sse('events-fail', eventThenError);
  sse('intercepted-events-fail', eventThenError, [UseInterceptors(interceptor())]);

  async function outlastClient(request) {
    const closed = once((request.raw ?? request).socket, 'close');
    note('waiting');
    await closed;
    note('left');
  }
  const withRequest = { parameters: [nest.Req()] };
  get('left', outlastClient, [], withRequest);
  get('intercepted-left', outlastClient, [UseInterceptors(interceptor())], withRequest);

  class Tenant {
    constructor(request) {
      this.name = request.query.tenant ?? fail('no tenant');
    }
  }
  nest.Inject(core.REQUEST)(Tenant, undefined, 0);
  class Scoped {
    constructor(tenant) {
      this.tenant = tenant;
    }
    name() {
      return this.tenant.name;
    }
  }
  nest.Inject(Tenant)(Scoped, undefined, 0);
  decorate(Scoped, [nest.Controller()], { name: [Get('scoped')] });

  /** Does what libraries do: runs a method as GraphQL runs a resolver, and reads metadata. */
  class Library {
    constructor(creator, config) {
      Object.assign(this, { creator, config });
    }
    resolver() {
      return rx.of('resolved');
    }
    external() {
      const defaults = Array(5).fill(undefined);
      const run = (type) => this.creator.create(this, this.resolver, 'resolver', ...defaults, type);
      return Promise.all([run('graphql')(), run('http')()]);
    }
    metadata() {
      const interceptorsOf = (target) => Reflect.getMetadata('__interceptors__', target)?.length;
      return {
        global: this.config.getGlobalInterceptors().length,
        keys: [Routes, Routes.prototype.value].map((each) => Reflect.getMetadataKeys(each)),
        own: interceptorsOf(Routes.prototype.intercepted),
      };
    }
  }
  nest.Inject(core.ExternalContextCreator)(Library, undefined, 0);
  nest.Inject(core.ApplicationConfig)(Library, undefined, 1);
  decorate(Library, [nest.Controller()], {
    external: [Get('external')],
    metadata: [Get('metadata')],
  });

  route('versioned', [Get('orders/:id'), nest.Version('2')], () => 'order');
  route('listed', [Get(['one/:id', 'two/:id'])], () => 'listed');

  decorate(Routes, [nest.Controller()]);

  return async function start(platform, imports) {
    class App {
      configure(consumer) {
        consumer.apply(() => fail('middleware failed')).forRoutes('middleware-fails');
        consumer
          .apply((req, res, next) => {
            note('middleware');
            if (req.headers['x-refuse']) res.writeHead(401).end();
            else next();
          })
          .forRoutes({ path: '*', method: nest.RequestMethod.GET });
      }
    }
    const providers = [Tenant, { provide: core.APP_FILTER, useClass: Filter }];
    decorate(App, [nest.Module({ imports, providers, controllers: [Routes, Scoped, Library] })]);
    const adapter =
      platform === 'Fastify'
        ? new (await load('@nestjs/platform-fastify')).FastifyAdapter()
        : new (await load('@nestjs/platform-express')).ExpressAdapter();
    adapter.render = (res, view, data) =>
      view === 'page' ? void res.send(data.title) : fail('no such view');
    const app = await core.NestFactory.create(App, adapter, { logger: false, abortOnError: false });
    app.setGlobalPrefix('api').enableVersioning({ type: nest.VersioningType.URI });
    await app.listen(0, '127.0.0.1');
    return app;
  };
};
