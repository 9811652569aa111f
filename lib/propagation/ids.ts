import { customAlphabet } from 'nanoid';
import { detached } from '../values/text';

/** What real proxies send. Nothing in it can break a header, a line or a shell word in quotes. */
const REQUEST_ID = /^[A-Za-z0-9_.:;=+/@#|-]{1,200}$/;
const TRACE_ID = /^(?!0{32})[0-9a-f]{32}$/;
const SPAN_ID = /^(?!0{16})[0-9a-f]{16}$/;

export const REQUEST_ID_HEADER = 'x-request-id';

export const isRequestId = (id: unknown): id is string =>
  typeof id === 'string' && REQUEST_ID.test(id);
export const isTraceId = (id: unknown): id is string => typeof id === 'string' && TRACE_ID.test(id);
export const isSpanId = (id: unknown): id is string => typeof id === 'string' && SPAN_ID.test(id);

// Letters and digits only, so that no ID starts with `-` on a command line.
const letters = customAlphabet('0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz');
const hexDigits = customAlphabet('0123456789abcdef');

// nanoid cuts its IDs from a text of 32 KB. Each ID is copied, or an open connection would keep that alive.

export function mintRequestId(): string {
  return detached(letters(21));
}

function mintHexId(length: number): string {
  const id = detached(hexDigits(length));
  // An ID of zeros is not valid.
  return id[0] === '0' && !/[^0]/.test(id) ? mintHexId(length) : id;
}

export function mintTraceId(): string {
  return mintHexId(32);
}

export function mintSpanId(): string {
  return mintHexId(16);
}
