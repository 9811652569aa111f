import { Agent } from 'node:http';
import { context, log } from 'winston-scope';
import { requestContext } from 'winston-scope/http';
import { isSummary, watchLog } from '../support/lines';
import { listen, send } from '../support/net';

/** The methods that an object has in place of its prototype's. */
const ownMethodsOf = (target) =>
  Object.fromEntries(
    Object.getOwnPropertyNames(target)
      .map((name) => [name, target[name]])
      .filter(
        ([name, value]) => typeof value === 'function' && name in Object.getPrototypeOf(target),
      ),
  );

it('puts seven hooks on an ordinary request, which all requests share', async () => {
  watchLog();
  const seen = [];
  const url = await listen(
    requestContext((req, res) => {
      seen.push({
        req: ownMethodsOf(req),
        res: ownMethodsOf(res),
      });
      res.end();
    }),
  );
  await send(url);
  await send(url);
  expect(Object.keys(seen[0].req)).toEqual(['emit']);
  expect(Object.keys(seen[0].res).sort()).toEqual([
    'destroy',
    'emit',
    'end',
    'flushHeaders',
    'write',
    'writeHead',
  ]);
  expect(seen[1]).toEqual(seen[0]);
});

it('keeps a child context in the listeners that it adds, and never replaces once', async () => {
  const { waitFor } = watchLog();
  const handler = (_req, res) => {
    context.run({ step: 'child' }, () => {
      for (const add of ['on', 'once', 'addListener', 'prependListener', 'prependOnceListener'])
        res[add]('finish', () => log.info(add));
    });
    res.on('finish', () => log.info('outside'));
    res.end(String(Object.hasOwn(res, 'once')));
  };
  expect((await send(await listen(requestContext(handler)))).body).toBe('false');
  const lines = await waitFor((line) => !isSummary(line), 6);
  expect(lines.map((line) => line.step)).toEqual([...Array(5).fill('child'), undefined]);
});

it('leaves a connection as it was after an upgrade that the server passed over', async () => {
  const { waitFor } = watchLog();
  const url = await listen(
    requestContext((req, res) => res.end(Object.keys(ownMethodsOf(req.socket)).join())),
  );
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const before = await send(url, { agent });
  await send(url, { agent, headers: { connection: 'keep-alive, upgrade', upgrade: 'h2c' } });
  expect((await send(url, { agent })).body).toBe(before.body);
  expect(await waitFor(isSummary, 3)).toMatchObject(Array(3).fill({ status_code: 200 }));
});

it("keeps a handler's properties, its this and its result", async () => {
  watchLog();
  const handler = Object.assign(
    function (_req, res) {
      res.end();
      return this;
    },
    { routes: [] },
  );
  const wrapped = requestContext(handler);
  let result;
  await send(await listen((req, res) => (result = wrapped.call(handler, req, res))));
  expect({ result, routes: wrapped.routes, length: wrapped.length }).toEqual({
    result: handler,
    routes: [],
    length: 2,
  });
});
