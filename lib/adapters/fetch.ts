import { check, FUNCTION } from '../checks';
import { RequestSettings, type RequestOptions } from '../http/options';
import { WebExchange } from '../http/web-exchange';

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
  options: RequestOptions<NoInfer<Req>> = {},
): (request: Req, ...rest: Rest) => Promise<Res | Response> {
  check('the first argument of requestContext', handler, FUNCTION);
  const settings = new RequestSettings(options);
  return async function (this: unknown, request, ...rest) {
    const exchange = new WebExchange(request, rest[0], settings, request);
    try {
      const response = await exchange.access.enter(() => handler.call(this, request, ...rest));
      return await exchange.answer(response);
    } catch (error) {
      exchange.fail(error);
      throw error;
    }
  };
}
