import { currentScope } from '../context/store';
import { CARRIER_RULES, type Carrier, type CarrierOptions } from '../propagation/carrier';
import { checkOptions, oneOf } from '../checks';
import { carrierForCall } from '../work/calls';

/** The options of `inject`. */
export interface InjectOptions extends CarrierOptions {
  /** `env` gives environment variables, such as `TRACEPARENT`. Default `headers`. */
  as?: 'headers' | 'env' | undefined;
}

const RULES = { ...CARRIER_RULES, as: oneOf(['headers', 'env']) };

/**
 * A carrier of the current context's IDs, with a fresh parent ID each call. Outside any request
 * or job it is empty. `job(name, { from }, fn)` continues from it.
 *
 * @example
 * await queue.add('receipt', { order_id, carrier: inject() });
 */
export function inject(options: InjectOptions = {}): Carrier {
  checkOptions('inject', options, RULES);
  const carrier = carrierForCall(currentScope(), options);
  if (options.as !== 'env') return carrier;
  return Object.fromEntries(
    Object.entries(carrier).map(([name, value]) => [
      name.toUpperCase().replaceAll('-', '_'),
      value,
    ]),
  );
}
