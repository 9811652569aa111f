import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Unwrapper } from '../../lib/cli/read/containers';
import { decode, mended } from '../../lib/cli/read/decode';
import { DocumentReader } from '../../lib/cli/read/documents';
import { entryIn } from '../../lib/cli/read/entry';
import { parseLogfmt } from '../../lib/cli/read/logfmt';
import { report } from '../../lib/cli/stats/report';
import { Tally } from '../../lib/cli/stats/tally';
import { treesOf } from '../../lib/cli/trace/tree';
import { Waterfall } from '../../lib/cli/trace/waterfall';
import { logfmt } from '../../lib/format/logfmt';
import { pretty } from '../../lib/format/pretty/line';
import { widthOf } from '../../lib/format/pretty/page';

const RUNS = { seed: 20261221, numRuns: 1000 };

const text = fc.string({ unit: fc.constantFrom(...'ab1 "\\\n\t{}[],:=é日🎉') });
const line = fc.record({
  level: fc.constant('info'),
  message: text,
  more: fc.jsonValue({ maxDepth: 2 }),
});
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

function chunksOf(whole, lengths) {
  const chunks = [];
  for (let at = 0; at < whole.length; at += chunks.at(-1).length)
    chunks.push(whole.slice(at, at + lengths[chunks.length % lengths.length]));
  return chunks;
}

function throughDocuments(chunks) {
  const troubles = [];
  const reader = new DocumentReader(() => troubles.push('broken'));
  const out = chunks.map((chunk) => reader.push(chunk)).join('') + reader.push('', true);
  return { out, rows: out.split('\n').filter((row) => row.trim()), troubles };
}

async function decoded(chunks) {
  let all = '';
  for await (const part of decode(
    (async function* () {
      yield* chunks;
    })(),
  ))
    all += part;
  return all;
}

describe('a document', () => {
  const wrappers = fc.constantFrom(
    (lines) => lines,
    (lines) => ({ first: [[1], '['], entries: lines, last: { events: [1] } }),
    (lines) => ({ events: lines.map((each) => ({ timestamp: 1, message: JSON.stringify(each) })) }),
  );
  const lines = fc.array(line, { minLength: 1 });

  it('gives its lines, however it is indented and split', async () => {
    await fc.assert(
      fc.property(lines, wrappers, fc.nat(4), sizes, (given, wrap, indent, lengths) => {
        const { rows, troubles } = throughDocuments(
          chunksOf(JSON.stringify(wrap(given), null, indent), lengths),
        );
        expect([rows, troubles]).toEqual([given.map((each) => JSON.stringify(each)), []]);
      }),
      RUNS,
    );
  });

  it('that is cut anywhere gives the lines before the cut, and those of a log after it', async () => {
    const after = '{"level":"info","message":"after"}';
    await fc.assert(
      fc.property(lines, fc.nat(), sizes, (given, cut, lengths) => {
        const whole = JSON.stringify(given);
        const head = whole.slice(0, cut % whole.length);
        const kept = given.filter(
          (_, at) => JSON.stringify(given.slice(0, at + 1)).length - 1 <= head.length,
        );
        const { rows } = throughDocuments(chunksOf(`${head}\n${after}\n${after}\n`, lengths));
        expect(rows.slice(0, kept.length)).toEqual(kept.map((each) => JSON.stringify(each)));
        expect(rows.slice(-2)).toEqual([after, after]);
      }),
      RUNS,
    );
  });

  it('is read the same in any chunks, whatever the text', async () => {
    await fc.assert(
      fc.property(fc.constantFrom('[\n', '{\n', '[{', ''), text, sizes, (start, rest, lengths) => {
        expect(throughDocuments(chunksOf(start + rest, lengths))).toEqual(
          throughDocuments([start + rest]),
        );
      }),
      RUNS,
    );
  });

  it('that opens with no key holds back no line', () => {
    const rows = '{\n{"level":"info","message":"m"}\n';
    expect(new DocumentReader(jest.fn()).push(rows)).toBe(rows);
  });

  it('on one row is passed on long before it ends', () => {
    const reader = new DocumentReader(jest.fn());
    const items = '{"level":"info","message":"m"},'.repeat(50_000);
    expect(reader.push(`{"events":[${items}`).split('\n')).toHaveLength(50_001);
  });
});

describe('bytes', () => {
  it.each([40_000, 60_000, 140_000])(
    'of a cut gzip file all reach a slow reader, at %d',
    async (length) => {
      let read = 0;
      const readSlowly = async () => {
        for await (const part of decode(
          Readable.from([gzipSync('x'.repeat(length)).subarray(0, -8)]),
        ))
          read += await sleep(10, part.length);
      };
      await expect(readSlowly()).rejects.toThrow('unexpected end of file');
      expect(read).toBe(length);
    },
  );

  it.each(['utf8', 'utf16le'])('in %s are decoded the same in any chunks', (encoding) =>
    fc.assert(
      fc.asyncProperty(text, sizes, async (given, lengths) => {
        expect(await decoded(chunksOf(Buffer.from(`\ufeff${given}`, encoding), lengths))).toBe(
          given,
        );
      }),
      RUNS,
    ),
  );

  it('of a row that the CRI split anywhere are joined again', () =>
    fc.assert(
      fc.asyncProperty(line, sizes, sizes, async (given, splits, lengths) => {
        const row = JSON.stringify(given);
        const pieces = [...chunksOf(Buffer.from(row), splits), ''].flatMap((piece) => [
          `2026Z stdout ${piece === '' ? 'F' : 'P'} `,
          piece,
          '\n2026Z stderr F \n',
        ]);
        const bytes = Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
        const unwrapper = new Unwrapper(jest.fn());
        const onInvalid = jest.fn();
        const rows = (await decoded(chunksOf(bytes, lengths))).split('\n');
        expect(rows.map((each) => mended(unwrapper.unwrap(each), onInvalid)).join('')).toBe(row);
        expect(onInvalid).not.toHaveBeenCalled();
      }),
      RUNS,
    ));
});

describe('logfmt', () => {
  it('gives back the fields that were written', async () => {
    const name = fc.constantFrom('a', 'b', 'user_id', '__proto__');
    const word = text.map((each) => `x${each}`);
    const leaf = fc.oneof(
      word,
      fc.constant(''),
      fc.integer(),
      fc.boolean(),
      fc.constant(null),
      fc.array(word),
    );
    const fields = fc.dictionary(name, fc.oneof(leaf, fc.dictionary(name, leaf)), { minKeys: 1 });
    await fc.assert(
      fc.property(fields, (given) => {
        expect(logfmt(parseLogfmt(logfmt(given)))).toBe(logfmt(given));
        if (given.a !== undefined && !JSON.stringify(given.a).includes('user_id'))
          expect(JSON.stringify(parseLogfmt(logfmt(given)).a)).toBe(JSON.stringify(given.a));
      }),
      RUNS,
    );
  });

  it('finds nothing in a row that ends in other text, or is cut within quotes', async () => {
    await fc.assert(
      fc.property(text, fc.nat(), (given, cut) => {
        const quoted = JSON.stringify(given);
        expect(parseLogfmt(`a=1 b=${quoted}`)).toEqual({ a: 1, b: expect.anything() });
        expect(parseLogfmt(`a=1 b=${quoted} word`)).toBeUndefined();
        expect(
          parseLogfmt(`a=1 b=${quoted.slice(0, 1 + (cut % (quoted.length - 1)))}`),
        ).toBeUndefined();
      }),
      RUNS,
    );
  });
});

it("any values under any logger's names can be printed, drawn and counted, within the width", async () => {
  const names = [
    'timestamp time ts @timestamp level log.level log severity status message msg logger fatal',
    'request_id reqId req trace_id span_id parent_span_id call_ids http event error err stack',
    'stacktrace log_type duration_ms outcome sample_rate method path route name url status_code',
    'httpRequest dd duration jsonPayload textPayload MESSAGE stream service',
  ].flatMap((row) => row.split(' '));
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.constantFrom(
      'job',
      'span',
      'error',
      50,
      0.5,
      '\x1b[2J',
      '2026-01-05T09:14:33Z',
      { stack: '\x1b\n at \x9b' },
      { level: 'warn' },
      { toString: 1, valueOf: 1 },
    ),
  );
  const starts = fc.constantFrom(
    { level: 30, msg: 'm' },
    { 'log.level': 'info', message: 'm', event: { duration: 1 }, log_type: 'job' },
    { severity: 'INFO', message: 'm' },
    {
      timestamp: '2026-01-05T09:14:33Z',
      level: 'info',
      message: 'm',
      log_type: 'access',
      duration_ms: 1,
    },
  );
  const row = fc
    .tuple(starts, fc.dictionary(fc.constantFrom(...names), value))
    .map(([start, rest]) => JSON.stringify({ ...start, ...rest }));
  await fc.assert(
    fc.property(fc.array(row), fc.integer({ min: 20, max: 130 }), (rows, width) => {
      const view = { width, hasColour: false, showsAll: false };
      const records = rows.flatMap(
        (each) => entryIn(new Unwrapper(jest.fn()).unwrap(each))?.record ?? [],
      );
      const tally = new Tally();
      for (const record of records.filter(Tally.isSummary)) tally.add(record);
      const printed = [
        ...records.map((record) => pretty(record, view)),
        new Waterfall(treesOf(records.map((record) => ({ record, file: 'a' }))), view).draw(),
        records.some(Tally.isSummary) ? report(tally, view) : '',
      ].join('\n');
      expect(
        printed.split('\n').filter((each) => widthOf(each) > width || /\p{Cc}/u.test(each)),
      ).toEqual([]);
    }),
    RUNS,
  );
});
