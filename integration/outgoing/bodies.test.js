// A call's span line, when the answer's body is cut off or never read.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { describe, it } = require('node:test');
const undici = require('undici');
const { job } = require('winston-scope');
const { propagate } = require('winston-scope/propagation');
const { listen, watchLog } = require('./support');

const half = (_req, res) => res.write('half');

/** Runs `call` in a job, against `handler`, and gives what its span lines say. */
async function spansOf(t, handler, call, count = 1) {
  const linesOf = watchLog();
  const url = await listen(t, handler);
  t.after(propagate({ to: [url], spans: true }));
  await job('j', () => call(url));
  await linesOf('job');
  return (await linesOf('span', count)).map(({ outcome, level, status_code, error }) => ({
    outcome,
    level,
    status_code,
    ...(error && { error: error.name }),
  }));
}

const OK = { outcome: 'ok', level: 'info', status_code: 200 };
const ABORTED = { outcome: 'aborted', level: 'warn', status_code: 200 };
const failed = (error) => ({ outcome: 'error', level: 'error', status_code: 200, error });

/** Each resolves once the head has come, with an object that reads the body. */
const CLIENTS = {
  fetch: (url, options) => fetch(url, options),
  'undici.fetch': undici.fetch,
  'undici.request': async (url, options) => (await undici.request(url, options)).body,
};

for (const [name, client] of Object.entries(CLIENTS)) {
  describe(name, () => {
    const stopWith = (reason) => async (url) => {
      const controller = new AbortController();
      const reading = (await client(url, { signal: controller.signal })).text();
      controller.abort(reason);
      await assert.rejects(reading);
    };

    it('is aborted in the middle of the body', async (t) => {
      assert.deepEqual(await spansOf(t, half, stopWith()), [ABORTED]);
    });

    it('times out in the middle of the body', async (t) => {
      // The reason that `AbortSignal.timeout` gives.
      const reason = new DOMException('The operation timed out', 'TimeoutError');
      assert.deepEqual(await spansOf(t, half, stopWith(reason)), [failed('TimeoutError')]);
    });
  });
}

for (const name of ['fetch', 'undici.fetch']) {
  it(`${name} drops the body of a redirect, which is still ok`, async (t) => {
    const handler = (req, res) =>
      req.url === '/' ? res.writeHead(302, { location: '/moved' }).end('unread') : res.end();
    const call = async (url) => (await CLIENTS[name](url)).text();
    const spans = await spansOf(t, handler, call, 2);
    assert.deepEqual(new Set(spans), new Set([{ ...OK, status_code: 302 }, OK]));
  });

  it(`${name} with a body that is cancelled is aborted`, async (t) => {
    const call = async (url) => (await CLIENTS[name](url)).body.cancel();
    assert.deepEqual(await spansOf(t, half, call), [ABORTED]);
  });

  it(`${name} with a HEAD is ok`, async (t) => {
    const call = (url) => CLIENTS[name](url, { method: 'HEAD' });
    assert.deepEqual(await spansOf(t, (_req, res) => res.end(), call), [OK]);
  });
}

describe('node:http', () => {
  const whole = (_req, res) => res.end('whole');
  const answerTo = async (request) => (await once(request, 'response'))[0];
  const arrived = async (answer) => {
    while (!answer.complete) await new Promise(setImmediate);
  };

  it('an answer that nobody reads has its line once it has arrived, and stays unread', async (t) => {
    let answer;
    const call = async (url) => arrived((answer = await answerTo(http.get(url))));
    assert.deepEqual(await spansOf(t, whole, call, 0), [OK]);
    assert.equal(answer.readableFlowing, null);
    assert.equal((await answer.toArray()).join(''), 'whole');
  });

  it('an answer that nobody reads stays ok when its connection is reset later', async (t) => {
    let socket;
    const handler = (req, res) => {
      socket = req.socket;
      res.end('whole');
    };
    const call = async (url) => {
      const request = http.get(url);
      await arrived(await answerTo(request));
      socket.resetAndDestroy();
      await once(request, 'error');
    };
    assert.deepEqual(await spansOf(t, handler, call), [OK]);
  });

  it('an answer that is destroyed in the middle of the body is aborted', async (t) => {
    const call = async (url) => (await answerTo(http.get(url))).destroy();
    assert.deepEqual(await spansOf(t, half, call), [ABORTED]);
  });

  it('an answer that is too long to arrive unread has its line when it is destroyed', async (t) => {
    const call = async (url) => {
      const answer = await answerTo(http.get(url));
      while (answer.readableLength < answer.readableHighWaterMark) await new Promise(setImmediate);
      answer.destroy();
    };
    const long = (_req, res) => res.end(Buffer.alloc(2 ** 24));
    assert.deepEqual(await spansOf(t, long, call), [ABORTED]);
  });

  it('a request that is destroyed in the middle of the body has the error that Node gives', async (t) => {
    const call = async (url) => {
      const request = http.get(url);
      await answerTo(request);
      request.destroy();
    };
    assert.deepEqual(await spansOf(t, half, call), [failed('Error')]);
  });

  it('a signal that fires in the middle of the body has the error that Node gives', async (t) => {
    const call = async (url) => {
      const controller = new AbortController();
      const request = http.get(url, { signal: controller.signal });
      await answerTo(request);
      controller.abort();
      await once(request, 'error');
    };
    assert.deepEqual(await spansOf(t, half, call), [failed('AbortError')]);
  });

  it('an answer that is destroyed once its head is read is ok, if all of it was there', async (t) => {
    const call = (url) =>
      once(
        http.get(url, (answer) => answer.destroy()),
        'close',
      );
    assert.deepEqual(await spansOf(t, whole, call), [OK]);
  });

  it('an upgrade is ok', async (t) => {
    const headers = { connection: 'upgrade', upgrade: 'echo' };
    const handler = (_req, res) => res.writeHead(101, headers).end();
    const call = async (url) => (await once(http.get(url, { headers }), 'upgrade'))[1].destroy();
    assert.deepEqual(await spansOf(t, handler, call), [{ ...OK, status_code: 101 }]);
  });
});
