import type { IncomingMessage, ServerResponse } from 'node:http';
import { Access, currentAccess } from './access';
import { BodyPreview } from './body-preview';
import { Exchange } from './exchange';
import type { RequestHead, RequestSettings } from './options';
import { watchWebBody } from './streamed-body';
import { relayBody, wholeBodyOnBun } from './web-body';

/** What a server passes to a fetch handler after the request. */
interface Environment {
  /** Hono's Node server. */
  readonly incoming?: IncomingMessage;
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
  const cancel = body.cancel.bind(body);
  const cancelBoth: typeof cancel = (reason) => (stop(), cancel(reason));
  body.cancel = cancelBoth;
  while (!preview.isCut) {
    const { done, value } = await reader.read();
    if (done) return;
    preview.add(value);
  }
  stop();
}

/** A web `Request` as a unit of work. Where something outside watches the answer, that ends it. */
export class WebExchange {
  readonly access: Access;
  private readonly reading: Pick<Exchange, 'access' | 'recordError' | 'recordBodyError'>;
  private readonly isOwn: boolean;
  private preview: BodyPreview | undefined = undefined;
  private isAnswered = false;

  /** `subject` is what the options' functions are given, if not Node's request or the head. */
  constructor(
    private readonly request: Request,
    given: unknown,
    private readonly settings: RequestSettings,
    subject?: object,
  ) {
    const environment = (given ?? {}) as Environment;
    const { incoming, outgoing } = environment;
    let exchange = incoming && outgoing && Exchange.of(incoming, outgoing, settings, subject);
    let access = exchange?.access;
    this.isOwn = false;
    if (!access) {
      const head = headOf(request);
      const outer = currentAccess();
      if (outer?.isFor(head)) {
        exchange = outer.exchange?.claim(settings, subject);
        access = exchange?.access ?? outer;
      } else {
        const address =
          environment.remoteAddr?.hostname ?? environment.requestIP?.(request)?.address;
        access = new Access(head, address, settings, { subject });
        this.isOwn = true;
        this.watchRequest(head);
      }
    }
    this.access = access;
    const recordError = (error: unknown): void => this.access.recordError(error);
    this.reading = exchange ?? { access, recordError, recordBodyError: recordError };
  }

  recordError(error: unknown): void {
    this.reading.recordError(error);
  }

  /** For a handler that threw, which every server answers with a 500. */
  fail(error: unknown): void {
    this.recordError(error);
    if (this.isOwn) this.end(500, false);
  }

  /** Gives the response to send in place of the handler's. */
  async answer<R>(given: R): Promise<R | Response> {
    const response = given as Response | undefined;
    const isResponse = typeof response?.headers?.has === 'function';
    if (!this.isOwn || this.access.isOver) {
      if (isResponse) watchWebBody(bodyOf(response), this.reading);
      return given;
    }
    this.isAnswered = true;
    // An upgrade's response must stay the same object, and Bun's handler gives none for it.
    if (!isResponse || response.status < 200) {
      const isUpgrade = 'upgrade' in this.access.head.headers;
      this.end(isUpgrade ? 101 : 500, false);
      return given;
    }
    const { status, statusText } = response;
    const headers = new Headers(response.headers);
    const { idHeader, answerPreviewBytes } = this.settings;
    if (!headers.has(idHeader)) headers.set(idHeader, this.access.requestId);
    const preview = BodyPreview.ofAnswer(status, (name) => headers.get(name), answerPreviewBytes);
    let bytes = 0;
    const end = (isCut: boolean, hasBroken?: boolean): void =>
      this.end(status, isCut, hasBroken, { response_bytes: bytes, ...preview?.toFields() });
    const whole = await wholeBodyOnBun(response);
    if (whole) {
      if (preview)
        preview.add(Buffer.from(await whole.slice(0, answerPreviewBytes + 1).arrayBuffer()));
      bytes = this.access.head.method === 'HEAD' ? 0 : whole.size;
      response.headers.set(idHeader, headers.get(idHeader) as string);
      return (end(false), given);
    }
    let body: ReadableStream | Uint8Array | null = response.body;
    if (!body || this.access.head.method === 'HEAD') end(false);
    else
      body = await relayBody(body, {
        within: (fn) => this.access.proceed(fn),
        onChunk: (chunk) => ((bytes += chunk.byteLength), preview?.add(chunk)),
        onEnd: end,
        onError: (error) => (this.recordError(error), end(true, true)),
      });
    return new Response(body, { status, statusText, headers });
  }

  private watchRequest({ headers }: RequestHead): void {
    const { request } = this;
    // Once there is an answer, a server cancels its body when the client leaves.
    const leave = (): void => void (this.isAnswered || this.end(undefined, true));
    // Deno aborts a request as it upgrades it.
    if ('upgrade' in headers) return;
    if (request.signal.aborted) queueMicrotask(leave);
    else request.signal.addEventListener('abort', leave);
    this.preview = BodyPreview.ofRequest(headers, this.settings.previewBytes);
    // An upload that fails is the application's to report.
    if (this.preview) readInto(this.preview, request).catch(() => undefined);
  }

  private end(
    status: number | undefined,
    isCut: boolean,
    hasBroken?: boolean,
    more?: object,
  ): void {
    const { headers, method = '' } = this.access.head;
    const declared = parseInt(
      headers['content-length'] ?? (/^(GET|HEAD)$/.test(method) ? '0' : ''),
    );
    const request_bytes = Number.isNaN(declared) ? undefined : declared;
    const facts = { request_bytes, ...more, ...this.preview?.toFields() };
    this.access.end({ status, isCut, hasBroken, facts });
  }
}
