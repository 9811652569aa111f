import { InterceptingCall, type Interceptor } from '@grpc/grpc-js';
import { wrap } from '../../context/store';
import type { RequestOptions } from '../../http/options';
import { middlewareFrom } from '../../http/uncalled';
import { addHeaders } from '../../outgoing/call';
import { joined } from '../../outgoing/headers';
import { noteIdHeader } from '../../propagation/received';
import { CARRIER_RULES, type CarrierOptions } from '../../propagation/carrier';
import { checkOptions } from '../../checks';

export { serverInterceptor } from './server';
export type { RequestOptions };

function interceptor(options: CarrierOptions = {}): Interceptor {
  checkOptions('clientInterceptor', options, CARRIER_RULES);
  noteIdHeader(options.idHeader);
  return (callOptions, nextCall) => {
    // One connection serves many requests, and calls back in the context of the first.
    const resume = wrap((fn: () => void) => fn());
    return new InterceptingCall(nextCall(callOptions), {
      start(given, _listener, start) {
        // The caller may use the same object for its next call.
        const metadata = given.clone();
        const headers = {
          getHeader: (name: string) => joined(metadata.get(name)),
          setHeader: (name: string, value: string) => metadata.set(name, value),
          removeHeader: (name: string) => metadata.remove(name),
        };
        resume(() => addHeaders(headers, options));
        start(metadata, {
          onReceiveMetadata: (received, next) => resume(() => next(received)),
          onReceiveMessage: (message, next) => resume(() => next(message)),
          onReceiveStatus: (status, next) => resume(() => next(status)),
        });
      },
    });
  };
}

/**
 * A client interceptor that sends the current context's IDs as metadata, and keeps that context
 * in the call's callback and listeners.
 *
 * @example
 * new BillingClient(address, credentials, { interceptors: [clientInterceptor()] });
 */
export function clientInterceptor(options?: CarrierOptions): Interceptor;
export function clientInterceptor(...args: unknown[]): unknown {
  return middlewareFrom(
    interceptor,
    args,
    'interceptors: [clientInterceptor()]',
    'method_definition',
  );
}
