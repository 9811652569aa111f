import { context } from 'winston-scope';
import { SecretNames } from '../../lib/masking/names';
import { runScript } from '../support/child';
import { lineOf, range, testLogger } from '../support/lines';

const nest = (depth) => (depth === 0 ? 'end' : { a: nest(depth - 1) });
const wide = (count, value) => Object.fromEntries(range(count).map((n) => [`k${n}`, value]));

describe('limits', () => {
  it('leave alone what is just within the defaults', () => {
    const fields = {
      deep: nest(20),
      list: range(1000),
      object: wide(1000, 1),
      text: 'x'.repeat(65536),
    };
    expect(lineOf(['m', fields])).toEqual({ message: 'm', ...fields });
  });

  it('cut what is just past them, with a marker', () => {
    const line = lineOf([
      'm',
      {
        deep: nest(21),
        list: range(1002),
        object: wide(1001, 1),
        set: new Set(range(1003)),
        text: 'x'.repeat(65537),
      },
    ]);
    expect(JSON.stringify(line.deep)).toContain('"[Truncated: too deep]"');
    expect(line.list.slice(999)).toEqual([999, '[Truncated: 2 more entries]']);
    expect(line.set.at(-1)).toBe('[Truncated: 3 more entries]');
    expect(line.object['[Truncated]']).toBe('1 more entries');
    expect(line.text.slice(65535)).toBe('x[Truncated: 1 more characters]');
  });

  it('count a string in bytes, and cut between characters', () => {
    expect(lineOf(['m', { a: '😀😀😀' }], { limits: { stringBytes: 10 } }).a).toBe(
      '😀😀[Truncated: 2 more characters]',
    );
  });

  it('do not expose the start of a password that a cut went through', () => {
    expect(
      lineOf(['db://user:hunter2@host'], { limits: { stringBytes: 15 } }).message,
    ).not.toContain('hunt');
  });

  it.each([
    ['large strings', wide(20, 'é\n'.repeat(30000))],
    ['control characters', wide(3, '\x01'.repeat(60000))],
    [
      'many small values',
      wide(
        30,
        range(1000).map((n) => n + 0.123456789),
      ),
    ],
    ['many fields', wide(5000, 'x'.repeat(250))],
    ['long names', Object.fromEntries(range(900).map((n) => [`${n}`.padEnd(500, 'k'), 1]))],
  ])('keep a line of %s within its size, with its IDs and error', (_name, fields) => {
    for (const lineBytes of [1024, 262144]) {
      const { log, rows, last } = testLogger({ limits: { lineBytes } });
      const ids = { request_id: 'r'.repeat(200), trace_id: 't', span_id: 's' };
      context.run({ big: fields, ...ids }, () => log.error('m', new Error('e'), fields));
      expect(Buffer.byteLength(rows[0])).toBeLessThanOrEqual(lineBytes);
      expect(rows[0]).toContain('[Truncated');
      expect(last()).toMatchObject({ message: 'm', ...ids, error: expect.anything() });
    }
  });

  it('keep the small fields and errors that follow a huge one', () => {
    const line = lineOf([
      'm',
      { huge: range(99).map(() => 'x'.repeat(9999)), id: 7, err: new Error('e') },
    ]);
    expect(line).toMatchObject({ id: 7, err: { message: 'e' } });
  });

  it("give the line's own error a whole budget after a huge field", () => {
    const error = new Error('x'.repeat(30_000));
    const line = lineOf(['m', error, { huge: Array(99).fill('x'.repeat(9999)) }]);
    expect(line.error.message).toBe(error.message);
  });

  it("do not let one huge line cut the context's fields on later ones", () => {
    const { log, last } = testLogger();
    const note = 'é'.repeat(20_000);
    context.run({ note }, () => [
      log.info('m', { huge: Array(99).fill('x'.repeat(9999)) }),
      log.info('m'),
    ]);
    expect(last().note).toBe(note);
  });

  it('bound the work for many large fields, as they do for one', () => {
    const fields = Object.fromEntries(
      range(1000).map((field) => [
        `f${field}`,
        Object.fromEntries(range(200).map((entry) => [`k${field}_${entry}`, entry])),
      ]),
    );
    // Working out a new name is most of the cost.
    function namesWorkedOut(given) {
      const spy = jest.spyOn(SecretNames.prototype, 'ruleFor');
      const line = lineOf(['m', given]);
      const { length } = spy.mock.calls;
      spy.mockRestore();
      return { line, length };
    }
    const many = namesWorkedOut(fields);
    expect(many.length / namesWorkedOut({ fields }).length).toBeLessThan(2.5);
    expect(many.line.f999).toMatchObject({ k999_0: 0, k999_9: 9 });
  });

  it('give each of many large fields its part of the line, however many small ones there are', () => {
    const large = range(100).map((at) => [`large${at}`, 'x'.repeat(9999)]);
    const line = lineOf(['m', { ...wide(500, 1), ...Object.fromEntries(large) }]);
    expect(line.large99.length).toBeGreaterThan(2000);
  });

  it('bound the work, under a 256 MB heap', async () => {
    const { code, stdout, lines } = await runScript(
      `let deep = {}, graph = [], cause;
      for (let n = 0; n < 1e6; n++) deep = { deep };
      for (let n = 0; n < 19; n++) graph = Array(1000).fill(graph);
      for (let n = 0; n < 1e3; n++) cause = new Error('e', { cause });
      const endless = () => ({ get a() { return endless(); }, get b() { return endless(); }, get c() { return endless(); } });
      const again = () => ({ toJSON: () => again() });
      const failing = () => Object.defineProperties(new Error('e'), { a: { get: failing, enumerable: true }, b: { get: failing, enumerable: true }, cause: { get: failing } });
      const text = 'x='.repeat(5e7);
      const values = [text, Array(1000).fill(text), deep, graph, cause, endless(), again(), failing(), Array(2 ** 32 - 1),
        2n ** 10000000n, '://a:'.repeat(1e5) + '@', '"token":['.repeat(1e5)];
      for (const value of values) { log.info('m', { value }); log.info('%j', value); log.info(value); }`,
      { flags: ['--max-old-space-size=256'] },
    );
    expect([code, lines().length]).toEqual([0, 36]);
    expect(Math.max(...stdout.split('\n').map((row) => row.length))).toBeLessThanOrEqual(262144);
  });
});
