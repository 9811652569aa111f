import { isSpanId, isTraceId, mintSpanId, mintTraceId } from '../../lib/propagation/ids';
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

it('mints request IDs with nanoid', () => {
  const customAlphabet = (alphabet, length) => () => `${length} of ${alphabet.length}`;
  expect(idsWith({ nanoid: { customAlphabet } }).mintRequestId()).toBe('21 of 62');
});
