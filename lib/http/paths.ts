import { unescape } from 'node:querystring';
import type { ValueRules } from '../conversion/rules';

/** An exact path, a path with `*` for any text, or a regular expression. */
export type PathPattern = string | RegExp;

export function pathMatcher(pattern: PathPattern): (path: string) => boolean {
  // Unlike `test`, `search` keeps no state in a global expression.
  if (typeof pattern !== 'string') return (path) => path.search(pattern) !== -1;
  const [first = '', ...others] = pattern.split('*');
  const last = others.pop();
  if (last === undefined) return (path) => path === pattern;
  // No regular expression, because the path is the client's and could make one backtrack.
  return (path) => {
    if (!path.startsWith(first)) return false;
    let at = first.length;
    for (const part of others) {
      at = path.indexOf(part, at);
      if (at === -1) return false;
      at += part.length;
    }
    return path.length - last.length >= at && path.endsWith(last);
  };
}

/** A request target without its query. */
export function pathOf(url: string): string {
  const query = url.indexOf('?');
  const path = query === -1 ? url : url.slice(0, query);
  const fragment = path.indexOf('#');
  return fragment === -1 ? path : path.slice(0, fragment);
}

/** Whether two paths with their queries are the same, however each is escaped. */
export function isSameUrl(one: string, other: string): boolean {
  const plain = (url: string): string => unescape(url.replaceAll('+', ' ')).replace(/\?$/, '');
  return plain(one) === plain(other);
}

/** A path in one spelling, with no last slash: `/a%20b/c/../` gives `/a b`, and `/` gives nothing. */
function plainPath(target: string): string {
  const url = new URL('http://localhost');
  url.pathname = pathOf(target);
  // A gateway may have decoded a `?` or `#` in the path, which only some bridges escape again.
  return pathOf(unescape(url.pathname)).trimEnd().replace(/\/$/, '');
}

export function isSamePath(one: string, other: string): boolean {
  return plainPath(one) === plainPath(other);
}

/** Whether `tail` is `path`, or `path` less a base path, however each is escaped. */
export function isTailOfPath(tail: string, path: string): boolean {
  // serverless-http takes a base path off as text, so `/basement` less `/base` is `ment`.
  if (!tail.startsWith('/') && path.endsWith(pathOf(tail))) return true;
  return plainPath(path).endsWith(plainPath(tail));
}

/** It is masked as text first, because a query has secret names of its own, such as `sig`. */
export function queryOf(url: string, rules: ValueRules): URLSearchParams | undefined {
  const query = /\?[^#]+/.exec(url)?.[0];
  return query ? new URLSearchParams(rules.text(query, rules.limits.stringBytes)) : undefined;
}
