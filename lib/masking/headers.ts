import { put } from '../values/data';
import { selectHeaders, type HeaderSource } from '../values/headers';
import { MASK } from './mask';
import { DEFAULT_SECRET_NAMES } from './names';
import { maskUrl } from './text';

/**
 * Reduces headers to an allow-list, under lower-case names. A listed secret is still masked.
 *
 * @example
 * log.info('upstream answered', { headers: pickHeaders(response.headers, ['content-type']) });
 */
export function pickHeaders(
  headers: HeaderSource,
  allowed: readonly string[],
): Record<string, string> {
  const picked = selectHeaders(headers, allowed);
  for (const [name, value] of Object.entries(picked)) {
    put(picked, name, DEFAULT_SECRET_NAMES.ruleMasking(name, value) ? MASK : maskUrl(value));
  }
  return picked;
}
