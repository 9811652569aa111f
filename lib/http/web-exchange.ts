import type { IncomingMessage, ServerResponse } from 'node:http';
import { patch } from '../patch';
import { isObject } from '../values/kinds';
import { isRedirect, statusOfThrown } from '../work/thrown-answer';
import { BodyPreview } from './body-preview';
import { openRequest } from './node-request';
import type { RequestHead, RequestSettings } from './options';
import { isEventStream } from './outcome';
import { currentRequest, RequestUnit, type Answer } from './request-unit';
import { watchWebBody } from './streamed-body';
import { relayBody, wholeBodyOnBun } from './web-body';

/** What a server passes to a fetch handler after the request. */
interface Environment {
  /** Hono's Node server. */
  readonly incoming?: IncomingMessage & { upgrade?: boolean };
  readonly outgoing?: ServerResponse;
  /** Deno. */
  readonly remoteAddr?: { readonly hostname?: string };
  /** Bun. */
  requestIP?(request: Request): { readonly address: string } | null;
}

function headOf({ method, url, headers }: Request): RequestHead {
  const { pathname, search } = new URL(url);
  return { method, url: pathname + search, headers: Object.fromEntries(headers) };
}

/** Hono's Node server keeps a body as it was given, until `body` is read and makes it slower. */
function bodyOf(response: Response): unknown {
  const cache = Object.getOwnPropertySymbols(response).find(
    ({ description }) => description === 'cache',
  );
  const given: unknown = cache && Reflect.get(response, cache);
  return Array.isArray(given) ? given[1] : response.body;
}

/** Copies the start of a body. The application reads its own copy. */
async function readInto(preview: BodyPreview, request: Request): Promise<void> {
  const reader = (request.clone().body as ReadableStream<Uint8Array> | null)?.getReader();
  const { body } = request;
  if (!reader || !body) return;
  // Cancelling one copy waits until the other is cancelled too.
  const stop = (): void => void reader.cancel().catch(() => undefined);
  patch(body, 'cancel', (cancel, self, args) => {
    stop();
    return cancel.apply(self, args);
  });
  while (!preview.isCut) {
    const { done, value } = await reader.read();
    if (done) return;
    preview.add(value);
  }
  stop();
}

/** The unit that something outside the handler has opened for this request, if there is one. */
function outerRequest(
  request: Request,
  { incoming, outgoing }: Environment,
  settings: RequestSettings,
  subject: object | undefined,
): RequestUnit | undefined {
  // An upgrade has no response, only the socket.
  if (incoming && (outgoing || incoming.upgrade))
    return openRequest(incoming, outgoing, settings, { subject });
  const outer = currentRequest();
  if (!outer?.isSameAs(headOf(request))) return undefined;
  outer.claim(settings, { subject });
  return outer;
}

/** A response like `original`, with what a framework has added to it, but another body and headers. */
function copyOf(
  original: Response,
  body: ReadableStream | Uint8Array | null,
  headers: Headers,
): Response {
  const { status, statusText } = original;
  const copy = new Response(body, { status, statusText, headers });
  for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(original)))
    if (!(name in copy)) Object.defineProperty(copy, name, property);
  return copy;
}

/** Watches a web `Request` and its `Response`, unless something outside watches the answer. */
export class WebExchange {
  readonly request: RequestUnit;
  /** Whether the unit was opened here, and so is ended here. */
  private readonly isOwn: boolean;
  private preview: BodyPreview | undefined = undefined;
  private isAnswered = false;

  /** `subject` is what the options' functions are given, if not Node's request or the head. */
  constructor(
    request: Request,
    given: unknown,
    private readonly settings: RequestSettings,
    subject?: object,
  ) {
    const environment = (given ?? {}) as Environment;
    const outer = outerRequest(request, environment, settings, subject);
    this.isOwn = !outer;
    if (outer) {
      this.request = outer;
      return;
    }
    const address = environment.remoteAddr?.hostname ?? environment.requestIP?.(request)?.address;
    this.request = new RequestUnit(headOf(request), address, settings, { subject });
    this.watchRequest(request);
  }

  /** For a handler that threw. The server answers with a 500, unless an answer was thrown. */
  fail(error: unknown): void {
    const { request } = this;
    if (!isRedirect(error)) request.recordError(error);
    // A redirect is a failure only if nothing further up turns it into an answer.
    else if (!this.isOwn && !request.isOver) request.passError(error);
    if (this.isOwn) this.end({ status: statusOfThrown(error) ?? 500, isWhole: true });
  }

  /** Gives the response to send in place of the handler's. */
  async answer<R>(given: R): Promise<R | Response> {
    const { request } = this;
    const response = given as Response | undefined;
    if (!this.isOwn || request.isOver) {
      // Reading `headers` would change what Hono's Node server sends.
      if (isObject(response)) watchWebBody(bodyOf(response), request);
      return given;
    }
    const isResponse = typeof response?.headers?.has === 'function';
    this.isAnswered = true;
    // An upgrade's response must stay the same object, and Bun's handler gives none for it.
    // Anything else that cannot be sent is the server's to refuse.
    if (!isResponse || response.status < 200 || response.bodyUsed) {
      this.end({ status: 'upgrade' in request.head.headers ? 101 : 500, isWhole: true });
      return given;
    }
    return this.relay(response);
  }

  private async relay(response: Response): Promise<Response> {
    const { request } = this;
    const { status } = response;
    const { idHeader, answerPreviewBytes } = this.settings;
    const isHead = request.head.method === 'HEAD';
    const headers = new Headers(response.headers);
    if (!headers.has(idHeader)) headers.set(idHeader, request.requestId);
    request.noteHead(status);
    const preview = BodyPreview.ofAnswer(status, (name) => headers.get(name), answerPreviewBytes);
    let bytes = 0;
    const end = (isWhole: boolean): void =>
      this.end(
        { status, isWhole, isEventStream: isEventStream(headers.get('content-type')) },
        { response_bytes: bytes, ...preview?.toFields() },
      );

    const whole = await wholeBodyOnBun(response);
    if (whole) {
      if (preview)
        preview.add(Buffer.from(await whole.slice(0, answerPreviewBytes + 1).arrayBuffer()));
      bytes = isHead ? 0 : whole.size;
      response.headers.set(idHeader, headers.get(idHeader) as string);
      end(true);
      return response;
    }
    if (!response.body || isHead) {
      end(true);
      return copyOf(response, response.body, headers);
    }
    const body = await relayBody(response.body, {
      within: (fn) => request.proceed(fn),
      onChunk(chunk) {
        bytes += chunk.byteLength;
        preview?.add(chunk);
      },
      onEnd: end,
      onError(error) {
        request.recordError(error);
        end(false);
      },
    });
    return copyOf(response, body, headers);
  }

  private watchRequest(request: Request): void {
    const { headers } = this.request.head;
    // Deno aborts a request as it upgrades it.
    if ('upgrade' in headers) return;
    const leave = (): void => {
      // Once there is an answer, a server cancels its body when the client leaves.
      if (!this.isAnswered) this.end({ status: undefined, isWhole: false });
    };
    if (request.signal.aborted) queueMicrotask(leave);
    else request.signal.addEventListener('abort', leave);
    this.preview = BodyPreview.ofRequest(headers, this.settings.previewBytes);
    // An upload that fails is the application's to report.
    if (this.preview) readInto(this.preview, request).catch(() => undefined);
  }

  private end(answer: Answer, fields?: object): void {
    const { headers, method = '' } = this.request.head;
    const declared = parseInt(
      headers['content-length'] ?? (/^(GET|HEAD)$/.test(method) ? '0' : ''),
    );
    const request_bytes = Number.isNaN(declared) ? undefined : declared;
    this.request.end(answer, { request_bytes, ...fields, ...this.preview?.toFields() });
  }
}
