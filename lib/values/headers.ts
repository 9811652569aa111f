import { put } from './data';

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
