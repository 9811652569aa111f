import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { Exchange } from '../http/exchange';
import { RequestSettings, type RequestOptions } from '../http/options';
import { watchServers } from '../http/servers';
import { callHook } from '../faults';
import { check, FUNCTION } from '../checks';

export type { RequestOptions };

function answerFailure(res: ServerResponse | Duplex): void {
  if (res.writableEnded) return;
  // Half an answer must not look whole.
  if (!('setHeader' in res) || res.headersSent) return void res.destroy();
  for (const name of res.getHeaderNames()) res.removeHeader(name);
  res.statusCode = 500;
  res.setHeader('content-type', 'text/plain; charset=utf-8');
  res.end('Internal Server Error');
}

/**
 * Makes each request to a `node:http`, `https` or `http2` handler a unit of work. It also wraps an
 * `upgrade` listener. A handler that throws or rejects gets a 500, and the server lives on.
 *
 * @example
 * createServer(requestContext((req, res) => res.end('ok')));
 */
export function requestContext<
  Req = IncomingMessage,
  Res = ServerResponse,
  Rest extends unknown[] = [],
>(
  handler: (req: Req, res: Res, ...rest: Rest) => unknown,
  options: RequestOptions<NoInfer<Req>> = {},
): (req: Req, res: Res, ...rest: Rest) => void {
  check('the first argument of requestContext', handler, FUNCTION);
  const settings = new RequestSettings(options);
  return function (this: unknown, req, res, ...rest) {
    const target = res as ServerResponse | Duplex;
    const response = 'setHeader' in target ? target : undefined;
    const exchange = Exchange.of(req as IncomingMessage, response, settings);
    const fail = (error: unknown): void => {
      exchange.recordError(error);
      answerFailure(target);
    };
    exchange.access.enter(() => callHook(() => handler.call(this, req, res, ...rest), fail));
  };
}

/**
 * Makes each request to any `http`, `https` or `http2` server of the process a unit of work. An
 * adapter inside takes the unit over, under its own options. Returns a function that undoes it.
 *
 * @example
 * instrumentServers({ skip: ['/health'] });
 */
export function instrumentServers(options: RequestOptions = {}): () => void {
  return watchServers(new RequestSettings(options));
}
