import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { context } from 'winston-scope';
import { memory, range, testLogger } from '../support/lines';

const IDS = { request_id: 'AAAAAAAAxxxx', trace_id: 't', span_id: 's' };
const REQUEST = { ...IDS, method: 'POST', path: '/orders/7/pay' };
/** The columns of the time, the level and the ID. */
const LEAD = 28;

/** The rows that one call prints. With `columns`, the output is a terminal. */
function rowsOf(call, columns?) {
  const { options, rows } = memory();
  Object.assign(options.output, { isTTY: columns !== undefined, columns });
  call(testLogger({ ...options, style: 'pretty' }).log, options.output);
  return rows.map((row) => row.replace(/\x1b\[[\d;]*m/g, ''));
}

const inRequest = (message, fields, level = 'info') =>
  rowsOf((log) => context.run(REQUEST, () => log[level](message, fields)))[0].slice(LEAD);

const access = {
  log_type: 'access',
  route: '/orders/:id/pay',
  request_bytes: 0,
  response_bytes: 26,
  client_ip: '10.0.0.1',
  duration_ms: 44.2,
};

describe('a summary', () => {
  it('of a request that went well has its headline, your fields and its ID', () => {
    expect(
      inRequest('request completed', { n: 0, ...access, status_code: 200, outcome: 'ok' }),
    ).toBe('POST /orders/7/pay 200 44 ms  n=0 request_id=AAAAAAAAxxxx');
  });

  it('of one that did not also has the facts that are not empty', () => {
    expect(
      inRequest('request failed', { ...access, status_code: 500, outcome: 'error' }, 'error'),
    ).toBe(
      'POST /orders/7/pay 500 44 ms  response_bytes=26 client_ip=10.0.0.1 request_id=AAAAAAAAxxxx trace_id=t',
    );
  });

  it.each([
    [{ log_type: 'access', outcome: 'aborted' }, 'POST /orders/7/pay aborted 24 ms'],
    [
      { log_type: 'access', outcome: 'error', status_code: 200 },
      'POST /orders/7/pay 200 failed 24 ms',
    ],
    [
      { log_type: 'access', status_code: 404, grpc_status: 'NOT_FOUND' },
      'POST /orders/7/pay NOT_FOUND 24 ms',
    ],
    [{ log_type: 'job', name: 'receipt', outcome: 'error' }, 'job receipt failed 24 ms'],
    [{ log_type: 'job', name: 'receipt', duration_ms: 61_000 }, 'job receipt completed 61.0 s'],
    [{ log_type: 'span', name: 'save', duration_ms: 0.42, url: 'http://a/' }, 'save 0.4 ms'],
    [
      { log_type: 'span', name: 'POST a', url: 'http://a/', status_code: 201 },
      '→ POST http://a/ 201 24 ms',
    ],
  ])('with %j starts with its headline', (fields, headline) => {
    expect(inRequest('job completed', { duration_ms: 24, ...fields }).split('  ')[0]).toBe(
      headline,
    );
  });

  it('has its status in colour', () => {
    process.env.FORCE_COLOR = '1';
    const { log, rows } = testLogger({ style: 'pretty' });
    delete process.env.FORCE_COLOR;
    for (const status_code of [200, 404, 503]) log.info('m', { ...access, status_code });
    expect(rows.map((row) => /(\d\d)m\d{3}\x1b/.exec(row)[1])).toEqual(['32', '33', '31']);
  });
});

it("an ordinary line leaves out the request's method and path, but not a path of its own", () => {
  expect(inRequest('m', { n: 1 })).toBe('m  n=1');
  expect(inRequest('m', { path: '/etc/hosts' })).toBe('m  path=/etc/hosts');
});

it("a stack has the user's frames, and one row for each run of others", () => {
  const here = (path) => join(process.cwd(), path);
  const error = new Error('boom');
  error.stack = [
    'Error: boom',
    `query (${here('node_modules/pg/lib/client.js')}:1:2)`,
    `load (${here('internal/db.js')}:3:4)`,
    `next (${here('node_modules/.pnpm/a@1/node_modules/@koa/router/index.js')}:5:6)`,
    'Array.map (<anonymous>)',
    'process.processTicksAndRejections (node:internal/process/task_queues:95:5)',
    `async ${pathToFileURL(here('src/app.mjs'))}:7:8`,
    'async Promise.all (index 0)',
    `run (/elsewhere${here('main.js')}:9:1)`,
  ].join('\n    at ');
  expect(rowsOf((log) => log.error('m', error)).slice(1)).toEqual([
    '    Error: boom',
    '      … 1 frame in pg',
    '      at load (internal/db.js:3:4)',
    '      … 3 frames in @koa/router, node',
    '      at async src/app.mjs:7:8',
    '      … 1 frame in node',
    `      at run (/elsewhere${here('main.js')}:9:1)`,
  ]);
});

describe('on a terminal', () => {
  const order = {
    id: 'A-1042',
    customer: { name: 'Ada Lovelace', address: { city: 'Oslo', street: 'Karl Johans gate 22' } },
    items: range(3).map((n) => ({ sku: `B-${n}`, quantity: 2 })),
  };
  const place = (log) =>
    log.info('order placed', { currency: 'NOK', total: 1250, note: 'ring twice, please', order });

  it('rows break between fields, and a large object is opened', () => {
    const [first, ...rest] = rowsOf(place, 80);
    expect([first.slice(LEAD), ...rest]).toEqual([
      'order placed  currency=NOK total=1250',
      '                            note="ring twice, please"',
      '    order: id=A-1042',
      '      customer: name="Ada Lovelace"',
      '        address={"city":"Oslo","street":"Karl Johans gate 22"}',
      '      items:',
      '        [0]={"sku":"B-0","quantity":2}',
      '        [1]={"sku":"B-1","quantity":2}',
      '        [2]={"sku":"B-2","quantity":2}',
    ]);
  });

  it('rows follow a change of its width, and elsewhere nothing is wrapped', () => {
    expect(rowsOf((log, output) => ((output.columns = 400), place(log)), 80)).toHaveLength(1);
    expect(rowsOf(place)).toHaveLength(1);
  });

  it('fields that never change are shown once, and elsewhere on each line', () => {
    const origin = { service: 'orders', version: '1.4.2', env: 'production' };
    const twice = (log) => ['first', 'second'].forEach((text) => log.child(origin).info(text));
    expect(rowsOf(twice, 80).map((row) => row.slice(LEAD))).toEqual([
      'first  service=orders version=1.4.2 env=production',
      'second',
    ]);
    expect(rowsOf(twice)[1]).toContain('service=orders');
  });

  it('a field that has differed between two loggers is shown on each line', () => {
    const rows = rowsOf((_log, output) => {
      const loggerOf = (service) =>
        testLogger({ output, style: 'pretty', service, env: 'dev' }).log;
      const [a, b] = ['a', 'b'].map(loggerOf);
      for (const log of [a, a, b, b, a]) log.info('m');
    }, 80);
    expect(rows.map((row) => row.slice(LEAD))).toEqual([
      'm  service=a env=dev',
      'm',
      'm  service=b',
      'm  service=b',
      'm  service=a',
    ]);
  });

  it.each([
    'SELECT orders.id, customers.name FROM orders JOIN customers ON customers.id = orders.customer_id',
    'SELECT\norders.total\nFROM\norders\nWHERE\norders.created_at\nBETWEEN\nfirst_day\nAND\nlast_day',
    'coalesce(orders.shipping_address_id)=coalesce(customer_addresses.default_address_id)',
  ])('a long value breaks between words, wherever it starts: %#', (sql) => {
    for (const length of range(52)) {
      const rows = rowsOf((log) => log.info('m'.repeat(length), { sql }), 80);
      const words = rows.join(' ').replaceAll('\\n', ' ').match(/\w+/g);
      expect(words).toEqual(expect.arrayContaining(['sql', ...sql.match(/\w+/g)]));
    }
  });

  it('no row is too wide, and wrapping loses no character', async () => {
    const text = fc.string({
      unit: fc.constantFrom(...'aaaaaaaa ,/é日🎉'),
      maxLength: 200,
      size: 'max',
    });
    const cells = (row) => [...row].length + (row.match(/[日🎉]/gu)?.length ?? 0);
    const letters = (rows) => rows.join('').match(/[aé日🎉]/gu)?.length;
    const { value } = fc.letrec((again) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        text,
        fc.array(again('value'), { maxLength: 3 }),
        fc.dictionary(text, again('value'), { maxKeys: 3 }),
      ),
    }));
    await fc.assert(
      fc.property(text, value, fc.integer({ min: 20, max: 140 }), (message, x, columns) => {
        const error = Object.assign(new Error(message), {
          x,
          stack: `Error: ${message}\n    at ${message}`,
        });
        const call = (log) => context.run(IDS, () => log.error(message, error, { x }));
        const rows = rowsOf(call, columns);
        expect(rows.filter((row) => cells(row) > columns)).toEqual([]);
        expect(rows.slice(1).filter((row) => !row.startsWith(' '))).toEqual([]);
        expect(letters(rows)).toBe(letters(rowsOf(call)));
      }),
      { seed: 20261221, numRuns: 500 },
    );
  });
});
