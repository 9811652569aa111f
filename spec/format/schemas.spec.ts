import { hostname } from 'node:os';
import { context } from 'winston-scope';
import { runCommand } from '../support/child';
import { collector, MESSAGE, testLogger } from '../support/lines';
import { PARENT, TRACE } from '../support/net';

const error = new TypeError('e');
const { stack } = error;
const TIME = expect.stringMatching(/Z$/);

function accessLine(schema) {
  const { log, last } = testLogger({ schema, service: 'orders' });
  const facts = {
    log_type: 'access',
    status_code: 404,
    duration_ms: 123,
    client_ip: '127.0.0.1',
    user_agent: 'u',
    status: 'mine',
  };
  context.run(
    { request_id: 'r', trace_id: TRACE, span_id: PARENT, method: 'GET', path: '/a' },
    () => log.warn('m', error, facts),
  );
  return last();
}

describe('schema', () => {
  afterEach(() => delete process.env.GOOGLE_CLOUD_PROJECT);

  it('ecs', () => {
    expect(accessLine('ecs')).toEqual({
      '@timestamp': TIME,
      'log.level': 'warn',
      'ecs.version': '8.11.0',
      message: 'm',
      service: { name: 'orders' },
      trace: { id: TRACE },
      span: { id: PARENT },
      http: { request: { id: 'r', method: 'GET' }, response: { status_code: 404 } },
      url: { path: '/a' },
      client: { ip: '127.0.0.1' },
      user_agent: { original: 'u' },
      event: { duration: 123e6 },
      error: { type: 'TypeError', message: 'e', stack_trace: stack },
      log_type: 'access',
      status: 'mine',
    });
  });

  it('gcp', () => {
    process.env.GOOGLE_CLOUD_PROJECT = 'shop';
    expect(accessLine('gcp')).toMatchObject({
      time: TIME,
      severity: 'WARNING',
      'logging.googleapis.com/trace': `projects/shop/traces/${TRACE}`,
      'logging.googleapis.com/spanId': PARENT,
      httpRequest: {
        requestMethod: 'GET',
        requestUrl: '/a',
        status: 404,
        remoteIp: '127.0.0.1',
        userAgent: 'u',
        latency: '0.123s',
      },
      stack_trace: stack,
      request_id: 'r',
    });
  });

  it("datadog, where a user's status cannot pass for the level", () => {
    expect(accessLine('datadog')).toMatchObject({
      timestamp: TIME,
      status: 'warn',
      field_status: 'mine',
      dd: { trace_id: TRACE, span_id: '67667974448284343' },
      http: { request_id: 'r', method: 'GET', url: '/a', status_code: 404, useragent: 'u' },
      network: { client: { ip: '127.0.0.1' } },
      duration: 123e6,
      error: { kind: 'TypeError', message: 'e', stack },
    });
  });

  it("as a map renames, and groups the fields that are not the line's own", () => {
    const transport = collector();
    const schema = {
      timestamp: 'ts',
      method: 'http.verb',
      request_id: 'request_id',
      '*': 'fields',
    };
    const { log, last, rows } = testLogger({ schema, service: 's', transports: [transport] });
    context.run({ request_id: 'r', method: 'GET', a: 1 }, () => log.info('m', error, { ts: 2 }));
    expect(last()).toEqual({
      ts: TIME,
      level: 'info',
      message: 'm',
      request_id: 'r',
      http: { verb: 'GET' },
      fields: { service: 's', a: 1, ts: 2 },
      error: { name: 'TypeError', message: 'e', stack },
    });
    expect(transport.infos[0]).toMatchObject({
      timestamp: TIME,
      method: 'GET',
      [MESSAGE]: rows[0],
    });
  });
});

describe("a user's fields", () => {
  function lineUnder(schema, fields) {
    const { log, last } = testLogger({ schema });
    log.info('m', fields);
    return last();
  }

  it('give way under ecs where Elasticsearch would refuse their type', () => {
    const line = lineUnder('ecs', { user: 'ada', host: ['a'], status_code: 'OK', client_ip: 'me' });
    expect(line).toMatchObject({
      field_user: 'ada',
      field_host: ['a'],
      status_code: 'OK',
      client_ip: 'me',
    });
    expect(['user', 'host', 'http', 'client'].filter((name) => name in line)).toEqual([]);
  });

  const RESERVED = [
    [
      'datadog',
      { host: 'db-1', hostname: 'db-1', source: 'cart', date: '2020-01-01', severity: 'high' },
    ],
    ['gcp', { timestampSeconds: 1, timestampNanos: 2 }],
    ['ecs', { _id: '7', _index: 'orders', tags: { gift: true } }],
  ] as const;

  /** Whether the command finds the line by a field's own name. */
  async function isFound(line, where) {
    const input = `${JSON.stringify(line)}\n`;
    return (await runCommand(['pretty', '--where', where], { input })).stdout.includes('INFO');
  }

  it.each(RESERVED)(
    'give way where %s reserves their names, and are read back',
    async (schema, fields) => {
      const line = lineUnder(schema, fields);
      for (const [name, value] of Object.entries(fields)) {
        expect(line).not.toHaveProperty([name]);
        expect(line[`field_${name}`]).toEqual(value);
      }
      expect(await isFound(line, Object.entries(fields)[0].join('='))).toBe(true);
    },
  );

  it('are read back from a line that an earlier release stored', async () => {
    const line = { timestamp: '2026-01-01T00:00:00.000Z', message: 'm', host: 'db-1' };
    expect(await isFound({ ...line, status: 'info' }, 'host=db-1')).toBe(true);
  });

  it.each([
    ['datadog', { host: hostname(), ddsource: 'nodejs', ddtags: 'team:shop' }],
    ['gcp', { 'logging.googleapis.com/labels': { team: 'shop' } }],
    ['ecs', { tags: ['gift'] }],
  ])('stay where they mean what %s takes them for', (schema, fields) => {
    expect(lineUnder(schema, fields)).toMatchObject(fields);
  });

  it('are merged with ours under ecs, unless both have a value in one place', () => {
    const fields = {
      duration_ms: 1,
      event: { action: 'login' },
      user: { id: '7' },
      path: '/a',
      url: { path: '/b' },
    };
    expect(lineUnder('ecs', fields)).toMatchObject({
      event: { action: 'login', duration: 1e6 },
      user: { id: '7' },
      url: { path: '/a' },
      field_url: { path: '/b' },
    });
  });

  it.each([
    ['ecs', { error: { type: 'TypeError', message: 'e', stack_trace: stack } }],
    ['gcp', { stack_trace: stack }],
    ['datadog', { error: { kind: 'TypeError', message: 'e', stack } }],
  ])('fill the error fields of %s from err', (schema, filled) => {
    expect(lineUnder(schema, { err: error })).toMatchObject({ ...filled, err: { message: 'e' } });
  });

  describe.each(['ecs', 'datadog'])('under %s', (schema) => {
    it.each([null, false])('make no error of `error: %s`', (none) => {
      const line = lineUnder(schema, { error: none });
      expect({ error: line.error, kept: line.field_error }).toEqual({ kept: none });
      expect(lineUnder(schema, { error: none, err: error }).error).toMatchObject({ message: 'e' });
    });
  });
});

it("the pretty style shows the end of an AWS request ID's root", () => {
  const { log, rows } = testLogger({ style: 'pretty' });
  log.info('m', { request_id: 'Root=1-67891233-abcdef012345678912345678;Sampled=1' });
  expect(rows[0]).toContain(' 12345678 ');
});
