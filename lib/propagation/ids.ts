import { randomFillSync } from 'node:crypto';
import { customAlphabet } from 'nanoid';

/** What real proxies send. Nothing in it can break a header, a line or a shell word in quotes. */
const REQUEST_ID = /^[A-Za-z0-9_.:;=+/@#|-]{1,200}$/;
const TRACE_ID = /^(?!0{32})[0-9a-f]{32}$/;
const SPAN_ID = /^(?!0{16})[0-9a-f]{16}$/;

export const REQUEST_ID_HEADER = 'x-request-id';

export const isRequestId = (id: unknown): id is string =>
  typeof id === 'string' && REQUEST_ID.test(id);
export const isTraceId = (id: unknown): id is string => typeof id === 'string' && TRACE_ID.test(id);
export const isSpanId = (id: unknown): id is string => typeof id === 'string' && SPAN_ID.test(id);

// Trace and span IDs are hex, for which nanoid is several times slower than this pool of bytes.
const pool = Buffer.allocUnsafeSlow(4096);
let used = pool.length;

/** Each call into Node costs as much as its work, so the digits for eight requests are made at once. */
const BYTES_AT_ONCE = 192;
let digits = '';
let usedDigits = 0;

function refillDigits(): void {
  if (used + BYTES_AT_ONCE > pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  digits = pool.toString('hex', used, (used += BYTES_AT_ONCE));
  usedDigits = 0;
}

// Letters and digits only, so that no ID starts with `-` on a command line.
const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

export const mintRequestId: () => string = customAlphabet(ALPHABET, 21);

function randomHex(length: number): string {
  if (usedDigits + length > digits.length) refillDigits();
  const id = digits.slice(usedDigits, (usedDigits += length));
  // An ID of zeros is not valid.
  return id[0] === '0' && !/[^0]/.test(id) ? randomHex(length) : id;
}

export function mintTraceId(): string {
  return randomHex(32);
}

export function mintSpanId(): string {
  return randomHex(16);
}
