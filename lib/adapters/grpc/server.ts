import {
  Metadata,
  ServerInterceptingCall,
  status as Status,
  type ServerInterceptor,
  type StatusObject,
} from '@grpc/grpc-js';
import type { IncomingHttpHeaders } from 'node:http';
import { RequestSettings, type RequestHead, type RequestOptions } from '../../http/options';
import { RequestUnit, type Route } from '../../http/request-unit';
import { middlewareFrom } from '../../http/uncalled';
import { patch } from '../../patch';

/** The HTTP equivalent of each gRPC status, by its number, so one rule and one query serve both. */
const HTTP_STATUSES = [
  200, 499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401,
];

const NO_ANSWER = { status: undefined, isWhole: false };

/** Metadata that an earlier mount has made a unit for. */
const taken = new WeakSet<Metadata>();

function headOf(path: string, metadata: Metadata): RequestHead {
  const names = Object.keys(metadata.getMap()).filter((name) => !name.endsWith('-bin'));
  const headers: IncomingHttpHeaders = Object.fromEntries(
    names.map((name) => [name, metadata.get(name).join(', ')]),
  );
  return { method: 'POST', url: path, headers };
}

const routeOf = (path: string): Route => ({ pattern: path, params: () => undefined });

/** The call under all interceptors. grpc-js sends a status there when it fails a call itself. */
function innermost(call: object): object {
  const { nextCall } = call as { nextCall?: object };
  return nextCall ? innermost(nextCall) : call;
}

function endWith(request: RequestUnit, { code, details }: StatusObject, isHandlers: boolean): void {
  if (request.isOver) return;
  // The client gives up at its deadline too, and either may come first.
  if (code === Status.DEADLINE_EXCEEDED && !isHandlers) return request.end(NO_ANSWER);
  if (code !== Status.OK) request.recordError({ name: Status[code], message: details });
  request.end(
    { status: HTTP_STATUSES[code] ?? 500, isWhole: true, isCancelled: !isHandlers },
    { grpc_status: Status[code] },
  );
}

function interceptor(options: RequestOptions<RequestHead> = {}): ServerInterceptor {
  const settings = new RequestSettings(options);
  return ({ path }, call) => {
    let request: RequestUnit | undefined;
    let hasEchoed = false;
    let hasHandlerEnded = false;
    const within = (fn: () => void): void => (request ? request.enter(fn) : fn());
    const echo = (metadata: Metadata): Metadata => {
      if (!request || hasEchoed) return metadata;
      hasEchoed = true;
      // The handler may send the same object on every call.
      const copy = metadata.clone();
      copy.set(settings.idHeader, request.requestId);
      return copy;
    };
    const intercepted = new ServerInterceptingCall(call, {
      sendMetadata: (metadata, next) => next(echo(metadata)),
      sendStatus(status, next) {
        hasHandlerEnded = true;
        next(status);
      },
    });
    patch(innermost(call), 'sendStatus', (sendStatus, self, args) => {
      if (!request) return sendStatus.apply(self, args);
      const status = args[0] as StatusObject;
      const metadata = echo(status.metadata ?? new Metadata());
      const result = sendStatus.call(self, { ...status, metadata });
      endWith(request, status, hasHandlerEnded);
      return result;
    });
    // A responder's `start` has no way to run the handler's `cancelled` listeners in a context.
    const start = intercepted.start.bind(intercepted);
    const startWithin: typeof start = (listener) =>
      start({
        onReceiveMetadata(metadata) {
          if (!taken.has(metadata)) {
            taken.add(metadata);
            request = new RequestUnit(
              headOf(path, metadata),
              call.getPeer().replace(/:\d+$/, ''),
              settings,
              { isGrpc: true },
            );
            request.findRoute = routeOf.bind(undefined, path);
          }
          within(() => listener.onReceiveMetadata(metadata));
        },
        onReceiveMessage: (message) => within(() => listener.onReceiveMessage(message)),
        onReceiveHalfClose: () => within(() => listener.onReceiveHalfClose()),
        onCancel() {
          request?.end(NO_ANSWER);
          within(() => listener.onCancel());
        },
      });
    intercepted.start = startWithin;
    return intercepted;
  };
}

/**
 * A server interceptor that makes each call, unary or streaming, a unit of work.
 *
 * @example
 * new Server({ interceptors: [serverInterceptor()] });
 */
export function serverInterceptor(options?: RequestOptions<RequestHead>): ServerInterceptor;
export function serverInterceptor(...args: unknown[]): unknown {
  return middlewareFrom(interceptor, args, 'interceptors: [serverInterceptor()]', 'path');
}
