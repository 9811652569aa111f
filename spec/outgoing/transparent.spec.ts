// A program sees the same with propagate() as without it.
import { runScript } from '../support/child';
import { listen } from '../support/net';

const upstream = () => listen((req, res) => res.end(req.headers['x-request-id'] ?? 'no ID'));

/** Runs `body`, in which `start()` calls propagate unless `isOn` is false, and gives its result. */
async function resultOf(url, body, isOn = true) {
  const { code, stderr, stdout } = await runScript(`
    configure({ level: 'error' });
    const url = '${url}';
    const start = () => ${isOn} ? require('winston-scope/propagation').propagate({ to: [url], spans: true }) : () => {};
    const call = () => job('j', { from: { 'x-request-id': 'r' } }, async () => (await fetch(url)).text());
    (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

describe.each([
  [
    'Jest',
    `new (require('jest-mock').ModuleMocker)(globalThis).spyOn(globalThis, 'fetch').mockImplementation(fake)`,
    'fetch.mockRestore()',
  ],
  [
    'node:test',
    `require('node:test').mock.method(globalThis, 'fetch', fake)`,
    'fetch.mock.restore()',
  ],
])('a fetch that %s has mocked', (_tool, mock, restore) => {
  const fake = `const fake = async () => ({ text: () => 'mocked' });`;

  it.each([
    ['before', `${mock}; const undo = start();`],
    ['after', `const undo = start(); ${mock};`],
  ])('%s propagate keeps its mock, and sends IDs once it is restored', async (_when, setUp) => {
    const result = await resultOf(
      await upstream(),
      `${fake} const real = fetch; ${setUp}
      const mocked = await call(), calls = fetch.mock.calls.length;
      ${restore};
      const restored = await call();
      undo();
      return { mocked, calls, restored, undone: await call(), isReal: fetch === real };`,
    );
    expect(result).toEqual({
      mocked: 'mocked',
      calls: 1,
      restored: 'r',
      undone: 'no ID',
      isReal: true,
    });
  });

  it('sends IDs from its first call, when it is restored unused', async () => {
    const body = `${fake} ${mock}; start(); ${restore}; return call();`;
    expect(await resultOf(await upstream(), body)).toBe('r');
  });
});

const dispatch = (handler, options = `{ path: '/', method: 'GET' }`) => `
  start();
  const client = new (require('undici').Client)(url);
  const result = await job('j', () => new Promise((resolve, reject) => {
    const callbacks = { onRequestStart() {}, onResponseStart() {}, onResponseData() {},
      onResponseError: (_, error) => reject(error), onResponseEnd: () => resolve('complete') };
    client.dispatch(${options}, ${handler});
  }));
  await client.close();
  return result;`;

it.each([
  ["undici's handler is frozen", dispatch('Object.freeze(callbacks)')],
  [
    "undici's options are inherited",
    dispatch('callbacks', `Object.create({ path: '/', method: 'GET' })`),
  ],
  [
    "undici's options have a getter that reads a private member",
    dispatch(
      'callbacks',
      `new (class { #path = '/'; method = 'GET'; get path() { return this.#path; } })()`,
    ),
  ],
  [
    "an inner dispatcher sets a handler's property, and reads its callback's",
    `start();
    const { Agent, Client } = require('undici');
    const seen = [];
    const look = (dispatch) => (options, handler) => {
      handler.note = 'set';
      seen.push(handler.note, handler.onResponseStart.length, handler.onResponseStart.name);
      return dispatch(options, handler);
    };
    const client = new Agent({ factory: (origin) => {
      const inner = new Client(origin);
      return Object.assign(inner, { dispatch: look(inner.dispatch.bind(inner)) });
    } });
    await new Promise((resolve, reject) => client.dispatch({ origin: url, path: '/', method: 'GET' }, new (class {
      #note;
      get note() { return this.#note; }
      set note(value) { this.#note = value; }
      onRequestStart() {} onResponseStart(controller, status) {} onResponseData() {}
      onResponseEnd = resolve; onResponseError = (_, error) => reject(error);
    })()));
    await client.close();
    return seen;`,
  ],
  [
    "a program looks at a response's listeners",
    `start();
    return job('j', () => new Promise((resolve) => require('http').get(url, (res) => {
      resolve(res.eventNames().map((name) => [String(name), res.listenerCount(name)]));
      res.resume();
    })));`,
  ],
])('%s', async (_name, body) => {
  const url = await upstream();
  expect(await resultOf(url, body)).toEqual(await resultOf(url, body, false));
});
