import { isSpanId, isTraceId, mintSpanId, mintTraceId } from '../../lib/propagation/ids';
import { runScript } from '../support/child';
import { range } from '../support/lines';

/** The module anew, with other modules replaced. */
function idsWith(mocks) {
  jest.resetModules();
  for (const [name, exports] of Object.entries(mocks)) jest.doMock(name, () => exports);
  const ids = jest.requireActual('../../lib/propagation/ids');
  for (const name of Object.keys(mocks)) jest.dontMock(name);
  return ids;
}

it('mints valid trace and span IDs that share no digits, as the pool is filled again', () => {
  const pairs = range(2000).map((at) => [mintTraceId(), mintSpanId(), at % 3 ? [] : mintSpanId()]);
  expect(pairs.filter(([trace, span]) => !isTraceId(trace) || !isSpanId(span))).toEqual([]);
  const pieces = pairs.flat(2).flatMap((id) => id.match(/.{16}/g));
  expect(new Set(pieces).size).toBe(pieces.length);
});

it('passes over an ID of zeros', () => {
  const customAlphabet = (_alphabet, length) => () => '0'.repeat(32).padEnd(length, '1');
  expect(idsWith({ nanoid: { customAlphabet } }).mintTraceId()).toBe('1'.repeat(32));
});

it('mints request IDs with nanoid, of 21 letters and digits', () => {
  const customAlphabet = (alphabet, length) => () => `${alphabet.length}`.padEnd(length, 'x');
  expect(idsWith({ nanoid: { customAlphabet } }).mintRequestId()).toBe(`62${'x'.repeat(19)}`);
});

it("keeps no pool of nanoid's alive through an ID", async () => {
  const { stdout } = await runScript(
    `configure({ level: 'off' });
    const traceId = () => job('j', () => context.current().fields.trace_id);
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const kept = [traceId()], before = heap();
    for (let n = 0; n < 140_000; n++) kept[Math.floor(n / 700)] = traceId();
    console.log((heap() - before) / kept.length);`,
    { flags: ['--expose-gc'] },
  );
  // A pool is 32 KB.
  expect(parseFloat(stdout)).toBeLessThan(10_000);
});

it("mints IDs where a user's test has stubbed the global crypto", async () => {
  const { lines, stderr } = await runScript(`job('nightly', () => {});`, {
    before: `Object.defineProperty(globalThis, 'crypto', { value: { randomUUID: () => 'fixed' } });`,
  });
  expect(stderr).toBe('');
  expect(lines()).toMatchObject([{ request_id: expect.stringMatching(/^[A-Za-z\d]{21}$/) }]);
});
