import fc from 'fast-check';

export const RUNS = { seed: 20260105, numRuns: 1500 };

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
export const text = fc.oneof(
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
export const value = fc.oneof(
  { weight: 6, arbitrary: plain },
  fc.tuple(text, plain).map(([message, cause]) => new Error(message, { cause })),
  plain.map((inner) => Object.assign([inner], { self: inner })),
  name.map((key) => Object.defineProperty({}, key, { enumerable: true, get: () => key.no.such })),
  plain.map((inner) => {
    const cycle = { inner };
    return Object.assign(cycle, { cycle });
  }),
);
export const fields = fc.dictionary(name, value, { maxKeys: 5 });
export const args = fc.oneof(fc.array(value, { maxLength: 4 }), fc.tuple(text, fields));
