import { inspect } from 'node:util';
import fc from 'fast-check';
import winston from 'winston';
import { context } from 'winston-scope';
import { Scope } from '../../lib/context/scope';
import { NO_FIELDS } from '../../lib/context/snapshot';
import { Composition } from '../../lib/format/compose';
import { merge } from '../../lib/format/merge';
import { ValueRules } from '../../lib/values/rules';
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

describe('each fast path writes the same bytes as the general one', () => {
  it('for plain values and messages, which skip the walk', () => {
    const fast = testLogger({ sampling: { first: 1e9 } });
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

  it.each([{}, { entries: 3, depth: 2, lineBytes: 1024 }])(
    'for a plain message and fields, which skip the composition, with limits %j',
    (limits) => {
      const [quick, general] = [collector(), collector()];
      // Any sampling at all sends a call the general way.
      const sampling = { first: 1e9 };
      const loggers = [{}, { transports: quick }, { transports: general, sampling }].map((more) =>
        testLogger({ limits, ...more }),
      );
      const scalar = fc.oneof(
        fc.string(),
        fc.stringMatching(/^[a-z ]*$/),
        fc.double(),
        fc.boolean(),
        fc.constant('x'.repeat(250)),
      );
      const record = (values) => fc.dictionary(name, values, { maxKeys: 4, noNullPrototype: true });
      const { tree } = fc.letrec((tie) => ({
        tree: fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(1, 'a', null, 'token'),
          scalar,
          record(tie('tree')),
          fc.array(tie('tree'), { maxLength: 3 }),
        ),
      }));
      const some = fc.oneof(
        { weight: 5, arbitrary: record(scalar) },
        { weight: 3, arbitrary: record(tree) },
        fields,
      );
      const few = fc.oneof(fc.constant({}), fc.constant({ request_id: 'r' }), some);
      fc.assert(
        fc.property(
          fc.oneof(fc.constant('m'), text),
          fc.oneof({ weight: 5, arbitrary: some }, value),
          few,
          few,
          (message, given, child, bound) => {
            context.run(bound, () =>
              loggers.forEach(({ log }) => log.child(child).info(message, given)),
            );
            const [first, ...others] = loggers.map(({ rows }) => timeless(rows.pop()));
            expect(others).toEqual([first, first]);
            const [fast, slow] = [quick, general].map(({ infos }) =>
              Object.entries({ ...infos.pop(), timestamp: 0 }),
            );
            expect(fast).toEqual(slow);
          },
        ),
        { ...RUNS, numRuns: 5000 },
      );
    },
  );

  it('and reads each getter once, even where it gives up', () => {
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

  it('for a message with fields or an error, which skips the sorting of arguments', () => {
    const { log, rows } = testLogger({ sampling: { first: 1e9 } });
    fc.assert(
      fc.property(
        text.filter((message) => !message.includes('%')),
        fc.oneof(fields, value),
        (message, given) => {
          log.info(message, given);
          log.info(message, given, undefined);
          expect(timeless(rows.pop())).toBe(timeless(rows.pop()));
        },
      ),
      RUNS,
    );
  });

  it('for layers with no name in common, which skip the merge', () => {
    const rules = new ValueRules();
    fc.assert(
      fc.property(
        fields,
        fields,
        fields,
        fields,
        fc.boolean(),
        (base, bound, call, own, isStrict) => {
          const draft = {
            message: 'm',
            fields: call,
            isMessageInFields: false,
            own: { error: own },
          };
          const scope = new Scope(NO_FIELDS.with(bound), undefined, {});
          const composition = new Composition(draft, NO_FIELDS.with(base), scope, rules);
          const { json } = composition.toLine(2, isStrict);
          const head = { timestamp: JSON.parse(json).timestamp, level: 'info', message: 'm' };
          expect(json).toBe(
            `${JSON.stringify(head).slice(0, -1)}${merge(head, composition.sources(), isStrict).json}}`,
          );
        },
      ),
      RUNS,
    );
  });
});
