import { createServer, get } from 'node:http';
import { log } from 'winston-scope';
import { requestContext } from 'winston-scope/http';
import { runScript } from '../support/child';
import { collector, watchLog } from '../support/lines';
import { listen } from '../support/net';

// integration/endings/ has the table of endings and outputs.

const serve = (handler, setUp = '') => `
  const http = require('node:http');
  const { requestContext } = require('winston-scope/http');
  ${setUp}
  const server = http.createServer(${handler}).listen(0, '127.0.0.1', () =>
    http.get({ host: '127.0.0.1', port: server.address().port }));`;

describe('at process.exit(), a request has one summary', () => {
  it.each([
    ['no answer', 'process.exit()', { outcome: 'aborted' }],
    [
      'a head that was sent',
      `res.writeHead(206).write('a', () => process.exit())`,
      { outcome: 'aborted', status_code: 206 },
    ],
    ['a head that was not sent yet', `res.write('a'); process.exit()`, { outcome: 'aborted' }],
    ['a whole answer', `res.end('a'); process.exit()`, { outcome: 'ok', status_code: 200 }],
  ])('with %s', async (_what, body, expected) => {
    const { lines } = await runScript(serve(`requestContext((req, res) => { ${body} })`));
    expect(lines().map(({ outcome, status_code }) => ({ outcome, status_code }))).toEqual([
      expected,
    ]);
  });

  it('when an adapter has claimed it from register', async () => {
    const { lines } = await runScript(
      serve(`requestContext(() => process.exit())`, `require('winston-scope/register');`),
    );
    expect(lines()).toMatchObject([{ log_type: 'access', outcome: 'aborted' }]);
  });

  it('with the status of a web Response that is still streaming', async () => {
    const { lines } = await runScript(`
      const body = new ReadableStream({ start: (out) => out.enqueue(new Uint8Array(1)) });
      const handle = require('winston-scope/fetch').requestContext(() => new Response(body, { status: 201 }));
      handle(new Request('http://localhost/')).then(() => process.exit());`);
    expect(lines()).toMatchObject([{ outcome: 'aborted', status_code: 201 }]);
  });
});

it('the process gets one exit listener, at the first unit', async () => {
  const { stdout } = await runScript(
    `const added = () => process.listenerCount('exit') - atStart;
    configure({ output: false });
    const before = added();
    for (const name of ['first', 'second']) job(name, () => {});
    console.log({ before, after: added() });`,
    { before: `const atStart = process.listenerCount('exit');` },
  );
  expect(stdout).toBe('{ before: 0, after: 1 }\n');
});

it('the exit runs no abort listener, and keeps its code', async () => {
  const { lines, code } = await runScript(`
    job('done', () => {});
    job('open', (ctx) => {
      ctx.signal.onabort = () => log.info('heard');
      process.exit(3);
    });`);
  expect(lines()).toMatchObject([{ outcome: 'ok' }, { name: 'open', outcome: 'aborted' }]);
  expect(code).toBe(3);
});

it('jobs that never end take bounded memory, and one that is still alive keeps its summary', async () => {
  const { stdout, stderr } = await runScript(
    `let summaries = 0;
    configure({ output: false, onLine: ({ name }) => name === 'alive' ? console.log(name) : summaries++ });
    job('alive', () => new Promise((resolve) => (globalThis.finish = resolve)));
    for (let n = 0; n < 15000; n++) job('lost', () => new Promise(() => {}));
    process.on('exit', () => console.log(summaries));
    setImmediate(() => { gc(); process.exit(); });`,
    { flags: ['--expose-gc'] },
  );
  expect(stdout).toBe('alive\n10000\n');
  expect(stderr).toContain('5000 requests or jobs never ended');
});

it('close() takes the summaries of connections that were just closed to the transports', async () => {
  const transport = collector({ close: () => undefined });
  watchLog({ transports: transport });
  const { promise: closed, resolve } = withResolvers();
  const server = createServer(
    requestContext(() => {
      server.closeAllConnections();
      resolve(log.close());
    }),
  );
  get(await listen(server)).on('error', () => undefined);
  expect(await closed).toMatchObject({ dropped: 0 });
  expect(transport.messages()).toEqual(['request aborted']);
});

function withResolvers() {
  let resolve;
  return { promise: new Promise((given) => (resolve = given)), resolve };
}
