type Method = (...args: unknown[]) => never;

/** A list of headers, in pairs or flat, as an object in which a repeated name has all its values. */
function grouped(list: unknown[]): object {
  const flat = Array.isArray(list[0]) ? list.flat() : list;
  if (flat.length % 2 === 1) return list;
  const headers = new Map<string, [name: unknown, values: unknown]>();
  for (let at = 0; at < flat.length; at += 2) {
    const key = String(flat[at]).toLowerCase();
    const earlier = headers.get(key);
    headers.set(key, [flat[at], earlier ? [earlier[1], flat[at + 1]].flat() : flat[at + 1]]);
  }
  return Object.fromEntries(headers.values()) as object;
}

/** Once a response has a header, as ours has its ID, Node refuses pairs and drops repeated names. */
export function withGroupedHeaders(writeHead: Method): Method {
  return function (this: unknown, ...args) {
    const last = args.at(-1);
    if (Array.isArray(last)) args[args.length - 1] = grouped(last);
    return writeHead.apply(this, args);
  };
}
