import type {
  Http2ServerRequest,
  Http2ServerResponse,
  OutgoingHttpHeaders,
  ServerHttp2Stream,
} from 'node:http2';
import { setImmediate } from 'node:timers';
import type { Method } from '../patch';
import { DESTROY, EMIT, Exchange, WRITES } from './exchange';
import { Hook } from './hook';
import type { RequestHead, RequestSettings } from './options';

/** The answer has the request's ID. `at` is the place of the headers among the arguments. */
const respondHook = (
  name: 'respond' | 'respondWithFile' | 'respondWithFD',
  at: number,
): Hook<Http2Exchange> =>
  new Hook(name, (exchange, respond, self, args) => exchange.respond(respond, self, args, at));

const ON_STREAM = [
  EMIT,
  ...WRITES,
  DESTROY,
  respondHook('respond', 0),
  respondHook('respondWithFile', 1),
  respondHook('respondWithFD', 1),
];

/** Watches a stream in HTTP/2. The compatibility API's request and response work through it. */
export class Http2Exchange extends Exchange {
  private res: Http2ServerResponse | undefined = undefined;
  private hasUnsent = false;

  constructor(
    private readonly stream: ServerHttp2Stream,
    head: RequestHead,
    defaults: RequestSettings,
  ) {
    super(head, stream.session?.socket?.remoteAddress, defaults);
    this.watch(stream, ON_STREAM);
    if (stream.destroyed) setImmediate(() => this.end(this.isWhole));
  }

  get isClientGone(): boolean {
    const { destroyed, closed, session } = this.stream;
    return destroyed || closed || session?.destroyed !== false;
  }

  private get isWhole(): boolean {
    const { headersSent, aborted, rstCode } = this.stream;
    return headersSent && !aborted && !rstCode && !this.hasUnsent;
  }

  override noteDestroy(error: unknown): void {
    // A client may close a stream with no error code, in the middle of the answer.
    if (!this.stream.destroyed) this.hasUnsent = this.stream.writableLength > 0;
    super.noteDestroy(error);
  }

  /** Also watches the compatibility API's request and response for this stream. */
  watchPair(req: Http2ServerRequest, res: Http2ServerResponse | undefined): this {
    this.res = res;
    this.watch(req, [EMIT]);
    if (res) this.watch(res, [EMIT]);
    if (this.unit) this.echoId();
    return this;
  }

  respond(respond: Method, self: object, args: unknown[], at: number): unknown {
    const { request, stream } = this;
    args[at] = withHeader(args[at], request.settings.idHeader, request.requestId);
    const result = respond.apply(self, args);
    if (stream.headersSent) request.noteHead(this.intendedStatus());
    return result;
  }

  protected observe(emitter: object, event: string, value: unknown): boolean | undefined {
    if (emitter !== this.stream) return undefined;
    if (event === 'data') this.noteRead(this.stream, value);
    // `respondWithFile` sends a body with no call of `write`.
    if (event === 'close' && this.responseBytes === 0 && this.isWhole)
      this.responseBytes = Number(this.answerHeader('content-length')) || 0;
    return event === 'close' ? this.isWhole : undefined;
  }

  protected intendedStatus(): number {
    return Number(this.answerHeader(':status') ?? 200);
  }

  protected sentStatus(): number | undefined {
    return this.stream.headersSent ? this.intendedStatus() : undefined;
  }

  protected answerHeader(name: string): unknown {
    const headers: OutgoingHttpHeaders = this.stream.sentHeaders ?? {};
    return (
      headers[name] ?? Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1]
    );
  }

  /** The hook on `respond` sends the ID. This lets the application read it from its response. */
  protected echoId(): void {
    const { res, request } = this;
    const { idHeader } = request.settings;
    if (res && !res.headersSent && !res.hasHeader(idHeader))
      res.setHeader(idHeader, request.requestId);
  }

  protected removeId(idHeader: string, requestId: string): void {
    const { res } = this;
    if (res && !res.headersSent && res.getHeader(idHeader) === requestId)
      res.removeHeader(idHeader);
  }
}

/** A copy of the headers given to `respond`, with one more unless they have that name already. */
function withHeader(given: unknown, name: string, value: string): unknown {
  if (given !== undefined && (typeof given !== 'object' || given === null)) return given;
  const isList = Array.isArray(given);
  const names = isList ? given.filter((_each, at) => at % 2 === 0) : Object.keys(given ?? {});
  if (names.some((each) => String(each).toLowerCase() === name)) return given;
  if (!isList) return { ...given, [name]: value };
  // A list may have a symbol that names its sensitive headers.
  const list = Object.assign([], given) as unknown[];
  list.push(name, value);
  return list;
}
