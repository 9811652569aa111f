import { isError, isObject, tagOf } from '../values/kinds';
import { read } from '../values/reading';

// Some frameworks answer a request by throwing: `redirect('/login')` throws a value that the
// framework catches further up, and turns into a response.

/** Next.js's `digest`, such as `NEXT_REDIRECT;replace;/login;307;` or `NEXT_HTTP_ERROR_FALLBACK;404`. */
const NEXT_DIGEST = /^NEXT_(?:REDIRECT;.*|HTTP_ERROR_FALLBACK);(\d{3});?$/;

/** The status that a thrown value stands for, or `undefined` for an ordinary error. */
export function statusOfThrown(thrown: unknown): number | undefined {
  if (!isObject(thrown)) return undefined;
  if (isError(thrown)) {
    const digest = read(thrown, 'digest');
    const status = typeof digest === 'string' ? NEXT_DIGEST.exec(digest)?.[1] : undefined;
    return status ? Number(status) : undefined;
  }
  const status = read(thrown, 'status');
  if (typeof status !== 'number' || status < 300 || status > 599) return undefined;
  // React Router throws a Response. SvelteKit throws `{ status, location }` or `{ status, body }`.
  if (tagOf(thrown) === 'Response') return status;
  return read(thrown, status < 400 ? 'location' : 'body') === undefined ? undefined : status;
}

/** Whether a thrown value is a redirect, and so no failure. */
export function isRedirect(thrown: unknown): boolean {
  return (statusOfThrown(thrown) ?? Infinity) < 400;
}
