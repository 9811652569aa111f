// The same Nest application answers without RequestContextModule and with it. The answer without
// the module is the expected value.
const assert = require('node:assert/strict');
const { EventEmitter, once } = require('node:events');
const { get } = require('node:http');
const { after, before, describe, it } = require('node:test');
const defineApplication = require('./nest-application');

const PLATFORMS = ['Express', 'Fastify'];

/**
 * Each path, with what its summary should have. `error` matches the error's message. Unless they
 * are given, the route is the path, and the outcome goes by the status.
 */
const SCENARIOS = {
  value: {},
  intercepted: {},
  observable: {},
  'empty-observable': { error: /no elements/ },
  thenable: {},
  redirect: {},
  render: {},
  'render-fails': { error: /no such view/ },
  unserializable: { error: /no JSON/ },
  res: {},
  passthrough: {},
  next: { only: 'Express' },
  throws: { error: /handler failed/ },
  'observable-fails': { error: /observable failed/ },
  'pipe-fails': { error: /Validation failed/ },
  'interceptor-fails': { error: /interceptor failed/ },
  recovers: {},
  'guard-refuses': { error: /Forbidden resource/ },
  'guard-fails': { error: /guard failed/ },
  'middleware-fails': { error: /middleware failed/, hasAnyRoute: true },
  file: {},
  // On Express, Nest 10 answers 400 and then destroys the response, where later ones only answer.
  'file-fails': { error: /read failed/, hasAnyOutcome: true },
  'intercepted-file-fails': { error: /read failed/, hasAnyOutcome: true },
  'file-failed-earlier': { error: /open failed/, hasAnyOutcome: true },
  events: {},
  'events-refused': { error: /not yours/ },
  'events-without-observable': { error: /must return an Observable/ },
  'events-fail': { error: /not yours/, outcome: 'error' },
  'intercepted-events-fail': { error: /not yours/, outcome: 'error' },
  left: { leaves: true, outcome: 'aborted' },
  'intercepted-left': { leaves: true, outcome: 'aborted' },
  'scoped?tenant=acme': { route: '/api/scoped' },
  scoped: { error: /no tenant/ },
  external: {},
  metadata: {},
  'v2/orders/7': { route: '/api/v2/orders/:id' },
  'two/7': { route: '/api/two/:id' },
  nowhere: { hasAnyRoute: true },
};

const scenariosOn = (platform) =>
  Object.entries(SCENARIOS).filter(([, { only = platform }]) => only === platform);

module.exports = function testNestBothWays(load) {
  describe('Nest, without the module and with it', () => {
    const events = new EventEmitter();
    const lines = [];
    const expected = {};
    let steps = [];
    let start;
    let requests = 0;

    async function answerTo(request) {
      const [response, code] = await once(request, 'response').catch((error) => [null, error.code]);
      if (!response) return { code };
      const headers = { ...response.headers, date: undefined, 'x-request-id': undefined };
      const body = Buffer.concat(await response.toArray()).toString();
      return { status: response.statusCode, headers, body };
    }

    async function leave(request) {
      await once(events, 'waiting');
      request.on('error', () => {}).destroy();
      await once(events, 'left');
    }

    /** All that the client and the application see of one request, and the ID that it had. */
    async function visit(app, path, { leaves, headers } = {}) {
      const url = `${await app.getUrl()}/api`;
      const id = `request-${++requests}`;
      const own = (steps = []);
      const request = get(`${url}/${path}`, {
        agent: false,
        signal: AbortSignal.timeout(10_000),
        headers: { ...headers, 'x-request-id': id },
      });
      const answer = await (leaves ? leave(request) : answerTo(request));
      // One more round trip lets what follows the answer happen.
      await answerTo(get(`${url}/value`, { agent: false }));
      steps = [];
      return { id, seen: { ...answer, steps: own } };
    }

    async function summaryOf(id) {
      const own = () => lines.filter((line) => line.request_id === id);
      while (own().length === 0) await once(events, 'line');
      assert.deepEqual(
        own().map((line) => line.log_type),
        ['access'],
      );
      return own()[0];
    }

    async function visitAllWithout(platform) {
      const app = await start(platform, []);
      const all = {};
      try {
        for (const [path, scenario] of scenariosOn(platform))
          all[path] = (await visit(app, path, scenario)).seen;
      } finally {
        await app.close();
      }
      return all;
    }

    // The module hooks Nest's classes, so the expected values are taken before it is first mounted.
    before(async () => {
      start = await defineApplication(load, (step) => events.emit(step, steps.push(step)));
      for (const platform of PLATFORMS) expected[platform] = await visitAllWithout(platform);
      const { configure } = await load('winston-scope');
      configure({ output: false, onLine: (line) => events.emit('line', lines.push(line)) });
    });

    for (const platform of PLATFORMS)
      describe(`on ${platform}`, () => {
        let app;
        before(async () => {
          const { RequestContextModule } = await load('winston-scope/nest');
          app = await start(platform, [RequestContextModule.forRoot()]);
        });
        after(() => app.close());

        for (const [path, scenario] of scenariosOn(platform))
          it(path, async () => {
            const { id, seen } = await visit(app, path, scenario);
            assert.deepEqual(seen, expected[platform][path]);
            const summary = await summaryOf(id);
            const { route = `/api/${path}`, outcome = seen.status >= 500 ? 'error' : 'ok' } =
              scenario;
            assert.equal(summary.status_code, seen.status);
            assert.equal(summary.errors, undefined);
            if (!scenario.hasAnyOutcome) assert.equal(summary.outcome, outcome);
            if (scenario.error) assert.match(summary.error?.message ?? 'none', scenario.error);
            else assert.equal(summary.error, undefined);
            if (!scenario.hasAnyRoute) assert.equal(summary.route, route);
          });

        it('a request that reaches no handler has no route', async () => {
          const unknown = await visit(app, 'nowhere');
          const refused = await visit(app, 'nowhere', { headers: { 'x-refuse': 'yes' } });
          const routes = [];
          for (const { id } of [unknown, refused]) routes.push((await summaryOf(id)).route);
          assert.deepEqual(routes, [undefined, undefined]);
        });

        it('a second application without the module is left alone', async () => {
          const count = lines.length;
          assert.deepEqual(await visitAllWithout(platform), expected[platform]);
          assert.deepEqual(lines.slice(count), []);
        });
      });
  });
};
