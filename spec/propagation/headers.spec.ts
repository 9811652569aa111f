import fc from 'fast-check';
import { job } from 'winston-scope';
import { inject } from 'winston-scope/propagation';
import { formatB3, parseB3 } from '../../lib/propagation/b3';
import { baggageFields, parseBaggage } from '../../lib/propagation/baggage';
import { extract } from '../../lib/propagation/extract';
import { receivedIn } from '../../lib/propagation/received';
import {
  formatTraceparent,
  parseTraceparent,
  parseTracestate,
} from '../../lib/propagation/trace-context';
import { range, watchLog } from '../support/lines';
import { PARENT, TRACE, TRACEPARENT } from '../support/net';

const RUNS = { seed: 20260105, numRuns: 1000 };

/** What a job that continues from these headers logs and sends on. */
function relay(from, options = {}) {
  const { last } = watchLog();
  const sent = job('j', { from }, () => inject(options));
  return { ...last(), sent };
}

// A request in which `receivedIn` notes nothing is not searched for IDs.
it('notes each header that can give a request an ID', () => {
  const names = [];
  extract((name) => void names.push(name), 'x-own-id');
  const missed = names.filter((name) => !receivedIn({ [name]: '1' }, 'x-own-id', true));
  expect([names.length > 5, missed]).toEqual([true, []]);
});

describe('traceparent', () => {
  it.each([
    [` \t${TRACEPARENT}\t `, '01'],
    [`00-${TRACE}-${PARENT}-00`, '00'],
    [`00-${TRACE}-${PARENT}-ff`, '03'],
    [`cc-${TRACE}-${PARENT}-02-more`, '02'],
  ])('%j is continued, as version 00 with flags %s and a new parent', (traceparent, flags) => {
    const { trace_id, parent_span_id, call_ids, sent } = relay({ traceparent });
    expect([trace_id, parent_span_id, sent.traceparent]).toEqual([
      TRACE,
      PARENT,
      `00-${TRACE}-${call_ids[0]}-${flags}`,
    ]);
  });

  it.each([
    [`00-${'0'.repeat(32)}-${PARENT}-01`],
    [`00-${TRACE}-${'0'.repeat(16)}-01`],
    [`ff-${TRACE}-${PARENT}-01`],
    [`${TRACEPARENT}-more`],
    [`cc-${TRACE}-${PARENT}-01.more`],
    [TRACEPARENT.toUpperCase()],
    [`${TRACEPARENT}\n`],
    [[`cc-${TRACE}-${PARENT}-01-a`, TRACEPARENT]],
  ])('%j starts a new trace, without its tracestate', (traceparent) => {
    const { parent_span_id, sent } = relay({ traceparent, tracestate: 'a=1' });
    expect([parent_span_id, sent.tracestate]).toEqual([undefined, undefined]);
    expect(sent.traceparent).toMatch(new RegExp(`^00-(?!${TRACE}|0{32})\\w{32}-\\w{16}-01$`));
  });
});

it.each([
  [['a=1, ,', 'b@v= 2\t'], 'a=1,b@v= 2'],
  ['a=1,a=2', 'a=1'],
  ['', undefined],
  ['a=1,B=2', undefined],
  ['a=1,b=', undefined],
  ['a=x=y', undefined],
  [`a=${'x'.repeat(257)}`, undefined],
  [
    range(32).map((n) => `k${n}=1`),
    range(32)
      .map((n) => `k${n}=1`)
      .join(),
  ],
  [range(33).map((n) => `k${n}=1`), undefined],
])('tracestate is sent on whole or not at all: case %#', (tracestate, expected) => {
  const { sent, trace_id } = relay({ traceparent: TRACEPARENT, tracestate });
  expect([trace_id, sent.tracestate]).toEqual([TRACE, expected]);
});

describe('B3', () => {
  const multi = { 'X-B3-TraceId': TRACE.slice(16), 'X-B3-SpanId': PARENT, 'X-B3-Sampled': '0' };

  it.each([
    [{ b3: `${TRACE}-${PARENT}` }, TRACE, 1],
    [{ b3: `${TRACE}-${PARENT}-d-${PARENT}`, ...multi }, TRACE, 1],
    [multi, TRACE.slice(16).padStart(32, '0'), 0],
    [{ ...multi, traceparent: TRACEPARENT }, TRACE, 1],
  ])('is read, and sent on request: case %#', (from, traceId, sampled) => {
    const { parent_span_id, call_ids, sent } = relay(from, { b3: true });
    expect([parent_span_id, sent.b3]).toEqual([PARENT, `${traceId}-${call_ids[0]}-${sampled}`]);
    expect(relay(from).sent).not.toHaveProperty('b3');
  });

  it('may be a decision alone', () => {
    expect(relay({ b3: '0' }, { b3: 'multi' }).sent).toMatchObject({
      traceparent: expect.stringMatching(/-00$/),
      'x-b3-sampled': '0',
    });
  });
});

describe('baggage', () => {
  it('is sent on without being logged, less its bad members', () => {
    const { sent, ...line } = relay({ baggage: 'user = a=b ; p ,bad,k="q",plan=%20' });
    expect(sent.baggage).toBe('user=a=b;p,plan=%20');
    expect(line).not.toHaveProperty('user');
  });

  it('is cut to 64 members and 8,192 bytes, never within a member', () => {
    expect(
      relay({ baggage: range(70).map((n) => `k${n}=1`) }).sent.baggage.split(','),
    ).toHaveLength(64);
    const large = `a=${'x'.repeat(8186)}`;
    expect(relay({ baggage: `${large},b=22,c=1` }).sent.baggage).toBe(`${large},c=1`);
  });
});

describe('for any input', () => {
  const hex = (length) =>
    fc.stringMatching(new RegExp(`^[0-9a-f]{${length}}$`)).filter((id) => /[^0]/.test(id));
  const parent = (flags) =>
    fc.record(
      { traceId: hex(32), spanId: hex(16), flags: fc.integer({ min: 0, max: flags }) },
      { noNullPrototype: true },
    );
  const junk = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc
      .array(fc.constantFrom(TRACE, PARENT, '00', '-', '1', ',', '=', ';', '%', 'a', ' ', '\n'))
      .map((parts) => parts.join('')),
  );

  it('no parser throws, and only valid headers go out', async () => {
    const names = fc.constantFrom(
      'traceparent',
      'tracestate',
      'baggage',
      'b3',
      'x-b3-traceid',
      'x-b3-spanid',
      'x-request-id',
    );
    await fc.assert(
      fc.property(
        fc.oneof(fc.anything(), fc.dictionary(names, fc.oneof(junk, fc.anything()))),
        junk,
        (from, text) => {
          const { sent } = relay(from, { b3: true });
          expect(Object.values(sent).join('')).toMatch(/^[ -~]+$/);
          expect(parseTraceparent(sent.traceparent)).toBeDefined();
          for (const parse of [parseTracestate, parseBaggage])
            expect(parse(parse(text) ?? '')).toBe(parse(text));
        },
      ),
      RUNS,
    );
  });

  it('traceparent reads back', async () => {
    await fc.assert(
      fc.property(
        parent(3),
        (given) => void expect(parseTraceparent(formatTraceparent(given))).toEqual(given),
      ),
      RUNS,
    );
  });

  it('B3 reads back, in both forms', async () => {
    await fc.assert(
      fc.property(parent(1), fc.constantFrom('single', 'multi'), (given, form) => {
        expect(parseB3((name) => formatB3(given, form)[name])).toEqual(given);
      }),
      RUNS,
    );
  });

  it('tracestate reads back', async () => {
    const members = fc.dictionary(
      fc.stringMatching(/^[a-z0-9][a-z0-9_*/@-]{0,20}$/),
      fc.stringMatching(/^[ -+.-<>-~]{0,20}[!-+.-<>-~]$/),
      { minKeys: 1, maxKeys: 32 },
    );
    await fc.assert(
      fc.property(members, (given) => {
        const header = Object.entries(given)
          .map((pair) => pair.join('='))
          .join();
        expect(parseTracestate(header)).toBe(header);
      }),
      RUNS,
    );
  });

  it('baggage reads back', async () => {
    await fc.assert(
      fc.property(
        fc.dictionary(fc.stringMatching(/^[\w.-]{1,9}$/), fc.string({ unit: 'grapheme' }), {
          minKeys: 1,
          maxKeys: 8,
        }),
        (given) => {
          const header = Object.entries(given)
            .map(([key, value]) => `${key}=${encodeURIComponent(value)}`)
            .join();
          expect(baggageFields(parseBaggage(header), Object.keys(given))).toEqual({ ...given });
        },
      ),
      RUNS,
    );
  });
});

describe("vendors' headers", () => {
  const hex = (bits) =>
    fc.bigInt(1n, 2n ** bits - 1n).map((n) => n.toString(16).padStart(Number(bits / 4n), '0'));
  const decimal = (id) => BigInt(`0x${id}`).toString();
  const FORMS = {
    AWS: (trace, span) => ({
      'X-Amzn-Trace-Id': `Self=1-5-6; Sampled=0;Root=1-${trace.slice(0, 8)}-${trace.slice(8)}${span ? `;Parent=${span}` : ''}`,
    }),
    Google: (trace, span) => ({
      'X-Cloud-Trace-Context': span ? `${trace}/${decimal(span)};o=0` : trace,
    }),
    Datadog: (trace, span) => ({
      'x-datadog-trace-id': decimal(trace.slice(16)),
      'x-datadog-parent-id': span && decimal(span),
      'x-datadog-tags': `_dd.p.dm=-0,_dd.p.tid=${trace.slice(0, 16)}`,
    }),
  };

  describe.each(Object.entries(FORMS))('of %s', (_vendor, headersOf) => {
    it('continue any trace, with or without a parent, and send it on as sampled', async () => {
      const property = fc.property(
        hex(64n),
        hex(64n),
        fc.option(hex(64n), { nil: undefined }),
        (upper, lower, span) => {
          const { trace_id, parent_span_id, sent } = relay(headersOf(upper + lower, span));
          expect([trace_id, parent_span_id, sent.traceparent.slice(-2)]).toEqual([
            upper + lower,
            span,
            '01',
          ]);
        },
      );
      await fc.assert(property, { ...RUNS, numRuns: 200 });
    });

    it('give valid IDs however they are damaged', async () => {
      const damage = (headers, at, text) =>
        Object.fromEntries(
          Object.entries(headers).map(([name, value]) => [
            name,
            value.slice(0, at) + text + value.slice(at + 1),
          ]),
        );
      const property = fc.property(fc.nat(90), fc.string(), (at, text) => {
        const { sent } = relay(damage(headersOf(TRACE, PARENT), at, text));
        expect(parseTraceparent(sent.traceparent)).toBeDefined();
      });
      await fc.assert(property, { ...RUNS, numRuns: 300 });
    });

    it('give way to traceparent', () => {
      expect(
        relay({ ...headersOf('1'.repeat(32), PARENT), traceparent: TRACEPARENT }).trace_id,
      ).toBe(TRACE);
    });
  });

  it.each([
    { 'x-amzn-trace-id': `Root=1-${'0'.repeat(8)}-${'0'.repeat(24)};Parent=${PARENT}` },
    { 'x-cloud-trace-context': `${TRACE}0/1` },
    { 'x-datadog-trace-id': String(2n ** 64n), 'x-datadog-parent-id': '1' },
  ])('are ignored when bad: %j', (headers) => {
    expect(relay(headers).parent_span_id).toBeUndefined();
  });
});
