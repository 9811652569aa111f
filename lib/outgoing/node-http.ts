import { errorMonitor } from 'node:events';
import { Agent, type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { isIPv6 } from 'node:net';
import { wrap } from '../context/store';
import { patch } from '../patch';
import { beginCall, type EndCall, type Outgoing } from './call';
import { destinationOf } from './hosts';

function describe(request: ClientRequest, { port, socketPath }: RequestOptions): Outgoing {
  const host = isIPv6(request.host) ? `[${request.host}]` : request.host;
  const origin = `${request.protocol}//${host}${port ? `:${port}` : ''}`;
  return {
    method: request.method,
    // With `Expect: 100-continue` or headers as an array, Node has written them by now.
    url: request.headersSent || socketPath ? undefined : destinationOf(origin, request.path),
    getHeader: (name) => request.getHeader(name)?.toString(),
    setHeader: (name, value) => request.setHeader(name, value),
  };
}

/**
 * Redirects and retries start from a request's events, which a shared socket may emit in another
 * request's context. Watching here also adds no `response` listener, which would change how Node
 * treats an answer that nobody reads.
 */
function watch(request: ClientRequest, end: EndCall | undefined): void {
  const inCallersContext = wrap((fn: () => unknown) => fn());
  let status: number | undefined;
  patch(request, 'emit', (emit, self, args) => {
    const [event, value] = args;
    if (end && (event === 'response' || event === 'upgrade')) {
      const response = value as IncomingMessage;
      status = response.statusCode;
      response.once('end', () => end(status));
      response.once(errorMonitor, (error) => end(status, { error }));
    } else if (event === 'error') end?.(status, { error: value });
    // The response's own error, if it was cut off, comes just after.
    else if (end && event === 'close') setImmediate(end, status);
    return inCallersContext(() => emit.apply(self, args));
  });
}

/** Hooks `node:http` and `node:https`, whose requests all pass an agent as they are made. */
export function hookNodeHttp(): () => void {
  return patch(Agent.prototype, 'addRequest', (addRequest, agent, args) => {
    const [request, options] = args as [ClientRequest, RequestOptions];
    const end = beginCall(() => describe(request, options));
    watch(request, end);
    return addRequest.apply(agent, args);
  });
}
