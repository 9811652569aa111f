import { Agent, ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import { Server, Socket } from 'node:net';
import { Stream } from 'node:stream';
import { classNameOf, tagOf } from '../values/kinds';

// Network objects reach headers, bodies and keys from many directions, so none is walked.

interface Shape {
  [name: string]: unknown;
}

/** A value of which only the start is logged. */
export class Excerpt {
  constructor(readonly value: unknown) {}
}

function reduceMessage(value: unknown): object | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (value instanceof ClientRequest) {
    // Only the header has the port.
    const port = /:\d+$/.exec(String(value.getHeader('host')))?.[0] ?? '';
    return { method: value.method, url: `${value.protocol}//${value.host}${port}${value.path}` };
  }
  const { method, url, originalUrl, status, statusCode } = value as Shape;
  // Users name classes `Request` too, so only a web class's own tag, or Node's stream, counts.
  const kind = value instanceof Stream ? classNameOf(value) : tagOf(value);
  if (value instanceof IncomingMessage || kind === 'Http2ServerRequest' || kind === 'Request') {
    return method ? { method, url: originalUrl ?? url } : { status_code: statusCode };
  }
  if (value instanceof ServerResponse || kind === 'Http2ServerResponse') {
    return { status_code: statusCode };
  }
  return kind === 'Response' && 'bodyUsed' in value ? { status_code: status, url } : undefined;
}

/** A few safe facts about a request, response, socket or stream; `undefined` for anything else. */
export function reduceNetworkObject(value: object): unknown {
  const message = reduceMessage(value);
  if (message) return message;
  if (value instanceof Socket) {
    return { remote_address: value.remoteAddress, remote_port: value.remotePort };
  }
  if (value instanceof Stream || value instanceof Agent || value instanceof Server) {
    return `[${classNameOf(value)}]`;
  }
  // Fastify's and Hono's wrappers have `raw`, Koa's have `req`, and Hono's context has both.
  const { raw, req } = value as Shape;
  return reduceMessage(raw) ?? reduceMessage(req) ?? reduceMessage((req as Shape | null)?.raw);
}

/**
 * A few safe facts about an HTTP client's configuration or response, which hold the bodies.
 * axios's and got's are known anywhere. Inside an error, anything of that shape counts.
 */
export function reduceClientObject(
  value: object,
  isPlain: boolean,
  inError: boolean,
): object | undefined {
  if (isPlain ? !Object.hasOwn(value, 'headers') : !('headers' in value)) return undefined;
  const shape = value as Shape;
  const status = shape.status ?? shape.statusCode;
  if (typeof status === 'number' && (inError || ('config' in shape && 'request' in shape))) {
    // The answer to a call that failed says why.
    const body = inError && status >= 400 ? (shape.data ?? shape.body) : undefined;
    return { status_code: status, body: body ? new Excerpt(body) : undefined };
  }
  const isConfiguration = inError
    ? 'method' in shape || 'url' in shape
    : 'transformRequest' in shape || ('hooks' in shape && 'retry' in shape);
  return isConfiguration
    ? { method: shape.method, base_url: shape.baseURL, url: shape.url ?? shape.path }
    : undefined;
}
