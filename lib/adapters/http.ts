import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { openRequest } from '../http/node-request';
import { RequestSettings, type RequestOptions } from '../http/options';
import { watchServers } from '../http/servers';
import { check, FUNCTION } from '../checks';
import { wrapFunction } from '../patch';
import type { Uninferred } from '../values/inference';
import { isThenable } from '../values/kinds';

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
  options: RequestOptions<Uninferred<Req>> = {},
): (req: Req, res: Res, ...rest: Rest) => void {
  check('the first argument of requestContext', handler, [
    FUNCTION[0],
    'a function, as in createServer(requestContext(handler, options))',
  ]);
  const settings = new RequestSettings(options);
  return wrapFunction(handler, (handle, self, args) => {
    const [req, target] = args as [IncomingMessage, ServerResponse | Duplex];
    const request = openRequest(req, 'setHeader' in target ? target : undefined, settings);
    const fail = (error: unknown): void => {
      request.recordError(error);
      answerFailure(target);
    };
    return request.enter(() => {
      try {
        const result = handle.apply(self, args);
        return isThenable(result) ? result.then(undefined, fail) : result;
      } catch (error) {
        return fail(error);
      }
    });
  });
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
