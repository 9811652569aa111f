import { CARRIER_RULES, type CarrierOptions } from '../propagation/carrier';
import { noteIdHeader } from '../propagation/received';
import { BOOLEAN, check, checkOptions, STRINGS, type Rule as OptionRule } from '../checks';
import { rules, type Rule } from './call';
import { hostMatcher } from './hosts';
import { hookNodeHttp } from './node-http';
import { hookUndici } from './undici';

/** The options of `propagate`. */
export interface PropagateOptions extends CarrierOptions {
  /** The only places that get the headers: hosts, `*.domain`, `host:port`, or origins. */
  to: readonly string[];
  /** Writes a `span` line for each call to those places. */
  spans?: boolean | undefined;
}

const HOSTS: OptionRule = [
  STRINGS[0],
  'an array of hosts or origins, such as ["billing.internal"]',
];

let unhooks: (() => void)[] = [];

/**
 * Adds the current context's IDs to outgoing `fetch`, undici and `node:http` calls, for the listed
 * hosts only. Returns a function that undoes it.
 *
 * @example
 * propagate({ to: ['billing.internal', '*.svc.cluster.local'] });
 */
export function propagate(options: PropagateOptions): () => void {
  checkOptions('propagate', options, { ...CARRIER_RULES, to: HOSTS, spans: BOOLEAN });
  check('option "to" of propagate', options.to, HOSTS);
  const matchers = options.to.map(hostMatcher);
  const rule: Rule = { ...options, matches: (url) => matchers.some((matches) => matches(url)) };
  noteIdHeader(options.idHeader);
  if (rules.size === 0) unhooks = [hookNodeHttp(), hookUndici()];
  rules.add(rule);
  return () => {
    if (rules.delete(rule) && rules.size === 0) for (const unhook of unhooks) unhook();
  };
}
