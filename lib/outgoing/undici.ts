import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { openTelemetry } from '../tracers/opentelemetry';
import { beginCall, type EndCall, type Outgoing } from './call';
import { DispatcherHooks, isInCallersContext } from './dispatchers';
import { destinationOf } from './hosts';

interface Request {
  origin: string | URL;
  path: string;
  method: string;
  /** Names and values in turn; one text in the undici of early Node 20. */
  headers: unknown[] | string;
  addHeader(name: string, value: string): void;
}

interface Message {
  request: Request;
  response?: { statusCode: number };
  error?: unknown;
}

const CREATE = 'undici:request:create';
const open = new WeakMap<Request, { end: EndCall; status?: number }>();

function describe(request: Request): Outgoing {
  const { headers } = request;
  const list =
    typeof headers === 'string'
      ? headers.split('\r\n').flatMap((row) => row.split(/: (.*)/, 2))
      : headers;
  return {
    method: request.method,
    url: destinationOf(new URL(request.origin).origin, request.path),
    getHeader(name) {
      const at = list.findIndex(
        (item, index) => index % 2 === 0 && String(item).toLowerCase() === name,
      );
      return at === -1 ? undefined : String(list[at + 1]);
    },
    setHeader: (name, value) => request.addHeader(name, value),
  };
}

// `create` comes once for each hop of a redirect, so the list of hosts holds for each.
const listeners: Record<string, (message: Message) => void> = {
  [CREATE]({ request }) {
    const end = isInCallersContext() ? beginCall(() => describe(request)) : undefined;
    if (end) open.set(request, { end });
  },
  'undici:request:headers'({ request, response }) {
    const call = open.get(request);
    if (call) call.status = response?.statusCode;
  },
  'undici:request:trailers'({ request }) {
    const call = open.get(request);
    call?.end(call.status);
  },
  'undici:request:error'({ request, error }) {
    const call = open.get(request);
    // `fetch` aborts an answer whose body it does not need, such as a redirect's.
    const isDiscarded =
      call?.status !== undefined && (error as Error | undefined)?.name === 'AbortError';
    call?.end(call.status, isDiscarded ? undefined : { error });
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
  // A `fetch` that was saved before it was hooked sends its first request without IDs.
  const discover = (): void => hooks.hookGlobal();
  subscribe(CREATE, discover);
  return () => {
    for (const [name, listener] of entries) unsubscribe(name, listener);
    unsubscribe(CREATE, discover);
    hooks.undo();
  };
}
