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
  const randomFillSync = (pool) => pool.fill(0x01).fill(0, 0, 16);
  expect(idsWith({ 'node:crypto': { randomFillSync } }).mintTraceId()).toBe('01'.repeat(16));
});

it('mints request IDs with nanoid, of 21 letters and digits', () => {
  const customRandom = (alphabet, length) => () => `${alphabet.length}`.padEnd(length, 'x');
  expect(idsWith({ nanoid: { customRandom } }).mintRequestId()).toBe(`62${'x'.repeat(19)}`);
});

it("mints IDs where a user's test has stubbed the global crypto", () => {
  const getRandomValues = jest
    .spyOn(crypto, 'getRandomValues')
    .mockImplementation((bytes) => bytes.fill(1));
  const { mintRequestId } = idsWith({});
  const ids = range(100).map(() => mintRequestId());
  getRandomValues.mockRestore();
  expect(new Set(ids).size).toBe(100);
});

it('runs a job with an ordinary ID, and says why, if no file can be opened for sortableIds', async () => {
  const { lines, stderr } = await runScript(`
    require('node:module')._load = () => { throw new Error('too many open files'); };
    job('nightly', { sortableIds: true }, () => log.info('working'));`);
  expect(lines()[0]).toMatchObject({
    message: 'working',
    request_id: expect.stringMatching(/^\w{21}$/),
  });
  expect(stderr).toMatch(/sortableIds.*too many open files/);
});
