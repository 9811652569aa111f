import axios from 'axios';
import got from 'got';
import { lineOf, testLogger } from '../support/lines';
import { listen, send } from '../support/net';

const dataOf = (value, options = {}) => lineOf(['m', { value }], options).value;

describe('network objects are reduced to a few safe facts', () => {
  it('for a request, a response and a socket', async () => {
    let line;
    const url = await listen((req, res) => {
      line = lineOf(['m', req, { res, socket: req.socket }]);
      res.end();
    });
    await send(`${url}/a?token=t`, { headers: { authorization: 'Bearer x' } });
    expect(line).toEqual({
      message: 'm',
      args: [{ method: 'GET', url: '/a?token=[REDACTED]' }],
      res: { status_code: 200 },
      socket: { remote_address: '127.0.0.1', remote_port: expect.any(Number) },
    });
    expect(dataOf([new Request(url), await fetch(url)])).toEqual([
      { method: 'GET', url: `${url}/` },
      { status_code: 200, url: `${url}/` },
    ]);
  });

  it.each([
    ['axios', (url, headers, json) => axios.post(url, json, { headers, proxy: false })],
    ['got', (url, headers, json) => got.post(url, { headers, json, retry: 0 })],
  ])("for %s's errors", async (_client, post) => {
    const url = await listen((req, res) =>
      req.url.startsWith('/cut') ? req.socket.destroy() : res.writeHead(500).end('hunter2'),
    );
    for (const path of ['/fail', '/cut']) {
      const error = await post(
        `${url}${path}?api_key=hunter2`,
        { 'x-odd': 'hunter2' },
        { card: 'hunter2' },
      ).catch((error) => error);
      const { config, options, response, request } = error;
      const json = JSON.stringify(
        dataOf({ error, config, options, response, request }),
        (key, value) => (key === 'stack' ? '' : value),
      );
      expect(json).toContain(path);
      expect(json).not.toContain('hunter2');
      expect(json.length).toBeLessThan(2000);
    }
  });
});

describe("a name that is also a user's", () => {
  it.each(['Request', 'Response', 'Http2ServerRequest'])(
    'does not hide a class called %s',
    (name) => {
      const Own = {
        [name]: class {
          id = 7;
          bodyUsed = false;
        },
      }[name];
      expect(lineOf(['m', { a: new Own() }]).a).toEqual({ id: 7, bodyUsed: false });
    },
  );

  it('does not make headers of a list of readers', () => {
    const { log, rows } = testLogger({ style: 'logfmt' });
    log.info('m', { readers: ['ci-token', 'bob'], leaders: ['token', 'eve'] });
    expect(rows[0]).toMatch(/bob.*eve/);
  });
});

it("keeps about 1 KiB of the body of an error's response", () => {
  const response = { status: 500, headers: {}, data: 'x'.repeat(5000) };
  const { body } = dataOf(Object.assign(new Error('e'), { response })).response;
  expect(body).toMatch(/^x{1000,1024}\[Truncated/);
});
