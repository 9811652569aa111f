import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { isIP } from 'node:net';
import { openTelemetry } from '../tracers/opentelemetry';
import { beginCall, isRedirect, type Call, type Outgoing } from './call';
import {
  DispatcherHooks,
  hasGlobalDispatcher,
  runningDispatch,
  type DispatchOptions,
} from './dispatchers';
import { headersInList, headersInText } from './headers';
import { destinationOf } from './hosts';

interface Request {
  origin: string | URL;
  path: string;
  method: string;
  /** Names and values in turn; one text in undici 5. */
  headers: unknown[] | string;
  /** The `Host` header, if one was given. */
  host?: string | null;
}

interface Message {
  request: Request;
  response?: { statusCode: number };
  error?: unknown;
}

const CREATE = 'undici:request:create';
const open = new WeakMap<Request, { call: Call; status?: number }>();

/**
 * The `dns` interceptor puts an address in the origin, and the name in `servername` and `Host`. The
 * `Host` alone may be any client's, and a redirect keeps `servername` but drops the `Host`.
 */
function namedOrigin(request: Request, { servername }: DispatchOptions): string | undefined {
  if (typeof servername !== 'string' || !request.host) return undefined;
  const { protocol, hostname, port } = new URL(request.origin);
  const isAddress = hostname.startsWith('[') || isIP(hostname) !== 0;
  return isAddress ? `${protocol}//${servername}${port && `:${port}`}` : undefined;
}

function describe(request: Request, options: DispatchOptions): Outgoing {
  const origins = [namedOrigin(request, options), new URL(request.origin).origin];
  return {
    method: request.method,
    urls: origins.map((origin) => (origin ? destinationOf(origin, request.path) : undefined)),
    headers:
      typeof request.headers === 'string'
        ? headersInText(request.headers, (text) => (request.headers = text))
        : headersInList(request.headers),
  };
}

function begin(request: Request, options: DispatchOptions): void {
  const call = beginCall(() => describe(request, options));
  if (call) open.set(request, { call });
}

// `create` comes once for each hop of a redirect, so the list of hosts holds for each.
const listeners: Record<string, (message: Message) => void> = {
  [CREATE]({ request }) {
    const options = runningDispatch();
    if (options) begin(request, options);
  },
  'undici:request:headers'({ request, response }) {
    const entry = open.get(request);
    if (entry) entry.status = response?.statusCode;
  },
  'undici:request:trailers'({ request }) {
    const entry = open.get(request);
    entry?.call.end(entry.status);
  },
  'undici:request:error'({ request, error }) {
    const entry = open.get(request);
    if (!entry) return;
    const { call, status } = entry;
    const isAborted = status !== undefined && (error as Error | undefined)?.name === 'AbortError';
    if (!isAborted) call.end(status, { error });
    // `fetch` itself may abort a redirect, whose body it does not need.
    else if (isRedirect(status)) call.end(status);
    else call.abort(status);
  },
};

type Listener = (message: unknown) => void;

/** Hooks global `fetch` and undici. */
export function hookUndici(): () => void {
  const entries = Object.entries(listeners) as [string, Listener][];
  for (const [name, listener] of entries) subscribe(name, listener);
  const hooks = new DispatcherHooks(() => {
    if (!openTelemetry()) return;
    // OpenTelemetry's listener adds its `traceparent` without looking, so ours must come after it.
    unsubscribe(CREATE, listeners[CREATE] as Listener);
    subscribe(CREATE, listeners[CREATE] as Listener);
  });
  // A `fetch` that was saved before we hooked it, or put back after a mock, loads undici unseen.
  let isFirstRequest = !hasGlobalDispatcher();
  const discover: Listener = (message) => {
    hooks.hookGlobal();
    // The first request since undici loaded has waited in no queue, so this is its caller's context.
    const isMissed = isFirstRequest && !runningDispatch();
    isFirstRequest = false;
    if (isMissed && !openTelemetry()) begin((message as Message).request, {});
  };
  subscribe(CREATE, discover);
  return () => {
    for (const [name, listener] of entries) unsubscribe(name, listener);
    unsubscribe(CREATE, discover);
    hooks.undo();
  };
}
