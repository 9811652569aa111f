import type { Description } from './tracer';

// OpenTelemetry's names for the spans of requests and calls. Only lines are masked, so a span gets
// no path, no query and no error's text.

const METHODS = 'GET HEAD POST PUT PATCH DELETE OPTIONS CONNECT TRACE QUERY'.split(' ');

/** How a request or a call ended. */
export interface Result {
  readonly status: number | undefined;
  /** It is given only if the error made the request or call fail. */
  readonly thrown: { readonly error: unknown } | undefined;
}

/** An error's code, such as `ECONNREFUSED`, or else the name of its class. */
function typeOf(error: unknown): string {
  try {
    const { code, constructor } = error as Error & { code?: unknown };
    if (typeof code === 'string' && /^(E|UND_)[A-Z_]+$/.test(code)) return code;
    return error instanceof Error ? constructor.name : '_OTHER';
  } catch {
    return '_OTHER';
  }
}

function errorTypeOf(result: Result | undefined, firstFailure: number): string | undefined {
  if (result?.status !== undefined && result.status >= firstFailure) return String(result.status);
  return result?.thrown && typeOf(result.thrown.error);
}

/** A client can make up any method, and the number of names must stay small. */
function httpSpan(method: string, route: string | undefined, attributes: object): Description {
  const isKnown = METHODS.includes(method);
  const name = isKnown ? method : 'HTTP';
  return {
    name: route ? `${name} ${route}` : name,
    attributes: { 'http.request.method': isKnown ? method : '_OTHER', ...attributes },
  };
}

/** A request that we serve. A 4xx is the client's failure, and not this span's. */
export function httpServerSpan(method: string, route?: string, result?: Result): Description {
  return httpSpan(method, route, {
    'http.route': route,
    'http.response.status_code': result?.status,
    'error.type': errorTypeOf(result, 500),
  });
}

/** A call that we make. It has failed with a 4xx too. */
export function httpClientSpan(method: string, url: URL, result?: Result): Description {
  return httpSpan(method, undefined, {
    'server.address': url.hostname.replace(/^\[|\]$/g, ''),
    'server.port': Number(url.port || (url.protocol === 'https:' ? 443 : 80)),
    'http.response.status_code': result?.status,
    'error.type': errorTypeOf(result, 400),
  });
}

/** A gRPC call that we serve, at a path such as `/shop.Orders/Get`, with a status such as `OK`. */
export function grpcServerSpan(path: string, status?: string, hasFailed = false): Description {
  const name = path.slice(1);
  return {
    name,
    attributes: {
      'rpc.system.name': 'grpc',
      'rpc.method': name,
      'rpc.response.status_code': status,
      'error.type': hasFailed ? status : undefined,
    },
  };
}
