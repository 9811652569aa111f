import { put } from './data';
import { maskUrl } from './masking/text';
import { DEFAULT_SECRET_NAMES, MASK } from './masking/names';

/** Node's header object, a fetch `Headers`, or any list of name and value pairs. */
export type HeaderSource = object | Iterable<readonly [string, unknown]>;

export function headerEntries(headers: HeaderSource): Iterable<readonly [string, unknown]> {
  return Symbol.iterator in headers ? headers : Object.entries(headers);
}

/** The listed headers under lower-case names, as they are. */
export function selectHeaders(
  headers: HeaderSource,
  allowed: readonly string[],
): Record<string, string> {
  const wanted = new Set(allowed.map((name) => name.toLowerCase()));
  const selected: Record<string, string> = {};
  for (const [name, value] of headerEntries(headers)) {
    if (value === undefined || !wanted.has(name.toLowerCase())) continue;
    put(selected, name.toLowerCase(), [value].flat().map(String).join(', '));
  }
  return selected;
}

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
    put(picked, name, DEFAULT_SECRET_NAMES.hides(name, value) ? MASK : maskUrl(value));
  }
  return picked;
}
