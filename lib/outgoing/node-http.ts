import { Agent, type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { isIPv6 } from 'node:net';
import { wrap } from '../context/store';
import { patch } from '../patch';
import { beginCall, isRedirect, type Call, type Outgoing } from './call';
import { headersInText, type CallHeaders } from './headers';
import { destinationOf } from './hosts';
import { RequestHeaders } from './request-headers';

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

function describe(
  request: ClientRequest,
  { port, socketPath }: RequestOptions,
  unsent: RequestHeaders,
): Outgoing | undefined {
  const headers = request.headersSent ? headersInHead(request as Unsent) : unsent;
  if (!headers || socketPath) return undefined;
  const host = isIPv6(request.host) ? `[${request.host}]` : request.host;
  const origin = `${request.protocol}//${host}${port ? `:${port}` : ''}`;
  return { method: request.method, urls: [destinationOf(origin, request.path)], headers };
}

/** Ends `call` when the answer has arrived, whether or not anyone reads it, or is cut off. */
function watchResponse(response: IncomingMessage, call: Call): void {
  patch(response, 'push', (push, self, args) => {
    if (args[0] === null && response.complete) call.end(response.statusCode);
    return push.apply(self, args);
  });
  patch(response, 'emit', (emit, self, args) => {
    const [event] = args;
    // Node emits no `error` on a response that has no listener for it, but always a `close`.
    if (event === 'end' || event === 'error' || event === 'close') {
      const { statusCode, complete } = response;
      const error = event === 'error' ? args[1] : response.errored;
      if (error) call.end(statusCode, { error });
      else if (complete || event === 'end' || isRedirect(statusCode)) call.end(statusCode);
      else call.abort(statusCode);
    }
    return emit.apply(self, args);
  });
}

/**
 * Redirects and retries start from a request's events, which a shared socket may emit in another
 * request's context. Watching here also adds no `response` listener, which would change how Node
 * treats an answer that nobody reads.
 */
function watchRequest(
  request: ClientRequest,
  call: Call | undefined,
  headers: RequestHeaders,
): void {
  const inCallersContext = wrap((fn: () => unknown) => fn());
  let status: number | undefined;
  patch(request, 'emit', (emit, self, args) => {
    const [event, value] = args;
    if (call && (event === 'response' || event === 'upgrade')) {
      status = (value as IncomingMessage).statusCode;
      watchResponse(value as IncomingMessage, call);
      if (isRedirect(status)) headers.hideChanges();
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
    const headers = new RequestHeaders(request);
    const call = beginCall(() => describe(request, options, headers));
    if (call && !request.headersSent) reviewBeforeHead(request, call);
    watchRequest(request, call, headers);
    return addRequest.apply(agent, args);
  });
}
