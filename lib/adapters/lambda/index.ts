import { check, FUNCTION } from '../../checks';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { wrapFunction, type Around, type Method } from '../../patch';
import type { Uninferred } from '../../values/inference';
import { BufferedCall } from './buffered';
import { Invocation } from './invocation';
import { refusesToLoad, type LambdaContext } from './runtime';
import { SentStream } from './sent-stream';
import { isResponseStream, runStreamed } from './streamed';

export type { RequestOptions };

type Wrapped<Event, Rest extends unknown[], Result> = (
  event: Event,
  ...rest: Rest extends [] ? [context?: unknown] : Rest
) => Promise<Result>;

function contextOf(given: unknown): LambdaContext {
  return typeof given === 'object' && given !== null ? given : {};
}

/** Gives `wrapped` in place of `handler`, where two of the handler's properties must differ. */
function inPlaceOf(handler: Method, wrapped: Method): Method {
  // middy's `use` returns its handler, which would then be deployed without us.
  const keepWrapped: Around = (method, self, args) => {
    const result = method.apply(self, args);
    return result === handler ? proxy : result;
  };
  const proxy: Method = new Proxy(wrapped, {
    get(target, name, receiver): unknown {
      // A client with no callbacks refuses a handler that declares one. Ours gives it a callback.
      if (name === 'length' && refusesToLoad(target)) return 2;
      const value: unknown = Reflect.get(target, name, receiver);
      const isMethod =
        typeof value === 'function' && Object.getOwnPropertyDescriptor(target, name)?.writable;
      return isMethod ? wrapFunction(value, keepWrapped) : value;
    },
  });
  return proxy;
}

/**
 * Makes each invocation of a Lambda handler a unit of work: a request for an HTTP event, and a job
 * for any other. The handler finishes in any way that it could before, and transports are flushed
 * before Lambda gets the answer. The options' functions get the event.
 *
 * @example
 * export const handler = requestContext(async (event) => ({ statusCode: 200 }));
 */
export function requestContext<Event, Rest extends unknown[], Result>(
  handler: (event: Event, ...rest: Rest) => Result | PromiseLike<Result> | void,
  options: RequestOptions<Uninferred<Event>> = {},
): Wrapped<Event, Rest, Result> {
  check('the first argument of requestContext', handler, [
    FUNCTION[0],
    'a function, as in export const handler = requestContext(fn, options)',
  ]);
  const settings = new RequestSettings(options);
  const wrapped = wrapFunction(handler as Method, (original, self, args) => {
    const call = original.bind(self);
    const [event, second, third] = args;
    if (isResponseStream(second)) {
      const sent = new SentStream(second, settings.answerPreviewBytes);
      const invocation = new Invocation(event, contextOf(third), settings, sent);
      return runStreamed(invocation, second, () => call(...args));
    }
    const invocation = new Invocation(event, contextOf(second), settings);
    return new BufferedCall(invocation).run(call, args, handler.length >= 3);
  });
  return inPlaceOf(handler as Method, wrapped) as Wrapped<Event, Rest, Result>;
}
