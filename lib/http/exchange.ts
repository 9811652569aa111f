import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex, Readable } from 'node:stream';
import { wrapEmitter } from '../context/emitter';
import { Access, currentAccess } from './access';
import { BodyPreview, bytesOf, sizeOf } from './body-preview';
import { Connection } from './connection';
import type { RequestSettings } from './options';
import { watchNodeBody } from './streamed-body';
import { watchHandshake } from './upgrade';
import { withGroupedHeaders } from './write-head';

const EXCHANGE = Symbol.for('winston-scope.exchange');

type Request = IncomingMessage & { [EXCHANGE]?: Exchange; upgrade?: boolean };
type Method = (...args: unknown[]) => never;

/**
 * Watches one of Node's requests and its response, in HTTP/1 or HTTP/2, and ends its access
 * exactly once. The request refers to it, and the context does not.
 */
export class Exchange {
  access!: Access;
  /** Whether it was opened for any server, and waits for an adapter that knows better. */
  private isProvisional = false;
  private readonly connection: Connection;
  private preview: BodyPreview | undefined = undefined;
  private answerPreview: BodyPreview | undefined = undefined;
  private requestBytes = 0;
  /** Whether an error came while the client was there. If the answer is cut off, that is why. */
  private hasThrown = false;
  private hasBodyFailed = false;

  /** `res` is missing for an upgrade, which has only the socket. */
  private constructor(
    private readonly req: Request,
    private readonly res: ServerResponse | undefined,
    private settings: RequestSettings,
    subject?: object,
  ) {
    this.connection = new Connection(req, res);
    this.open(subject);
    this.adopt(req);
    if (res) this.watchResponse(res);
    if (this.connection.isGone) setImmediate(() => this.end(true));
    else if (req.upgrade || !res) this.watchUpgrade(req.socket);
    else if (res.socket === null) this.watchPipelined(res, req.socket);
  }

  /** A request's exchange. However often an adapter is mounted, there is one. */
  static of(
    req: Request,
    res: ServerResponse | undefined,
    settings: RequestSettings,
    subject?: object,
  ): Exchange {
    return (
      req[EXCHANGE]?.claim(settings, subject) ??
      (req[EXCHANGE] = new Exchange(req, res, settings, subject))
    );
  }

  /** The same, for the first adapter that the request meets to take over. */
  static provisional(
    req: Request,
    res: ServerResponse | undefined,
    settings: RequestSettings,
  ): Exchange {
    if (req[EXCHANGE]) return req[EXCHANGE];
    const exchange = Exchange.of(req, res, settings);
    exchange.isProvisional = true;
    return exchange;
  }

  static find(req: Request): Exchange | undefined {
    return req[EXCHANGE];
  }

  /** Gives a provisional exchange an adapter's settings. */
  claim(settings: RequestSettings, subject?: object): this {
    const { res, access: previous } = this;
    if (!this.isProvisional || previous.isOver) return this;
    this.isProvisional = false;
    const isOpen = res && !res.headersSent;
    if (isOpen && res.getHeader(this.settings.idHeader) === previous.requestId)
      res.removeHeader(this.settings.idHeader);
    this.settings = settings;
    this.open(subject, previous);
    if (res) this.echoId(res);
    return this;
  }

  recordError(error: unknown): void {
    // A throw that comes once the client has gone is an effect of the abort, not a failure.
    this.hasThrown ||= !this.connection.isGone;
    this.access.recordError(error);
  }

  passError(error: unknown): void {
    if (!this.connection.isGone) this.hasThrown = error !== undefined;
    this.access.passError(error);
  }

  watchBody(body: Readable): void {
    if (this.res) watchNodeBody(body, this.res, this);
  }

  /** Before a status is sent, the application may still answer well, as with a 404 for a file. */
  recordBodyError(error: unknown): void {
    if (this.connection.isGone || this.res?.writableEnded) return;
    this.hasBodyFailed ||= this.connection.sentStatus !== undefined;
    if (this.hasBodyFailed) this.recordError(error);
    else this.passError(error);
  }

  private open(subject: object | undefined, previous?: Access): void {
    const { req, settings } = this;
    const outer = currentAccess();
    // The invocation writes the summary.
    if (outer?.isReplayedAs(req)) {
      this.access = outer;
      return;
    }
    this.access = new Access(req, req.socket?.remoteAddress, settings, { subject, previous });
    this.access.exchange = this;
    if (this.requestBytes === 0)
      this.preview = BodyPreview.ofRequest(req.headers, settings.previewBytes);
  }

  /** Makes an emitter's listeners run in the request's context, whoever makes it emit. */
  private adopt(emitter: EventEmitter): void {
    const emit = emitter.emit as Method;
    wrapEmitter(emitter, () => this.access.scope);
    const emitWithin = (...args: unknown[]): boolean => {
      const event = args[0] as string;
      const res = emitter === this.res ? this.res : undefined;
      if (event === 'data' && emitter === this.req) this.noteRead(args[1]);
      else if (event === 'pipe' && res) this.watchBody(args[1] as Readable);
      // Decided before the listeners, which may close the socket; written after, so they can bind.
      const isEnd = res && (event === 'finish' || event === 'close') && !this.access.isOver;
      const isCut = isEnd ? this.connection.isCutAt(event, res) : undefined;
      try {
        const isHeard = emitter.listenerCount(event) > 0;
        return isHeard ? this.callWithin(emit, emitter, args) : emit.apply(emitter, args);
      } finally {
        if (isCut !== undefined) this.end(isCut);
      }
    };
    emitter.emit = emitWithin;
  }

  /** It is apart, so that an event with no listener makes no closure. */
  private callWithin(method: Method, self: object, args: unknown[]): boolean {
    return this.access.enter(() => method.apply(self, args));
  }

  private noteRead(chunk: unknown): void {
    const encoding = this.req.readableEncoding ?? undefined;
    this.requestBytes += sizeOf(chunk, encoding);
    this.preview?.add(bytesOf(chunk, encoding));
  }

  private watchResponse(res: ServerResponse): void {
    this.adopt(res);
    this.echoId(res);
    let isInside = false;
    const watch =
      (original: Method) =>
      (...args: unknown[]): never => {
        // HTTP/2's `end` calls `write`.
        if (isInside || res.writableEnded || this.connection.isGone)
          return original.apply(res, args);
        this.echoId(res);
        const { sentStatus } = this.connection;
        const bytes = sizeOf(args[0], args[1]);
        // Noted first, because a test's stand-in for a response may finish within the call.
        this.connection.sentStatus ??= res.statusCode;
        // An error handler that answers well has recovered.
        if (sentStatus === undefined && res.statusCode < 400 && this.access.hasPassingError)
          this.passError(undefined);
        this.connection.responseBytes += bytes;
        if (sentStatus === undefined)
          this.answerPreview = BodyPreview.ofAnswer(
            res.statusCode,
            (name) => res.getHeader(name),
            this.settings.answerPreviewBytes,
          );
        if (bytes > 0) this.answerPreview?.add(bytesOf(args[0], args[1]));
        isInside = true;
        try {
          return original.apply(res, args);
        } catch (error) {
          this.connection.sentStatus = sentStatus;
          this.connection.responseBytes -= bytes;
          throw error;
        } finally {
          isInside = false;
        }
      };
    res.write = watch(res.write as Method);
    res.end = watch(res.end as Method);
    res.flushHeaders = watch(res.flushHeaders as Method);
    const destroy = res.destroy as Method;
    const noteAndDestroy: Method = (...args) => {
      if (args[0]) this.recordBodyError(args[0]);
      return destroy.apply(res, args);
    };
    res.destroy = noteAndDestroy;
    if (this.req.httpVersionMajor < 2) res.writeHead = withGroupedHeaders(res.writeHead as Method);
  }

  /** Also called before the first write, because Koa's error handler removes every header. */
  private echoId(res: ServerResponse): void {
    const { idHeader } = this.settings;
    if (!res.headersSent && !res.hasHeader(idHeader))
      res.setHeader(idHeader, this.access.requestId);
  }

  private watchUpgrade(socket: Duplex): void {
    watchHandshake(socket, (status) => (this.connection.sentStatus ??= status));
    this.adopt(socket);
    socket.once('close', () => this.end(this.connection.sentStatus === undefined));
  }

  /** A response that waits behind another gets no `close` when their connection is lost. */
  private watchPipelined(res: ServerResponse, socket: Duplex | undefined): void {
    const abort = (): void => {
      this.connection.sentStatus = undefined;
      this.end(true);
    };
    socket?.setMaxListeners(socket.getMaxListeners() && socket.getMaxListeners() + 1);
    socket?.once('close', abort);
    res.once('socket', () => socket?.removeListener('close', abort));
  }

  private end(isCut: boolean): void {
    if (this.access.isOver || this.access.exchange !== this) return;
    const { req } = this;
    const status = this.connection.sentStatus;
    const declared = isCut ? NaN : Number(req.headers['content-length']);
    const hasNoBody = req.method === 'HEAD' || status === 204 || status === 304;
    const facts = {
      request_bytes: Number.isNaN(declared) ? this.requestBytes : declared,
      response_bytes: hasNoBody ? 0 : this.connection.responseBytes,
    };
    Object.assign(facts, this.preview?.toFields(), this.answerPreview?.toFields());
    const hasBroken = this.hasBodyFailed || (isCut && this.hasThrown);
    this.access.end({ status, isCut, hasBroken, facts });
  }
}
