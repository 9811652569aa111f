import { randomFillSync } from 'node:crypto';
import { customRandom } from 'nanoid';

/** What real proxies send. Nothing in it can break a header, a line or a shell word in quotes. */
const REQUEST_ID = /^[A-Za-z0-9_.:;=+/@#|-]{1,200}$/;
const TRACE_ID = /^(?!0{32})[0-9a-f]{32}$/;
const SPAN_ID = /^(?!0{16})[0-9a-f]{16}$/;

export const REQUEST_ID_HEADER = 'x-request-id';

export const isRequestId = (id: unknown): id is string =>
  typeof id === 'string' && REQUEST_ID.test(id);
export const isTraceId = (id: unknown): id is string => typeof id === 'string' && TRACE_ID.test(id);
export const isSpanId = (id: unknown): id is string => typeof id === 'string' && SPAN_ID.test(id);

// nanoid's own source of bytes is the global `crypto`, which users' tests stub.
const pool = Buffer.allocUnsafeSlow(8192);
let usedBytes = pool.length;

function randomBytes(count: number): Buffer {
  if (usedBytes + count > pool.length) {
    randomFillSync(pool);
    usedBytes = 0;
  }
  return pool.subarray(usedBytes, (usedBytes += count));
}

/** Random text is cheaper to make for several IDs at once. Each ID keeps that text alive, so it is short. */
const CHARACTERS_AT_ONCE = 336;

/** Gives a function that cuts the next piece from the text that `makeText` gives. */
function minterOf(makeText: () => string): (length: number) => string {
  let text = '';
  let used = 0;
  return (length) => {
    if (used + length > text.length) {
      text = makeText();
      used = 0;
    }
    return text.slice(used, (used += length));
  };
}

// Letters and digits only, so that no ID starts with `-` on a command line.
const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const mintLetters = minterOf(customRandom(ALPHABET, CHARACTERS_AT_ONCE, randomBytes));
// For hex, nanoid is several times slower than this.
const mintDigits = minterOf(() => randomBytes(CHARACTERS_AT_ONCE / 2).toString('hex'));

export function mintRequestId(): string {
  return mintLetters(21);
}

function mintHexId(length: number): string {
  const id = mintDigits(length);
  // An ID of zeros is not valid.
  return id[0] === '0' && !/[^0]/.test(id) ? mintHexId(length) : id;
}

export function mintTraceId(): string {
  return mintHexId(32);
}

export function mintSpanId(): string {
  return mintHexId(16);
}
