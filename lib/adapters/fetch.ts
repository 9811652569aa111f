import { check, FUNCTION } from '../checks';
import { RequestSettings, type RequestOptions } from '../http/options';
import { WebExchange } from '../http/web-exchange';
import { wrapFunction } from '../patch';
import type { Uninferred } from '../values/inference';

export type { RequestOptions };

/**
 * Makes each request to a fetch handler a unit of work, on Node, Bun or Deno. The summary comes when
 * the response's body has ended or was cancelled. A throw is logged and thrown on.
 *
 * @example
 * Deno.serve(requestContext((request) => new Response('ok')));
 */
export function requestContext<
  Req extends Request = Request,
  Rest extends unknown[] = [],
  Res extends Response | undefined = Response,
>(
  handler: (request: Req, ...rest: Rest) => Res | PromiseLike<Res>,
  options: RequestOptions<Uninferred<Req>> = {},
): (request: Req, ...rest: Rest) => Promise<Res | Response> {
  check('the first argument of requestContext', handler, [
    FUNCTION[0],
    'a function, as in Deno.serve(requestContext(handler, options))',
  ]);
  const settings = new RequestSettings(options);
  const serve = async (_handler: unknown, self: unknown, args: unknown[]): Promise<unknown> => {
    const [request, environment] = args as [Request, unknown];
    const exchange = new WebExchange(request, environment, settings, request);
    try {
      const call = (): unknown => Reflect.apply(handler, self, args);
      return await exchange.answer(await exchange.request.enter(call));
    } catch (error) {
      exchange.fail(error);
      throw error;
    }
  };
  return wrapFunction(handler, serve) as (request: Req, ...rest: Rest) => Promise<Res | Response>;
}
