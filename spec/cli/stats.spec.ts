import fc from 'fast-check';
import { job } from 'winston-scope';
import { Percentiles } from '../../lib/cli/stats/percentiles';
import { runCommand } from '../support/child';
import { range, watchLog } from '../support/lines';

const START = Date.parse('2026-01-05T09:00:00Z');

const summary = (second, fields) =>
  JSON.stringify({
    timestamp: new Date(START + second * 1000),
    level: fields.outcome === 'error' ? 'error' : 'info',
    message: 'request completed',
    request_id: `r${second}`,
    method: 'GET',
    path: '/orders/7',
    log_type: 'access',
    route: '/orders/:id',
    status_code: 200,
    outcome: 'ok',
    duration_ms: 10,
    ...fields,
  });

const failure = (message, place, name = 'Error') => ({
  outcome: 'error',
  error: {
    name,
    message,
    stack: `${name}: ${message}\n    at query (/app/node_modules/pg/a.js:1:1)\n    at ${place}`,
  },
});

const ROWS = [
  ...range(100).map((n) => summary(n * 3, { duration_ms: n + 1 })),
  summary(280, { method: 'POST', ...failure('no order 1', 'load (/app/a.js:1:1)') }),
  summary(281, { method: 'POST', ...failure('no order 2', 'async Orders.load (/app/a.js:1:1)') }),
  summary(10, {
    log_type: 'job',
    name: 'receipt',
    duration_ms: 2400,
    ...failure('full', '/app/b.js:2:2'),
  }),
  summary(11, { log_type: 'span', name: 'save', ...failure('in a span', '/app/c.js:3:3') }),
  summary(12, { log_type: undefined }),
];

const stats = (rows, ...args) => runCommand(['stats', ...args], { input: rows.join('\n') });
const figures = async (rows, ...args) => JSON.parse((await stats(rows, '--json', ...args)).stdout);

describe('stats', () => {
  it('shows what fails and what is slow, with an ID for each', async () => {
    expect((await stats(ROWS)).stdout.split('\n')).toEqual([
      '102 requests and 1 job, 3 failed',
      '2026-01-05 09:00:00 to 09:04:57, 10 s a bar',
      '',
      '                  count  failed    p50    p95    p99  over time',
      'POST /orders/:id      2       2  10 ms  10 ms  10 ms  ····························▇·',
      '  slowest 10 ms r280                        failures  ····························▇·',
      'job receipt           1       1  2.4 s  2.4 s  2.4 s  ·▇····························',
      '  slowest 2.4 s r10                         failures  ·▇····························',
      'GET /orders/:id     100       0  50 ms  95 ms  99 ms  ▇▆▆▇▆▆▇▆▆▇▆▆▇▆▆▇▆▆▇▆▆▇▆▆▇▆▆▇▆▆',
      '  slowest 100 ms r297',
      '',
      'Errors',
      '  2  Error: no order 1',
      '     at load (/app/a.js:1:1)  example r280',
      '  1  Error: full',
      '     at /app/b.js:2:2  example r10',
      '',
    ]);
  });

  it('gives the same as JSON, and takes filters', async () => {
    const times = (ms) => ({ p50_ms: ms, p95_ms: ms, p99_ms: ms });
    expect(await figures(ROWS, '--level', 'error')).toEqual({
      routes: [
        {
          method: 'POST',
          route: '/orders/:id',
          name: null,
          count: 2,
          failed: 2,
          ...times(10),
          slowest_id: 'r280',
        },
        {
          method: null,
          route: null,
          name: 'receipt',
          count: 1,
          failed: 1,
          ...times(2400),
          slowest_id: 'r10',
        },
      ],
      errors: [
        { name: 'Error', message: 'no order 1', count: 2, example_id: 'r280' },
        { name: 'Error', message: 'full', count: 1, example_id: 'r10' },
      ],
    });
  });

  it('counts a sampled summary by its rate, in the percentiles too', async () => {
    const rows = [
      ...range(40).map((n) => summary(n, { sample_rate: 0.4 })),
      ...range(4).map((n) => summary(n, { duration_ms: 900, outcome: 'error' })),
    ];
    expect((await figures(rows)).routes).toMatchObject([
      { count: 104, failed: 4, p95_ms: expect.closeTo(10, 0.5), p99_ms: expect.closeTo(900, -1) },
    ]);
    expect((await stats(rows)).stdout).toContain('104 requests (estimated from samples)');
  });

  it.each([{}, { style: 'logfmt' }, { schema: 'ecs' }, { schema: 'gcp' }, { schema: 'datadog' }])(
    'reads what real jobs wrote with %j',
    async (options) => {
      const { rows } = watchLog(options);
      const fail = (n) => {
        throw new RangeError(`no ${n}`);
      };
      job('mail', () => 1);
      for (const n of range(2)) expect(() => job('mail', () => fail(n))).toThrow();
      expect(await figures(rows)).toMatchObject({
        routes: [{ name: 'mail', count: 3, failed: 2 }],
        errors: [{ name: 'RangeError', message: 'no 0', count: 2 }],
      });
    },
  );

  it('groups requests that have no route by their path, without its IDs', async () => {
    const rows = [
      { path: '/orders/7' },
      { path: '/orders/0b9f1c7e-58a1-4c0e-9d55-3e1f0a6b2c47' },
      { path: '/wp-admin', status_code: 404 },
      { path: '/.env', status_code: 404 },
    ].map((fields) => summary(0, { route: undefined, ...fields }));
    expect((await figures(rows)).routes).toMatchObject([
      { route: '/orders/:id', count: 2 },
      { route: null, count: 2 },
    ]);
  });

  it('caps its groups, counts the rest as other, and lets no flood of paths hide a route', async () => {
    const rows = [
      ...range(1000).map((n) => summary(n, { route: undefined, path: `/a${n}` })),
      ...range(1000).map((n) =>
        summary(n, { route: `/b${n}`, ...failure('m', `/app/a.js:${n}:1`) }),
      ),
    ];
    const { routes, errors } = await figures(rows);
    expect([routes.length, errors.length]).toEqual([601, 201]);
    expect([routes[0], routes.at(-1), errors.at(-1)]).toMatchObject([
      { route: '/b0' },
      { route: 'other', count: 1400, failed: 500 },
      { name: 'other', count: 800 },
    ]);
    expect((await stats(rows)).stdout).toMatch(/^other +1,980 +980 [^]*990 {2}other/m);
  });

  it('names a path that fails after many that did not, and gives an ID though it has no error', async () => {
    const rows = [
      ...range(101).map((n) => summary(n, { route: undefined, path: `/a${n}` })),
      summary(200, { route: undefined, path: '/checkout', outcome: 'error' }),
    ];
    expect(await stats(rows)).toMatchObject({
      stdout: expect.stringMatching(/over time\nGET \/checkout .*\n.*\n {2}failed r200\n/),
      stderr: expect.stringContaining('too many routes'),
    });
  });

  it("tells errors that have no frame of the user's by their message, without its numbers", async () => {
    const rows = ['no x', 'refused by 10.0.0.1', 'refused by 10.0.0.2'].map((message, n) =>
      summary(0, { route: `/${n}`, ...failure(message, 'node:events:1:1') }),
    );
    expect((await figures(rows)).errors).toMatchObject([
      { message: 'refused by 10.0.0.1', count: 2 },
      { message: 'no x', count: 1 },
    ]);
  });

  it.each([
    [['plain text'], [], /left out 1 row[^]*found no summaries/],
    [ROWS, ['--id', 'none'], /no summary matches/],
  ])('says why it has nothing to show', async (rows, args, reason) => {
    expect(await stats(rows, ...args)).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringMatching(reason),
    });
  });
});

it('percentiles are within 1% of the exact ones', async () => {
  const ms = fc.oneof(fc.constant(0), fc.double({ min: -6, max: 18, noNaN: true }).map(Math.exp));
  await fc.assert(
    fc.property(
      fc.array(fc.tuple(ms, fc.integer({ min: 1, max: 20 })), { minLength: 1, maxLength: 200 }),
      (samples) => {
        const percentiles = new Percentiles();
        for (const [value, weight] of samples) percentiles.add(value, weight);
        const all = samples
          .flatMap(([value, weight]) => range(weight).map(() => value))
          .sort((a, b) => a - b);
        for (const percent of [50, 95, 99]) {
          const exact = all[Math.ceil((all.length * percent) / 100) - 1];
          expect(Math.abs(percentiles.at(percent / 100) - exact)).toBeLessThanOrEqual(exact / 100);
        }
      },
    ),
    { seed: 20261221, numRuns: 1000 },
  );
});
