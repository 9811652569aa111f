import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as tick } from 'node:timers/promises';
import { bind, configure, context, log, summary } from 'winston-scope';
import { isSummary, range, watchLog } from '../support/lines';
import { answerTo, deferred, listen, PARENT, send, TRACE, TRACEPARENT } from '../support/net';
import { afterTest, FRAMEWORKS, WITHOUT_ROUTER } from './frameworks';

const JSON_TYPE = { 'content-type': 'application/json' };

afterEach(() => {
  configure({ redact: undefined });
  afterTest.splice(0).forEach((undo) => undo());
});

describe.each(Object.keys(FRAMEWORKS))('%s', (name) => {
  const hasRouter = !(name in WITHOUT_ROUTER);
  // A fetch handler alone sees neither the bytes of a chunked upload nor the answer to its throw.
  const seesSocket = !name.includes('Deno');
  const route = hasRouter ? '/api/orders/:id' : undefined;

  async function serve(handle, ...mounts) {
    const sink = watchLog();
    const server = await FRAMEWORKS[name](
      async (given) => handle(given),
      mounts.length > 0 ? mounts : [{}],
    );
    const origin = await listen(server);
    /** The summaries, once every connection has closed and so no more can come. */
    const summaries = async (count = 1) => {
      await sink.waitFor(isSummary, count);
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
      await tick();
      expect(sink.faults).toEqual([]);
      expect(sink.lines().filter(isSummary)).toHaveLength(count);
      return sink.lines().filter(isSummary);
    };
    return { ...sink, server, origin, url: `${origin}/api/orders/7`, summaries };
  }

  if (hasRouter)
    it('masks a secret parameter of the route in the path', async () => {
      const { origin, summaries, lines } = await serve(() => (log.info('working'), 'ok'), {
        params: true,
      });
      configure({ redact: ['id'] });
      await send(`${origin}/api/orders/s3cr%20et`);
      await summaries();
      expect(lines().map((line) => line.path)).toEqual(Array(2).fill('/api/orders/[REDACTED]'));
      expect(JSON.stringify(lines())).not.toContain('s3cr');
    });

  it('puts the IDs on each line, and the whole story on one summary', async () => {
    const { url, summaries, lines } = await serve(
      async () => {
        await tick();
        log.info('working');
        bind(context.current(), { user_id: 'ada' });
        summary.count('queries');
        return 'héllo';
      },
      { params: true },
    );
    const headers = { traceparent: TRACEPARENT, 'user-agent': 'test', referer: '/?token=t' };
    const { id, status } = await send(`${url}?secret=1`, { headers });
    const [closing] = await summaries();
    const shared = {
      timestamp: expect.any(String),
      level: 'info',
      request_id: id,
      trace_id: TRACE,
      span_id: closing.span_id,
      method: 'GET',
      path: '/api/orders/7',
    };
    expect([status, id, closing.span_id]).toEqual([
      200,
      expect.stringMatching(/^\w{21}$/),
      expect.not.stringMatching(PARENT),
    ]);
    expect(lines()[0]).toEqual({ ...shared, message: 'working' });
    expect(closing).toEqual({
      ...shared,
      message: 'request completed',
      log_type: 'access',
      outcome: 'ok',
      duration_ms: expect.any(Number),
      parent_span_id: PARENT,
      route,
      route_params: hasRouter ? { id: '7' } : undefined,
      status_code: 200,
      request_bytes: 0,
      response_bytes: 6,
      client_ip: '127.0.0.1',
      user_agent: 'test',
      referer: '/?token=[REDACTED]',
      user_id: 'ada',
      queries: 1,
    });
  });

  const upload =
    '--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\nContent-Type: text/plain\r\n\r\nhello\r\n--b--\r\n';

  it.each([
    [
      'a JSON body',
      JSON_TYPE,
      '{"password":"p","n":1}',
      { password: 'p', n: 1 },
      { password: '[REDACTED]', n: 1 },
    ],
    [
      'a multipart upload',
      { 'content-type': 'multipart/form-data; boundary=b' },
      upload,
      'hello',
      undefined,
    ],
  ])(
    'keeps the context after %s that arrives late',
    async (_kind, headers, text, parsed, preview) => {
      const { url, server, summaries, lines } = await serve(
        ({ body }) => (log.info('parsed'), JSON.stringify(body)),
        { body: true },
      );
      const outgoing = request(url, { method: 'POST', headers, agent: false });
      outgoing.write(text.slice(0, 5));
      await once(server, 'request');
      await tick();
      const { id, body } = await answerTo(outgoing.end(text.slice(5)));
      const [closing] = await summaries();
      expect([JSON.parse(body), lines()[0].request_id]).toEqual([parsed, id]);
      expect([closing.request_bytes, closing.request_body]).toEqual([
        seesSocket ? text.length : undefined,
        preview,
      ]);
    },
  );

  it("puts a thrown error on the summary, and the framework's own answer goes out", async () => {
    const { url, summaries, messages } = await serve(
      () => {
        log.debug('held');
        throw new Error('boom');
      },
      { debugOnError: true },
    );
    const { status, id } = await send(url);
    const [closing] = await summaries();
    expect([status, closing.route, messages()]).toEqual([500, route, ['held', 'request failed']]);
    expect(id).toBe(seesSocket ? closing.request_id : undefined);
    expect(closing).toMatchObject({
      level: 'error',
      outcome: 'error',
      status_code: 500,
      error: { stack: expect.stringContaining('conformance.spec') },
    });
  });

  it('adds the masked query, and makes an ID from the request', async () => {
    const generateId = (req) => `${req.method}-1`;
    const { url, summaries } = await serve(() => 'fine', {
      query: true,
      responseBody: true,
      generateId,
    });
    const { id } = await send(`${url}?page=2&sig=a%20b&tag=x&tag=y`);
    const [{ query, response_body }] = await summaries();
    expect([id, query, response_body]).toEqual([
      'GET-1',
      { page: '2', sig: '[REDACTED]', tag: ['x', 'y'] },
      undefined,
    ]);
  });

  it('fails a request whose status is 200, after summary.fail', async () => {
    const { url, summaries } = await serve(() => (summary.fail(new Error('in the body')), 'ok'));
    await send(url);
    expect(await summaries()).toMatchObject([
      { level: 'error', outcome: 'error', status_code: 200, error: { message: 'in the body' } },
    ]);
  });

  it('warns of a 404, which has no route', async () => {
    const { origin, summaries } = await serve(() => 'ok');
    const { id } = await send(`${origin}/api/nothing`);
    const [closing] = await summaries();
    expect(closing).toMatchObject({
      request_id: id,
      level: 'warn',
      outcome: 'ok',
      status_code: 404,
    });
    expect(closing).not.toHaveProperty('route');
  });

  it('has one summary with no status when the client leaves, and fires ctx.signal', async () => {
    const [started, finished] = [deferred(), deferred()];
    const { url, summaries } = await serve(async () => {
      started.resolve();
      await once(context.current().signal, 'abort');
      finished.resolve();
      return 'too late';
    });
    const outgoing = request(url, { agent: false })
      .on('error', () => undefined)
      .end();
    await started.promise;
    outgoing.destroy();
    await finished.promise;
    const [closing] = await summaries();
    expect([closing.level, closing.outcome, closing.status_code, closing.route]).toEqual([
      'warn',
      'aborted',
      undefined,
      route,
    ]);
  });

  it('has one aborted summary when the client leaves in mid-upload', async () => {
    const { url, server, summaries } = await serve(() => 'ok');
    const outgoing = request(url, {
      method: 'POST',
      headers: { ...JSON_TYPE, 'content-length': 100 },
      agent: false,
    });
    outgoing.on('error', () => undefined).write('{"a"');
    await once(server, 'request');
    outgoing.destroy();
    const [closing] = await summaries();
    expect([closing.outcome, closing.status_code]).toEqual(['aborted', undefined]);
  });

  it('has one aborted summary when the server times out', async () => {
    const { url, server, summaries } = await serve(() => new Promise(() => undefined));
    server.setTimeout(50);
    await expect(send(url)).rejects.toThrow('socket hang up');
    expect(await summaries()).toMatchObject([{ outcome: 'aborted' }]);
  });

  it('ends a streamed answer with its last byte', async () => {
    async function* parts() {
      for (const n of range(3)) {
        await tick();
        log.info('part');
        yield Buffer.from(`${n}.`);
      }
    }
    const { url, summaries, lines } = await serve(() => Readable.from(parts()));
    const { id, body } = await send(url);
    expect([body, await summaries()]).toMatchObject([
      '0.1.2.',
      [{ outcome: 'ok', response_bytes: 6 }],
    ]);
    expect(lines().map((line) => [line.request_id, isSummary(line)])).toEqual(
      [false, false, false, true].map((isLast) => [id, isLast]),
    );
  });

  /** Makes no chunk before it is asked for one. `next` gives a chunk, `undefined` at the end, or throws. */
  const STREAMS = {
    'a web stream': (next) =>
      new ReadableStream(
        {
          async pull(controller) {
            const chunk = await next();
            if (chunk) controller.enqueue(Buffer.from(chunk));
            else controller.close();
          },
        },
        { highWaterMark: 0 },
      ),
    'a generator': (next) =>
      Readable.from(
        (async function* () {
          for (let chunk = await next(); chunk; chunk = await next()) yield Buffer.from(chunk);
        })(),
      ),
  };

  describe.each(Object.keys(STREAMS))('%s as the body', (kind) => {
    it('is read in its own context, for overlapping requests', async () => {
      const { url, summaries, lines } = await serve(({ req }) => {
        let parts = 0;
        return STREAMS[kind](async () => {
          log.info('part', { own: req.headers['x-request-id'] });
          await tick();
          return parts++ < 3 ? 'x' : undefined;
        });
      });
      await Promise.all(range(6).map((n) => send(url, { headers: { 'x-request-id': `r${n}` } })));
      await summaries(6);
      const parts = lines().filter((line) => !isSummary(line));
      expect(parts.map((line) => line.request_id)).toEqual(parts.map((line) => line.own));
      expect(parts).toHaveLength(24);
    });

    it('that throws midway is a failure, with the error', async () => {
      // Hono's server prints the error too.
      jest.spyOn(console, 'error').mockImplementationOnce(() => undefined);
      const begun = deferred();
      let parts = 0;
      const { url, summaries, lines } = await serve(() =>
        STREAMS[kind](async () => {
          if (parts++ === 0) return 'start';
          await begun.promise;
          throw new Error('cursor lost');
        }),
      );
      const [response] = await once(request(url, { agent: false }).end(), 'response');
      response.on('error', () => undefined).on('data', begun.resolve);
      expect(await summaries()).toMatchObject([
        { level: 'error', outcome: 'error', status_code: 200, error: { message: 'cursor lost' } },
      ]);
      expect(lines().filter((line) => line.level === 'error')).toHaveLength(1);
    });
  });

  it('keeps the status that was sent when a stream is abandoned', async () => {
    const { url, summaries } = await serve(() => {
      const stream = new PassThrough();
      stream.write('start');
      return stream;
    });
    const outgoing = request(url, { agent: false }).end();
    const [response] = await once(outgoing, 'response');
    await once(
      response.on('error', () => undefined),
      'data',
    );
    outgoing.destroy();
    expect(await summaries()).toMatchObject([
      { outcome: 'aborted', status_code: 200, response_bytes: 5 },
    ]);
  });

  it('keeps concurrent requests on kept-alive connections apart, in IDs, fields and level', async () => {
    const logLevel = (req) => (req.headers['x-request-id'] === 'r7' ? 'debug' : undefined);
    const { url, summaries, lines } = await serve(
      async ({ body: { n } }) => {
        bind({ [`only_${n}`]: true });
        for (let turn = 0; turn < n % 5; turn++) await tick();
        log.info('m', { n });
        log.debug('detail');
        return 'ok';
      },
      { logLevel },
    );
    const agent = new Agent({ keepAlive: true, maxSockets: 10 });
    await Promise.all(
      range(100).map((n) =>
        send(url, {
          agent,
          body: JSON.stringify({ n }),
          headers: { ...JSON_TYPE, 'x-request-id': `r${n}` },
        }),
      ),
    );
    await summaries(100);
    expect(lines()).toHaveLength(201);
    for (const line of lines()) {
      expect(Object.keys(line).filter((key) => key.startsWith('only_'))).toEqual([
        `only_${line.request_id.slice(1)}`,
      ]);
    }
    expect(lines().filter((line) => line.level === 'debug')).toMatchObject([{ request_id: 'r7' }]);
  });

  it('gives one ID and one summary when it is mounted twice', async () => {
    const { url, summaries, lines } = await serve(() => (log.info('m'), 'ok'), {}, {});
    const { id } = await send(url);
    await summaries();
    expect(lines().map((line) => [line.request_id, line.route])).toEqual([
      [id, undefined],
      [id, route],
    ]);
  });
});
