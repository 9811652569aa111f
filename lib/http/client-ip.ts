import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import proxyAddress from 'proxy-addr';
import { describeValue } from '../checks';
import { requireSync } from '../faults';
import { messageOf } from '../values/reading';

type Trust = (address: string, hop: number) => boolean;

/** As in Express: all proxies, a number of hops, addresses and subnets, or a function. */
export type TrustProxy = boolean | number | string | readonly string[] | Trust;

export function compileTrust(trustProxy: TrustProxy = false): Trust | undefined {
  if (typeof trustProxy === 'function')
    return (address, hop) => requireSync(trustProxy(address, hop));
  if (typeof trustProxy === 'boolean') return trustProxy ? (): boolean => true : undefined;
  if (typeof trustProxy === 'number') return (_address, hop) => hop < trustProxy;
  try {
    return proxyAddress.compile(
      [trustProxy].flat().flatMap((list) => list.trim().split(/\s*,\s*/)),
    );
  } catch (cause) {
    throw new TypeError(
      `winston-scope: trustProxy cannot be ${describeValue(trustProxy)} (${messageOf(cause)}). ` +
        'Use addresses, subnets such as "10.0.0.0/8", "loopback", a number of hops, or true.',
      { cause },
    );
  }
}

export function clientIpOf(
  remoteAddress: string | undefined,
  forwardedFor: unknown,
  trust: Trust | undefined,
): string | undefined {
  let address = remoteAddress;
  if (trust && typeof forwardedFor === 'string') {
    const socket = { remoteAddress };
    const request = { headers: { 'x-forwarded-for': forwardedFor }, socket, connection: socket };
    // Some proxies add a port. Anything else that is no address was made up by the client.
    const claimed = (
      proxyAddress(request as unknown as IncomingMessage, trust) as string | undefined
    )?.replace(/^(?:\[(.+)\]|([\d.]+))(?::\d+)?$/, '$1$2');
    if (claimed && isIP(claimed)) address = claimed;
  }
  return address?.startsWith('::ffff:') && address.includes('.') ? address.slice(7) : address;
}
