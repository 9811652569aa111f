import { isObject } from '../values/kinds';
import { read } from '../values/reading';

/** The codes with which Node and Express fail work on a request whose client has left. */
const ABORT_CODES = new Set<unknown>([
  'ECONNABORTED',
  'ERR_HTTP2_INVALID_STREAM',
  'ERR_STREAM_DESTROYED',
  'ERR_STREAM_PREMATURE_CLOSE',
  'ERR_STREAM_UNABLE_TO_PIPE',
]);

/** Node fails a request's body with `aborted`, and multer with `Request aborted`. */
const ABORT_MESSAGE = /^(request )?aborted$/i;

/**
 * Once the client has left, tells the errors that only say so from those of the application.
 * `reason` is that of `ctx.signal`, which work that it stopped throws or has as its cause.
 */
export function isEffectOfAbort(error: unknown, reason: unknown): boolean {
  if (!isObject(error)) return false;
  if (reason !== undefined && (error === reason || read(error, 'cause') === reason)) return true;
  const message = read(error, 'message');
  return (
    ABORT_CODES.has(read(error, 'code')) ||
    (typeof message === 'string' && ABORT_MESSAGE.test(message))
  );
}
