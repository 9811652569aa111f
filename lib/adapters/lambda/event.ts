import { escape } from 'node:querystring';
import type { Route } from '../../http/request-unit';
import { BodyPreview } from '../../http/body-preview';
import type { RequestHead, RequestSettings } from '../../http/options';
import { isRecord } from '../../values/data';

/** What API Gateway's two versions, function URLs and load balancers send. */
interface HttpEvent extends Message {
  /** An authorizer's event has one of these, and its result is no response. */
  readonly methodArn?: string;
  readonly routeArn?: string;
  readonly multiValueQueryStringParameters?: Record<string, string[]> | null;
  readonly httpMethod?: string;
  readonly path?: string;
  readonly resource?: string;
  readonly queryStringParameters?: Record<string, string> | null;
  readonly rawPath?: string;
  readonly rawQueryString?: string;
  readonly routeKey?: string;
  readonly pathParameters?: unknown;
  readonly requestContext?: {
    readonly elb?: object;
    readonly http?: { readonly method?: string; readonly sourceIp?: string };
    readonly identity?: { readonly sourceIp?: string };
  };
}

/** An event, or a handler's result. */
interface Message {
  readonly headers?: unknown;
  readonly multiValueHeaders?: unknown;
  readonly body?: unknown;
  readonly isBase64Encoded?: boolean;
  readonly statusCode?: unknown;
}

/** What the HTTP client gets, from a handler's result or from its stream. */
export interface Answer {
  readonly status: number | undefined;
  /** The result or prelude that has the headers. */
  readonly head: unknown;
  /** The body, or enough of its start for a preview. */
  readonly body: Buffer;
  /** The size of the whole body, if that is known. */
  readonly bytes: number | undefined;
}

export function headersOf(message: unknown): Record<string, string> {
  const { headers, multiValueHeaders } = (message ?? {}) as Message;
  const given = [headers, multiValueHeaders].find(isRecord) ?? {};
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => [
      name.toLowerCase(),
      [value]
        .flat()
        .filter((each) => typeof each === 'string')
        .join(','),
    ]),
  );
}

function bodyOf(message: unknown): Buffer {
  const { body, isBase64Encoded } = (message ?? {}) as Message;
  return Buffer.from(typeof body === 'string' ? body : '', isBase64Encoded ? 'base64' : 'utf8');
}

function queryOf(event: HttpEvent): string {
  const given = event.multiValueQueryStringParameters ?? event.queryStringParameters ?? {};
  // A load balancer leaves them escaped.
  const escaped = event.requestContext?.elb ? String : escape;
  return Object.entries<string | string[]>(given)
    .flatMap(([name, all]) => [all].flat().map((value) => `${escaped(name)}=${escaped(value)}`))
    .join('&');
}

/** An event that is an HTTP request. */
export class HttpInvocation {
  private constructor(
    private readonly event: HttpEvent,
    readonly head: RequestHead,
  ) {}

  static of(given: unknown, headers: Record<string, string>): HttpInvocation | undefined {
    const event = (given ?? {}) as HttpEvent;
    const method = event.httpMethod ?? event.requestContext?.http?.method;
    const path = event.rawPath ?? event.path;
    if (typeof method !== 'string' || typeof path !== 'string') return undefined;
    if (event.methodArn ?? event.routeArn) return undefined;
    const query = event.rawQueryString ?? queryOf(event);
    return new HttpInvocation(event, { method, url: query ? `${path}?${query}` : path, headers });
  }

  get remoteAddress(): string | undefined {
    const { http, identity } = this.event.requestContext ?? {};
    return (http ?? identity)?.sourceIp;
  }

  get route(): Route | undefined {
    const { resource, routeKey, pathParameters } = this.event;
    const pattern = resource ?? routeKey?.split(' ')[1];
    return pattern ? { pattern, params: () => pathParameters ?? {} } : undefined;
  }

  /** Version 2 sends any result as a 200. Version 1 answers a result with no status with a 502. */
  answerOf(result: unknown): Answer {
    const statusCode = (result as Message | null)?.statusCode;
    const body = bodyOf(result);
    return {
      status: Number(statusCode) || (this.event.httpMethod ? 502 : 200),
      head: result,
      body,
      bytes: statusCode ? body.length : undefined,
    };
  }

  factsOf(answer: Answer | undefined, settings: RequestSettings): object {
    const request = bodyOf(this.event);
    const headers = headersOf(answer?.head);
    const ofRequest = BodyPreview.ofRequest(this.head.headers, settings.previewBytes);
    const ofAnswer = BodyPreview.ofAnswer(
      answer?.status ?? 0,
      (name) => headers[name],
      settings.answerPreviewBytes,
    );
    ofRequest?.add(request);
    if (answer) ofAnswer?.add(answer.body);
    return {
      request_bytes: request.length,
      response_bytes: answer?.bytes,
      ...ofRequest?.toFields(),
      ...ofAnswer?.toFields(),
    };
  }

  /** The result with the request ID's header, if it is a response and has none. */
  withId<R>(result: R, header: string, id: string): R {
    const { statusCode, headers, multiValueHeaders } = (result ?? {}) as Message;
    if (!statusCode || header in headersOf(result)) return result;
    // A copy would lose the method, and so would be sent as something else.
    if (typeof (result as { toJSON?: unknown }).toJSON === 'function') return result;
    // A load balancer reads only the kind that it sends.
    return this.event.multiValueHeaders && this.event.requestContext?.elb
      ? { ...result, multiValueHeaders: { ...(multiValueHeaders as object), [header]: [id] } }
      : { ...result, headers: { ...(headers as object), [header]: id } };
  }
}
