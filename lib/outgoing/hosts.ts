import { describeValue } from '../checks';

const ENTRY = /^(?:(https?):\/\/)?(\*\.)?([^\s/:*@?#[\]]+|\[[\da-f:.]+\])(?::(\d{1,5}))?\/?$/i;

const defaultPort = (protocol: string): string => (protocol === 'https:' ? '443' : '80');

/** A test for one entry of `to`: `host`, `*.domain`, `host:port`, or an origin. */
export function hostMatcher(entry: string): (url: URL) => boolean {
  const [, scheme, wildcard, name, givenPort] = ENTRY.exec(entry.trim()) ?? [];
  if (name === undefined || !URL.canParse(`http://${name}`)) {
    throw new TypeError(
      `winston-scope: propagate cannot send to ${describeValue(entry)}. Use a host or an origin, such as ` +
        '"billing", "*.internal.example", "localhost:8080" or "https://api.example.com".',
    );
  }
  const { hostname } = new URL(`http://${name}`);
  const protocol = scheme && `${scheme.toLowerCase()}:`;
  const port = givenPort ?? (protocol && defaultPort(protocol));
  return (url) =>
    (wildcard ? url.hostname.endsWith(`.${hostname}`) : url.hostname === hostname) &&
    (!protocol || url.protocol === protocol) &&
    (!port || (url.port || defaultPort(url.protocol)) === port);
}

/** Where a request is really bound. Through a forward proxy, the path is the whole URL. */
export function destinationOf(origin: string, path: string): URL | undefined {
  const url = path.startsWith('/') ? origin + path : /^https?:/i.test(path) ? path : origin;
  return URL.canParse(url) ? new URL(url) : undefined;
}
