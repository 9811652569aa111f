import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '../support/child';
import { scratch } from '../support/files';
import { TRACE } from '../support/net';

const line = (ms, span_id, fields) =>
  JSON.stringify({
    timestamp: new Date(ms).toISOString(),
    level: 'info',
    message: 'm',
    request_id: 'AAAAAAAA1111',
    trace_id: TRACE,
    span_id,
    ...fields,
  });
const closing = (ms, span, log_type, duration_ms, fields) =>
  line(ms, span, { log_type, duration_ms, outcome: 'ok', ...fields });
const request = { method: 'GET', path: '/a', status_code: 200 };

const LOGS = {
  'web.log': [
    line(10, 'a', { message: 'started', n: 1 }),
    closing(40, 'b', 'span', 20, { name: 'load', parent_span_id: 'a' }),
    line(45, 'unknown', { message: 'in a span of the SDK' }),
    closing(100, 'a', 'access', 100, { ...request, call_ids: ['c1'], user: 'ada' }),
    closing(900, 'x', 'access', 1, { ...request, request_id: 'AAAAAAAA2222', path: '/sibling' }),
    closing(900, 'y', 'job', 1, {
      name: 'loop',
      request_id: 'B',
      trace_id: 't',
      parent_span_id: 'y',
    }),
    line(950, 'z', { message: 'last words\x1b[2J', request_id: 'C', trace_id: 'u' }),
  ],
  'worker.log': [
    closing(200, 'd', 'job', 150, {
      service: 'mail',
      request_id: 'own',
      name: 'send',
      parent_span_id: 'c1',
      outcome: 'error',
      error: { name: 'Error', message: 'boom' },
    }),
  ],
};

const folder = scratch();
const files = Object.entries(LOGS).map(
  ([name, rows]) => (writeFileSync(join(folder, name), rows.join('\n')), join(folder, name)),
);
const trace = (id) => runCommand(['trace', id, ...files]);

describe('trace', () => {
  it('draws one request across files, with its lines and failures', async () => {
    expect((await trace('AAAAAAAA1')).stdout.split('\n')).toEqual([
      `request AAAAAAAA1111  trace ${TRACE}  at 1970-01-01 00:00:00.000`,
      '',
      '██████████··········   100 ms  web.log: GET /a 200  user=ada',
      '                               │  INFO started  n=1',
      '··██················    20 ms  ├─ load',
      '                               │  INFO in a span of the SDK',
      '·····███████████████   150 ms  └─ mail: job send failed',
      '                                     Error: boom',
      '',
    ]);
  });

  it('draws every request of a trace, also from standard input', async () => {
    const { stdout } = await runCommand(['trace', TRACE.slice(0, 8)], {
      input: Object.values(LOGS).flat().join('\n'),
    });
    expect(stdout).toMatch(/GET \/a 200[^]*job send[^]*GET \/sibling/);
  });

  it('draws a request that never ended, and one whose IDs form a loop', async () => {
    expect((await trace('C')).stdout).toMatch(/\(no closing line\)\n.*last words\\u001b/);
    expect((await trace('B')).stdout).toContain('job loop');
  });

  it.each([
    ['AAAAAAAA', /ambiguous.*AAAAAAAA1111, AAAAAAAA2222/],
    ['started', /no request or trace matches "started"/],
  ])('says why it cannot draw %s', async (id, message) => {
    expect(await trace(id)).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});
