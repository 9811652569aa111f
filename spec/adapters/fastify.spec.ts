import { once } from 'node:events';
import { connect } from 'node:net';
import fastify from 'fastify';
import pino from 'pino';
import { context, log } from 'winston-scope';
import * as forFastify from 'winston-scope/fastify';
import { isSummary, memory, watchLog } from '../support/lines';
import { deferred, listen, send, textOf } from '../support/net';

describe('Fastify', () => {
  it('writes request.log through us, and request.id is the request ID', async () => {
    const { waitFor, lines } = watchLog({ level: 'silly' });
    const app = fastify().register(forFastify.requestContext);
    app.get('/', async (request, reply) => {
      request.log.child({ a: 1 }).info({ token: 't' }, 'n=%d', 1);
      context.detach(() => reply.log.trace('anywhere'));
      return request.id;
    });
    const { body } = await app.inject('/');
    await waitFor(isSummary);
    expect(lines()).toMatchObject([
      { message: 'n=1', a: 1, token: '[REDACTED]', request_id: body },
      { level: 'silly', request_id: body },
      { outcome: 'ok', status_code: 200 },
    ]);
  });

  it.each([{}, { loggerInstance: log }, { logger: true }])(
    'writes all of its logger calls, and not its two lines: %#',
    async (options) => {
      const { waitFor, lines } = watchLog();
      const app = fastify(options);
      await app.register(forFastify.requestContext);
      const onResponse = async () => Promise.reject(new Error('late'));
      app.get('/', { logLevel: 'debug', onResponse }, async (request, reply) => {
        reply.log.info({ res: reply }, 'answering');
        request.log
          .child({ a: 1 })
          .debug(request.log.child({ b: 2 }).bindings(), request.log.level);
        return request.id;
      });
      app.get('/quiet', { logLevel: 'silent' }, async (request) => (request.log.error('m'), ''));
      const { body } = await app.inject('/');
      await waitFor((line) => line.message === 'request errored');
      await app.inject('/quiet');
      expect(lines().filter((line) => !isSummary(line))).toMatchObject([
        { message: 'answering', res: { status_code: 200 }, request_id: body },
        { message: 'debug', level: 'debug', a: 1, b: 2, reqId: body },
        { message: 'request errored', err: { message: 'late' }, request_id: body },
      ]);
    },
  );

  it("takes a plug-in's serializers, and passes over a custom level", async () => {
    const { lines } = watchLog();
    const app = fastify({ logger: { level: 'silent', customLevels: { audit: 35 } } });
    const routes = async (inner) =>
      inner.get('/', { logLevel: 'audit' }, async (request) => (request.log.info({ a: 1 }), 'ok'));
    app.register(forFastify.requestContext).register(routes, { logSerializers: { a: () => 'A' } });
    expect([(await app.inject('/')).body, lines()[0].a]).toEqual(['ok', 'A']);
  });

  it("keeps an earlier hook's bindings to its own request", async () => {
    const { lines } = watchLog();
    const app = fastify({ logger: { level: 'silent' } }).addHook('onRequest', async (request) => {
      if (request.url === '/1') request.log.setBindings({ user: 'ada' });
      request.log.info('early');
    });
    await app.register(forFastify.requestContext);
    app.get('/:n', async () => 'ok');
    for (const path of ['/1', '/2']) await app.inject(path);
    const early = lines().filter((line) => line.message === 'early');
    expect(early.map((line) => line.user)).toEqual(['ada', undefined]);
  });

  it('keeps the context in the not-found handler that a pool calls', async () => {
    watchLog();
    const app = fastify().register(forFastify.requestContext);
    app.get('/', (_request, reply) => void context.detach(() => reply.callNotFound()));
    app.setNotFoundHandler(async () => String(context.current().fields.request_id));
    const { body, headers } = await app.inject('/');
    expect(body).toBe(headers['x-request-id']);
  });

  it('takes a context from a hook, and knows that debugOnError wants debug lines', async () => {
    watchLog();
    const app = fastify().register(forFastify.requestContext, { debugOnError: true });
    await app.after();
    app.addHook('preHandler', (_request, _reply, done) => void context.run({ a: 1 }, done));
    app.get('/', (request) => [context.current().fields.a, request.log.isLevelEnabled('debug')]);
    expect((await app.inject('/')).json()).toEqual([1, true]);
  });

  it('writes app.log through us', async () => {
    const { lines } = watchLog();
    const app = fastify().register(forFastify.requestContext);
    await app.register(async (plugin) => plugin.log.warn({ a: 1 }, 'starting')).ready();
    expect(lines()).toMatchObject([{ level: 'warn', message: 'starting', a: 1 }]);
  });

  it('refuses bad options at start-up', async () => {
    await expect(
      fastify().register(forFastify.requestContext, { skp: [] }).ready(),
    ).rejects.toThrow('"skp"');
  });
});

describe("the application's own request IDs", () => {
  async function idsUnder(fastifyOptions, options = {}, setUp = (app) => app) {
    const { waitFor } = watchLog();
    const app = setUp(fastify(fastifyOptions)).register(forFastify.requestContext, options);
    app.get('/', async (request) => String(request.id));
    const headers = { 'x-request-id': 'theirs', 'x-own': 'sent' };
    const { body } = await app.inject({ url: '/', headers });
    return { fastify: body, ours: (await waitFor(isSummary))[0].request_id };
  }

  it.each([
    ['genReqId', { genReqId: () => 'req-7' }, 'req-7'],
    ['a genReqId that counts', { genReqId: () => 7 }, '7'],
    ['requestIdHeader', { requestIdHeader: 'x-own' }, 'sent'],
    ['a requestIdHeader that did not come', { requestIdHeader: 'x-other' }, 'req-1'],
  ])('are ours too, from %s', async (_what, options, id) => {
    expect(await idsUnder(options)).toEqual({ fastify: id, ours: id });
  });

  it('are ours too, from setGenReqId', async () => {
    const ids = await idsUnder({}, {}, (app) => app.setGenReqId(() => 'set'));
    expect(ids).toEqual({ fastify: 'set', ours: 'set' });
  });

  it.each([
    ['is not valid', { genReqId: () => 'a b' }, 'a b'],
    ['came from a client that we do not trust', { requestIdHeader: 'x-own' }, 'sent'],
  ])('stay, beside one that we mint, when the ID %s', async (_what, options, id) => {
    expect(await idsUnder(options, { trustIds: false })).toEqual({
      fastify: id,
      ours: expect.stringMatching(/^\w{21}$/),
    });
  });
});

describe("the application's own logger", () => {
  async function linesOf(options, use) {
    const { waitFor, lines } = watchLog();
    const app = fastify(options).register(forFastify.requestContext);
    app.get('/', async (request) => String(use(request.log)));
    const { statusCode, body } = await app.inject('/');
    await waitFor(isSummary);
    expect(statusCode).toBe(200);
    return { body, lines: lines().filter((line) => !isSummary(line)) };
  }

  it('still writes its custom levels, on children too', async () => {
    const own = memory();
    const logger = { customLevels: { audit: 35 }, stream: own.options.output };
    const { body } = await linesOf({ logger }, (logger) => {
      logger.audit('first');
      logger.child({ a: 1 }, { level: 'audit', unknown: true }).audit('second');
      return logger.isLevelEnabled('audit');
    });
    expect(body).toBe('true');
    expect(own.lines().filter(({ level }) => level === 35)).toMatchObject([
      { msg: 'first' },
      { msg: 'second', a: 1 },
    ]);
  });

  it.each([false, { level: 'silent' }])(
    'keeps what its factory adds, with logger: %j',
    async (logger) => {
      const childLoggerFactory = (parent, bindings) =>
        Object.assign(Object.create(parent.child({ ...bindings, shop: 's' })), {
          extra: () => 'extra',
        });
      const { body, lines } = await linesOf({ logger, childLoggerFactory }, (logger) => {
        logger.info('m');
        return logger.extra();
      });
      expect({ body, shop: lines[0].shop }).toEqual({
        body: 'extra',
        shop: logger ? 's' : undefined,
      });
    },
  );

  it("uses the application's serializer for errors", async () => {
    const logger = { level: 'silent', serializers: { err: () => 'hidden' } };
    const { lines } = await linesOf({ logger }, (logger) =>
      logger.error({ err: new Error('e') }, 'm'),
    );
    expect(lines).toMatchObject([{ err: 'hidden' }]);
  });

  it('has methods that work without their object, as when it is off', async () => {
    const { lines } = await linesOf({}, ({ info }) => info('m'));
    expect(lines).toMatchObject([{ message: 'm' }]);
  });

  const hiding = {
    level: 'silent',
    redact: ['user.email', '*.iban', 'phone'],
    serializers: { cart: (cart) => cart.length },
  };

  it.each([
    ['logger', () => ({ logger: hiding })],
    ['loggerInstance', () => ({ loggerInstance: pino(hiding) })],
  ])('hides what the redact and serializers of %s hide', async (_name, options) => {
    const { lines } = await linesOf(options(), (logger) => {
      logger.info({ user: { email: 'e', id: 1 }, cart: ['a'], tags: new Set(['t']) }, 'fields');
      logger.child({ phone: 'p' }).info('child');
      logger.error(Object.assign(new Error('refused'), { iban: 'i' }));
    });
    expect(lines).toMatchObject([
      { user: { email: '[Redacted]', id: 1 }, cart: 1, tags: ['t'] },
      { phone: '[Redacted]' },
      { message: 'refused', err: { iban: '[Redacted]' } },
    ]);
  });
});

describe('an answer before any hook has an ID and one summary', () => {
  it('for a URL that is too long or cannot be decoded', async () => {
    const { waitFor } = watchLog();
    const app = fastify()
      .register(forFastify.requestContext)
      .get('/:token', async () => 'ok');
    const origin = await listen((await app.ready()).server);
    const answers = [await send(`${origin}/${'x'.repeat(200)}`), await send(`${origin}/%E0`)];
    expect(answers.map(({ status }) => status)).toEqual([414, 400]);
    expect(await waitFor(isSummary, 2)).toMatchObject(
      answers.map(({ id, status }) => ({
        request_id: id,
        status_code: status,
        path: '/[REDACTED]',
        outcome: 'ok',
      })),
    );
  });

  it('for the 503 while Fastify closes', async () => {
    const { waitFor } = watchLog();
    const [started, closing, refused] = [deferred(), deferred(), deferred()];
    const app = fastify().register(forFastify.requestContext);
    app.addHook('preClose', async () => closing.resolve());
    app.get('/', () => {
      started.resolve();
      return refused.promise;
    });
    await app.listen({ host: '127.0.0.1', port: 0 });
    const socket = connect(app.server.address().port, '127.0.0.1');
    const request = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';
    socket.write(request);
    await started.promise;
    const closed = app.close();
    await closing.promise;
    socket.write(request);
    await once(app.server, 'request');
    refused.resolve('ok');
    expect(await textOf(socket)).toContain('503 Service Unavailable');
    await closed;
    expect(await waitFor(isSummary, 2)).toMatchObject([{ status_code: 200 }, { status_code: 503 }]);
  });
});
