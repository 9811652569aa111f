import { customAlphabet } from 'nanoid';
import { onFirstUse } from '../values/first-use';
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

/** nanoid's pool is 32 KB, and a slice keeps all of it alive. So IDs are cut from a short copy. */
const CHARACTERS_AT_ONCE = 336;

/** Gives a function that mints random text of any length up to {@link CHARACTERS_AT_ONCE}. */
function minterOf(alphabet: string): (length: number) => string {
  const random = onFirstUse(() => customAlphabet(alphabet, CHARACTERS_AT_ONCE));
  let text = '';
  let used = 0;
  return (length) => {
    if (used + length > text.length) {
      text = detached(random()());
      used = 0;
    }
    return text.slice(used, (used += length));
  };
}

// Letters and digits only, so that no ID starts with `-` on a command line.
const mintLetters = minterOf('0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz');
const mintDigits = minterOf('0123456789abcdef');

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
