import {
  Metadata,
  ServerInterceptingCall,
  status as Status,
  type ServerInterceptor,
} from '@grpc/grpc-js';
import type { IncomingHttpHeaders } from 'node:http';
import { Access, type Route } from '../../http/access';
import { RequestSettings, type RequestHead, type RequestOptions } from '../../http/options';

/** The HTTP equivalent of each gRPC status, by its number, so one rule and one query serve both. */
const HTTP_STATUSES = [
  200, 499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401,
];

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

/**
 * A server interceptor that makes each call, unary or streaming, a unit of work.
 *
 * @example
 * new Server({ interceptors: [serverInterceptor()] });
 */
export function serverInterceptor(options: RequestOptions<RequestHead> = {}): ServerInterceptor {
  const settings = new RequestSettings(options);
  return ({ path }, call) => {
    let access: Access | undefined;
    let hasEchoed = false;
    const within = (fn: () => void): void => (access ? access.enter(fn) : fn());
    const echo = (metadata: Metadata): Metadata => {
      if (!access || hasEchoed) return metadata;
      hasEchoed = true;
      // The handler may send the same object on every call.
      const copy = metadata.clone();
      copy.set(settings.idHeader, access.requestId);
      return copy;
    };
    const intercepted = new ServerInterceptingCall(call, {
      sendMetadata: (metadata, next) => next(echo(metadata)),
      sendStatus(status, next) {
        const { code, details, metadata } = status;
        next({ ...status, metadata: echo(metadata ?? new Metadata()) });
        if (access?.isOver) return;
        if (code !== Status.OK) access?.recordError({ name: Status[code], message: details });
        access?.end({
          status: HTTP_STATUSES[code] ?? 500,
          isCut: false,
          facts: { grpc_status: Status[code] },
        });
      },
    });
    // A responder's `start` has no way to run the handler's `cancelled` listeners in a context.
    const start = intercepted.start.bind(intercepted);
    const startWithin: typeof start = (listener) =>
      start({
        onReceiveMetadata(metadata) {
          if (!taken.has(metadata)) {
            taken.add(metadata);
            access = new Access(
              headOf(path, metadata),
              call.getPeer().replace(/:\d+$/, ''),
              settings,
            );
            access.findRoute = routeOf.bind(undefined, path);
          }
          within(() => listener.onReceiveMetadata(metadata));
        },
        onReceiveMessage: (message) => within(() => listener.onReceiveMessage(message)),
        onReceiveHalfClose: () => within(() => listener.onReceiveHalfClose()),
        onCancel() {
          access?.end({ status: undefined, isCut: true });
          within(() => listener.onCancel());
        },
      });
    intercepted.start = startWithin;
    return intercepted;
  };
}
