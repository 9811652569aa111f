import { Agent, type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { isIPv6 } from 'node:net';
import { wrap } from '../context/store';
import { patch } from '../patch';
import { beginCall, type Call, type Outgoing } from './call';
import { headersInText, joined, type CallHeaders } from './headers';
import { destinationOf } from './hosts';

/** Where Node keeps a request's head until the request has a socket. */
interface Unsent {
  _header?: unknown;
  readonly outputData?: { data: unknown }[];
}

/** With `Expect: 100-continue` or headers as an array, Node turns the head into text at once. */
function headersInHead(request: Unsent): CallHeaders | undefined {
  const { _header: head, outputData } = request;
  if (typeof head !== 'string' || !Array.isArray(outputData)) return undefined;
  const [queued] = outputData;
  if (queued && queued.data !== head) return undefined;
  const firstRow = head.slice(0, head.indexOf('\r\n') + 2);
  return headersInText(head.slice(firstRow.length, -2), (rows) => {
    request._header = `${firstRow}${rows}\r\n`;
    if (queued) queued.data = request._header;
  });
}

function headersOf(request: ClientRequest): CallHeaders {
  return {
    getHeader: (name) => joined(request.getHeader(name)),
    setHeader: (name, value) => request.setHeader(name, value),
    removeHeader: (name) => request.removeHeader(name),
  };
}

function describe(request: ClientRequest, options: RequestOptions): Outgoing | undefined {
  const { port, socketPath } = options;
  const headers = request.headersSent ? headersInHead(request as Unsent) : headersOf(request);
  if (!headers || socketPath) return undefined;
  const host = isIPv6(request.host) ? `[${request.host}]` : request.host;
  const origin = `${request.protocol}//${host}${port ? `:${port}` : ''}`;
  return { method: request.method, urls: [destinationOf(origin, request.path)], headers };
}

/** Ends `call` when the answer has been read, or cut off. */
function watchResponse(response: IncomingMessage, call: Call): void {
  patch(response, 'emit', (emit, self, args) => {
    const [event] = args;
    // Node emits no `error` on a response that has no listener for it, but always a `close`.
    if (event === 'end' || event === 'error' || event === 'close') {
      const error = event === 'error' ? args[1] : response.errored;
      call.end(response.statusCode, error ? { error } : undefined);
    }
    return emit.apply(self, args);
  });
}

/**
 * Redirects and retries start from a request's events, which a shared socket may emit in another
 * request's context. Watching here also adds no `response` listener, which would change how Node
 * treats an answer that nobody reads.
 */
function watchRequest(request: ClientRequest, call: Call | undefined): void {
  const inCallersContext = wrap((fn: () => unknown) => fn());
  let status: number | undefined;
  patch(request, 'emit', (emit, self, args) => {
    const [event, value] = args;
    if (call && (event === 'response' || event === 'upgrade')) {
      status = (value as IncomingMessage).statusCode;
      watchResponse(value as IncomingMessage, call);
    } else if (event === 'error') call?.end(status, { error: value });
    // The response's own error, if it was cut off, comes just after.
    else if (call && event === 'close') setImmediate(() => call.end(status));
    return inCallersContext(() => emit.apply(self, args));
  });
}

/** The caller may set more headers until Node writes the head, as a proxy's `proxyReq` hook does. */
function reviewBeforeHead(request: ClientRequest, call: Call): void {
  const undo = patch(request, '_implicitHeader', (writeHead, self, args) => {
    undo();
    call.review();
    return writeHead.apply(self, args);
  });
}

/** Hooks `node:http` and `node:https`, whose requests all pass an agent as they are made. */
export function hookNodeHttp(): () => void {
  return patch(Agent.prototype, 'addRequest', (addRequest, agent, args) => {
    const [request, options] = args as [ClientRequest, RequestOptions];
    const call = beginCall(() => describe(request, options));
    if (call && !request.headersSent) reviewBeforeHead(request, call);
    watchRequest(request, call);
    return addRequest.apply(agent, args);
  });
}
