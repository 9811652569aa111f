import { inspect } from 'node:util';
import fc from 'fast-check';
import winston from 'winston';
import { context } from 'winston-scope';
import { collector, MESSAGE, slowly, testLogger } from '../support/lines';

const RUNS = { seed: 20260105, numRuns: 1500 };

const name = fc.oneof(
  fc.constantFrom(
    ...'a b c message level timestamp request_id field_level error args __proto__ toJSON token headers rawHeaders 1'.split(
      ' ',
    ),
    '\ud800',
    '\udc00',
  ),
  fc.string({ unit: 'binary', maxLength: 4 }),
);
const text = fc.oneof(
  fc.string(),
  fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map(String.fromCharCode) }),
  fc.constantFrom('%s %j %d', 'a://u:p@h?token=1'),
);
const plain = fc.anything({
  key: name,
  values: [
    text,
    fc.double(),
    fc.integer(),
    fc.boolean(),
    fc.constantFrom(null, undefined, Symbol.iterator, Math.max),
  ],
  maxDepth: 3,
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withNullPrototype: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
});
const value = fc.oneof(
  { weight: 6, arbitrary: plain },
  fc.tuple(text, plain).map(([message, cause]) => new Error(message, { cause })),
  plain.map((inner) => Object.assign([inner], { self: inner })),
  name.map((key) => Object.defineProperty({}, key, { enumerable: true, get: () => key.no.such })),
  plain.map((inner) => {
    const cycle = { inner };
    return Object.assign(cycle, { cycle });
  }),
);
const fields = fc.dictionary(name, value, { maxKeys: 5 });
const args = fc.oneof(fc.array(value, { maxLength: 4 }), fc.tuple(text, fields));

/** Parsing keeps the last of a repeated key, so a repeat shows as a key lost on the way back. */
const keyCount = (json) =>
  json.match(/"(?:[^"\\]|\\.)*":?/g).filter((token) => token.endsWith(':')).length;
const timeless = (row) => row.replace(/"timestamp":"[^"]*"/, '');

it('any call writes one line of valid JSON with no repeated key, and changes nothing', () => {
  const { log, rows, faults } = testLogger({ limits: { lineBytes: 2048 } });
  fc.assert(
    fc.property(args, fields, fields, (given, child, bound) => {
      const state = () => inspect([given, child, bound], { depth: null, showHidden: true });
      const before = state();
      rows.length = 0;
      context.run(bound, () => log.child(child).info(...given));
      expect([rows.length, faults, state()]).toEqual([1, [], before]);
      expect(keyCount(rows[0])).toBe(keyCount(JSON.stringify(JSON.parse(rows[0]))));
      expect(JSON.parse(rows[0])).toMatchObject({ level: 'info', message: expect.any(String) });
      expect(Buffer.byteLength(rows[0])).toBeLessThanOrEqual(2048);
    }),
    RUNS,
  );
});

it('any call gives the same data to the output, a format and every transport, and a line in each style', async () => {
  const transports = [collector({}, slowly), collector()];
  const direct = testLogger({ transports });
  const formatted = testLogger({ format: winston.format((info) => info)() });
  const styled = [
    { style: 'pretty' },
    { style: 'logfmt' },
    { schema: 'ecs' },
    { schema: 'gcp' },
    { schema: 'datadog' },
    { schema: { '*': 'a', b: 'a.b' } },
  ].map(testLogger);
  fc.assert(
    fc.property(args, (given) =>
      [direct, formatted, ...styled].forEach(({ log }) => log.info(...given)),
    ),
    RUNS,
  );
  await direct.log.flush({ timeoutMs: 60_000 });
  const data = (rows) => rows.map((row) => JSON.stringify({ ...JSON.parse(row), timestamp: 0 }));
  const sorted = (rows) =>
    data(rows).map((row) => Object.entries(JSON.parse(row)).sort(([a], [b]) => (a < b ? -1 : 1)));
  for (const { infos } of transports) {
    expect(infos.map((info) => info[MESSAGE])).toEqual(direct.rows);
    expect(sorted(infos.map((info) => JSON.stringify(info)))).toEqual(sorted(direct.rows));
  }
  expect(sorted(formatted.rows)).toEqual(sorted(direct.rows));
  for (const { rows, faults } of styled) {
    expect([faults, rows.filter((row) => !row.startsWith(' ')).length]).toEqual([[], RUNS.numRuns]);
  }
});

describe('each short cut writes the same bytes as the general one', () => {
  it('for plain values and messages, which skip the converter', () => {
    const fast = testLogger();
    // A function must see every value, so nothing can take a short cut past it.
    const general = testLogger({ redact: (_key, value) => value });
    fc.assert(
      fc.property(text, fields, fields, (message, given, bound) => {
        context.run(bound, () => [fast, general].forEach(({ log }) => log.info(message, given)));
        expect(timeless(fast.rows.pop())).toBe(timeless(general.rows.pop()));
      }),
      RUNS,
    );
  });

  it('and reads each getter once', () => {
    const get = jest
      .fn()
      .mockReturnValueOnce(1)
      .mockReturnValueOnce(new Map([['b', 2]]));
    const { log, last } = testLogger();
    log.info(
      'm',
      Object.defineProperties({}, { a: { get, enumerable: true }, b: { get, enumerable: true } }),
    );
    expect([last(), get.mock.calls.length]).toMatchObject([{ a: 1, b: { b: 2 } }, 2]);
  });

  it('for a message with fields, which skips the sorting of arguments', () => {
    const { log, rows } = testLogger();
    const message = text.filter((given) => !given.includes('%'));
    fc.assert(
      fc.property(message, fc.oneof(fields, value), (first, second) => {
        log.info(first, second);
        // Only two arguments can take the short cut.
        log.info(first, second, undefined);
        expect(timeless(rows.pop())).toBe(timeless(rows.pop()));
      }),
      RUNS,
    );
  });
});

describe('a line has the fields that the documented precedence gives', () => {
  const OWNED = ['timestamp', 'level', 'message', 'args'];
  const names = fc.constantFrom('a', 'b', 'c', 'd', 'e', 'request_id', 'field_level', ...OWNED);
  const some = fc.dictionary(names, fc.constantFrom(1, 2, 'm', 'info', [1]), { maxKeys: 3 });

  /** The rules of docs/logging.md, written out without the encoder's short cuts. */
  function expected(child, bound, given, isStrict, timestamp) {
    const owned = { timestamp, level: 'info', message: 'm', args: [1] };
    const line = isStrict ? { ...child, ...given, ...bound } : { ...child, ...bound, ...given };
    const { request_id, ...rest } = bound;
    if (request_id !== undefined) owned.request_id = request_id;
    const rivals = { ...child, ...rest, ...given };
    for (const [name, own] of Object.entries(owned)) {
      line[name] = own;
      if (!(name in rivals) || JSON.stringify(rivals[name]) === JSON.stringify(own)) continue;
      line[`field_${name}` in line ? `field_field_${name}` : `field_${name}`] = rivals[name];
    }
    return line;
  }

  it.each([false, true])('with strictFields %s', (strictFields) => {
    const transport = collector();
    const loggers = [
      testLogger({ strictFields }),
      testLogger({ strictFields, transports: transport }),
    ];
    fc.assert(
      fc.property(some, some, some, (child, bound, given) => {
        for (const { log, last } of loggers) {
          context.run(bound, () => log.child(child).info('m', 1, given));
          expect(last()).toEqual(expected(child, bound, given, strictFields, last().timestamp));
        }
        expect(JSON.parse(JSON.stringify(transport.infos.pop()))).toEqual(loggers[1].last());
      }),
      { ...RUNS, numRuns: 5000 },
    );
  });
});
