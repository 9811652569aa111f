import type { EventEmitter } from 'node:events';
import { Server as HttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { IncomingHttpHeaders, ServerHttp2Stream } from 'node:http2';
import { Server as HttpsServer } from 'node:https';
import { Server } from 'node:net';
import { patch, type Method } from '../patch';
import { processWide } from '../process-wide';
import { exchangeOf, type Exchange } from './exchange';
import { Http2Exchange } from './http2';
import { watchRequest } from './node-request';
import type { RequestSettings } from './options';
import type { Route } from './request-unit';

interface NextMeta {
  readonly match?: { definition?: { pathname?: string }; params?: unknown };
}

const REQUEST_EVENTS: unknown[] = ['request', 'checkContinue', 'checkExpectation', 'upgrade'];
const GRPC = /^application\/grpc($|[+;])/;
const NEXT_META = Symbol.for('NextInternalRequestMeta');

const shared = processWide('watched servers', () => ({
  /** The settings of each call that has not been undone. The last one counts. */
  settings: [] as RequestSettings[],
  undos: [] as (() => void)[],
}));

/** Next.js has no place for an adapter, and leaves its match on the request. */
function routeOfNext(req: object): Route | undefined {
  const match = (req as { [NEXT_META]?: NextMeta })[NEXT_META]?.match;
  const pattern = match?.definition?.pathname;
  return pattern ? { pattern, params: () => match.params } : undefined;
}

/** Starts to watch the HTTP/2 stream of a `stream` event, if the application listens for those. */
function watchStream(
  server: EventEmitter,
  [, stream, headers]: unknown[],
  settings: RequestSettings,
): Exchange | undefined {
  const given = stream as ServerHttp2Stream | undefined;
  // Node serves `request` listeners through a `stream` listener of its own.
  const nodesOwn = Math.min(server.listenerCount('request'), 1);
  if (typeof given?.respond !== 'function' || server.listenerCount('stream') <= nodesOwn)
    return undefined;
  const all = headers as IncomingHttpHeaders;
  // A gRPC call has its own status, which only its interceptor sees.
  if (GRPC.test(all['content-type'] ?? '')) return undefined;
  const head = { method: all[':method'], url: all[':path'], headers: all };
  return exchangeOf(given) ?? new Http2Exchange(given, head, settings);
}

/** If a server's event brings a request, starts to watch that request. */
function watchEvent(
  server: EventEmitter,
  args: unknown[],
  settings: RequestSettings,
): Exchange | undefined {
  const [event, req, res] = args as [unknown, IncomingMessage | undefined, ServerResponse];
  if (event === 'stream') return watchStream(server, args, settings);
  if (!REQUEST_EVENTS.includes(event) || !req?.httpVersion) return undefined;
  return watchRequest(req, event === 'upgrade' ? undefined : res, settings);
}

function emitInRequest(emit: Method, server: EventEmitter, args: unknown[]): unknown {
  const settings = shared.settings.at(-1) as RequestSettings;
  const request = watchEvent(server, args, settings)?.openProvisional(settings);
  if (!request) return emit.apply(server, args);
  request.findRoute ??= routeOfNext.bind(undefined, args[1] as object);
  try {
    return request.enter(() => emit.apply(server, args));
  } catch (error) {
    request.recordError(error);
    throw error;
  }
}

/** Makes each request to any server of the process a unit of work, until it is undone. */
export function watchServers(settings: RequestSettings): () => void {
  if (shared.settings.length === 0) {
    // A tracer that was loaded first has its own `emit` on these two, which skips that of `Server`.
    const traced = [HttpServer, HttpsServer].filter((each) =>
      Object.hasOwn(each.prototype, 'emit'),
    );
    shared.undos = [Server, ...traced].map((each) => patch(each.prototype, 'emit', emitInRequest));
  }
  shared.settings.push(settings);
  return () => {
    shared.settings = shared.settings.filter((each) => each !== settings);
    if (shared.settings.length === 0) for (const undo of shared.undos.splice(0)) undo();
  };
}

const watched = new WeakSet<EventEmitter>();

/**
 * Watches the requests of a framework's own server from their start. A request that the framework
 * answers before its adapter runs then has an ID and a summary too.
 */
export function watchEarlyAnswers(
  server: EventEmitter,
  settings: RequestSettings,
  guessRoute: Exchange['guessRoute'],
): void {
  if (watched.has(server)) return;
  watched.add(server);
  patch(server, 'emit', (emit, self, args) => {
    const exchange = args[0] === 'request' && watchEvent(server, args, settings);
    if (exchange) exchange.guessRoute = guessRoute;
    return emit.apply(self, args);
  });
}
