import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers';
import { isExiting } from '../exit';
import { inheritedMethod, patch, type Method } from '../patch';
import { isObject } from '../values/kinds';
import { DESTROY, EMIT, Exchange, WRITES } from './exchange';
import { watchHandshake } from './handshake';
import { Hook } from './hook';
import type { RequestSettings } from './options';

type Request = IncomingMessage & { upgrade?: boolean };

/** The summary has the status in the head that was sent, and the answer has the request's ID. */
const WRITE_HEAD = new Hook<Http1Exchange>('writeHead', (exchange, writeHead, self, args) =>
  exchange.writeHead(writeHead, self, args),
);

/** The summary has a status only if the head went out, which this does with no body. */
const FLUSH_HEADERS = new Hook<Http1Exchange>('flushHeaders', (exchange, flush, self, args) =>
  exchange.write(flush, self, args),
);

const ON_REQUEST = [EMIT];
const ON_RESPONSE = [EMIT, ...WRITES, WRITE_HEAD, FLUSH_HEADERS, DESTROY];

/** By connection, its pipelined requests that wait for their turn to answer. */
const waitingOn = new WeakMap<Socket, Set<Http1Exchange>>();

/** By TLS connection, the exchange whose answer was the last to be handed to it. */
const lastOn = new WeakMap<Socket, { exchange: Http1Exchange | undefined }>();

/** Watches a request and its response in HTTP/1. */
export class Http1Exchange extends Exchange {
  private readonly socket: Socket | undefined;
  /** The status in the head. Code may change `res.statusCode` after that is written. */
  private status: number | undefined = undefined;
  /** What the connection had sent before this answer. */
  private earlierBytes: number | undefined;
  /** Whether the system had all of the answer before the connection was closed. */
  private isAllSent = false;
  private hasEarlierHandshake = false;

  /** `res` is missing for an upgrade, which has only the socket. */
  constructor(
    private readonly req: Request,
    private readonly res: ServerResponse | undefined,
    defaults: RequestSettings,
  ) {
    // A test's stand-in for a request may have no socket.
    const socket = req.socket as Socket | undefined;
    super(req, socket?.remoteAddress, defaults);
    this.socket = socket;
    this.earlierBytes = socket?.bytesWritten;
    this.watch(req, ON_REQUEST);
    if (res) this.watch(res, ON_RESPONSE);
    if (res?.headersSent) {
      // The answer began before we came.
      this.status = res.statusCode;
      this.hasWritten = true;
      this.earlierBytes = undefined;
    }
    if (this.isClientGone || res?.closed) this.endSoon(res?.writableFinished === true);
    else if (socket && res?.socket === null && !req.upgrade) this.waitForTurn(socket);
    else if (socket && (!res || req.upgrade || req.headers.upgrade)) this.watchUpgrade(socket);
  }

  get isClientGone(): boolean {
    return this.socket?.destroyed === true || this.socket?.writable === false;
  }

  writeHead(writeHead: Method, self: object, args: unknown[]): unknown {
    const res = this.res as ServerResponse;
    // Koa's error handler removes every header, ours too.
    this.echoId();
    const isAsIfNoHeader = isObject(args.at(-1)) && this.hasOnlyOurHeader(writeHead);
    const result = isAsIfNoHeader
      ? this.writeHeadAsGiven(writeHead, self, args)
      : writeHead.apply(self, args);
    if (this.status === undefined && !this.isClientGone) this.noteHead(res.statusCode);
    return result;
  }

  override cutOff(): void {
    // Node gathers the writes of one tick, and holds a pipelined answer until its turn.
    const { _bytesDispatched: sent } = (this.socket ?? {}) as { _bytesDispatched?: number };
    const isHeldBack = isExiting() && sent !== undefined && sent === this.earlierBytes;
    if (isHeldBack || this.res?.socket === null) this.hasWritten = false;
    this.end(this.isAllSent);
  }

  protected observe(emitter: object, event: string, value: unknown): boolean | undefined {
    const { req, res } = this;
    if (event === 'data' && emitter === req) this.noteRead(req, value);
    else if (event === 'close' && emitter === this.socket)
      return this.hasEarlierHandshake || this.status !== undefined;
    else if (emitter !== res) return undefined;
    else if (event === 'socket') this.takeTurn();
    else if (event === 'prefinish') this.noteHandedOver();
    else if (event === 'finish')
      return this.isAllSent || !(this.socket?.destroyed || this.socket?.errored);
    else if (event === 'close') return this.isAllSent || this.needsNoEnd(res);
    return undefined;
  }

  protected intendedStatus(): number {
    return this.status ?? this.res?.statusCode ?? 200;
  }

  protected sentStatus(isWhole: boolean): number | undefined {
    if (this.hasEarlierHandshake) return 101;
    if (isWhole) return this.intendedStatus();
    // Node gathers the writes of one tick. If the socket is destroyed in that tick, none goes out.
    const { earlierBytes, socket } = this;
    const isUnsent = earlierBytes !== undefined && socket?.bytesWritten === earlierBytes;
    if (isUnsent) return undefined;
    if (this.hasWritten) return this.status;
    // Node answers by itself when a request takes too long to arrive.
    const { code } = (socket?.errored ?? {}) as { code?: unknown };
    return code === 'ERR_HTTP_REQUEST_TIMEOUT' ? 408 : undefined;
  }

  protected answerHeader(name: string): unknown {
    return this.res?.getHeader(name);
  }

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

  protected override end(isWhole: boolean): void {
    const last = this.socket && lastOn.get(this.socket);
    if (last?.exchange === this) last.exchange = undefined;
    super.end(isWhole);
  }

  private endSoon(isWhole: boolean): void {
    setImmediate(() => this.end(isWhole));
  }

  /** With no `upgrade` listener, Node gives the request to the handler, which may yet upgrade it. */
  private watchUpgrade(socket: Socket): void {
    // Node has given such a socket up, so no other request will come on it.
    const isGivenUp = !this.res || this.req.upgrade === true;
    if (isGivenUp) this.watch(socket, [EMIT]);
    // A WebSocket library may have answered already, and then hands the request to the framework.
    this.hasEarlierHandshake = isGivenUp && socket.bytesWritten > 0;
    watchHandshake(socket, (status) => {
      // The response wrote it.
      if (this.status !== undefined) return;
      this.hasEarlierHandshake = false;
      this.hasWritten = true;
      this.noteHead(status);
      if (!isGivenUp && status === 101) this.watch(socket, [EMIT]);
    });
  }

  private noteHead(status: number): void {
    this.status = status;
    this.request.noteHead(status);
  }

  /**
   * Node sends the headers given to `writeHead` as they are, unless a header was set before. Then it
   * sets each in turn: it refuses pairs, keeps one value of a repeated name, and keeps the first
   * headers when a later one is bad. Our header alone must not cause that.
   */
  private writeHeadAsGiven(writeHead: Method, self: object, args: unknown[]): unknown {
    const res = this.res as ServerResponse;
    try {
      args[args.length - 1] = groupedByName(args.at(-1) as object);
      return writeHead.apply(self, args);
    } catch (error) {
      if (!res.headersSent) for (const name of res.getHeaderNames()) res.removeHeader(name);
      this.echoId();
      throw error;
    }
  }

  private hasOnlyOurHeader(writeHead: Method): boolean {
    const res = this.res as ServerResponse;
    if (res.headersSent || writeHead !== inheritedMethod(res, 'writeHead')) return false;
    const { settings, requestId } = this.request;
    return res.getHeaderNames().length === 1 && res.getHeader(settings.idHeader) === requestId;
  }

  /** A client may hang up on the last byte of a known length, before `end` is called. */
  private needsNoEnd(res: ServerResponse): boolean {
    if (this.sentStatus(false) === undefined) return false;
    if (this.status === 101) return true;
    if (res.writableEnded || this.hasBacklog) return false;
    return Number(res.getHeader('content-length')) === this.responseBytes;
  }

  /**
   * The response has handed its last byte to the socket. `finish` comes later, and by then the
   * server may have closed a connection whose client has the whole answer.
   */
  private noteHandedOver(): void {
    const { socket } = this;
    if (!socket || this.isClientGone) return;
    this.isAllSent = socket.writableLength === 0;
    if (this.isAllSent || !('encrypted' in socket)) return;
    // TLS reports a write a turn later than it happens, so there we look when the socket is closed.
    const known = lastOn.get(socket);
    if (known) known.exchange = this;
    else Http1Exchange.watchTlsClose(socket, { exchange: this });
  }

  private static watchTlsClose(
    socket: Socket,
    last: { exchange: Http1Exchange | undefined },
  ): void {
    lastOn.set(socket, last);
    patch(socket, 'destroy', (destroy, self, args) => {
      if (last.exchange && !socket.destroyed) last.exchange.isAllSent = hasSentAllOverTls(socket);
      return destroy.apply(self, args);
    });
  }

  /** A response that waits behind another gets no `close` when their connection is lost. */
  private waitForTurn(socket: Socket): void {
    (waitingOn.get(socket) ?? Http1Exchange.watchQueue(socket)).add(this);
  }

  private static watchQueue(socket: Socket): Set<Http1Exchange> {
    const waiting = new Set<Http1Exchange>();
    waitingOn.set(socket, waiting);
    socket.once?.('close', () => {
      for (const exchange of waiting) {
        exchange.hasWritten = false;
        exchange.end(false);
      }
    });
    return waiting;
  }

  private takeTurn(): void {
    const { socket } = this;
    if (socket && waitingOn.get(socket)?.delete(this)) this.earlierBytes = socket.bytesWritten;
  }
}

/** It reads the queue of the TCP handle under a TLS socket, and is false where that is not found. */
function hasSentAllOverTls(socket: Socket): boolean {
  const { _handle: tls, writableBuffer } = socket as {
    _handle?: { _parent?: { writeQueueSize?: number } };
    writableBuffer?: unknown[];
  };
  return tls?._parent?.writeQueueSize === 0 && writableBuffer?.length === 0;
}

const isLowerCase = (name: string): boolean => name === name.toLowerCase();

/** The headers given to `writeHead`, as an object in which a repeated name has all its values. */
function groupedByName(given: object): object {
  // Only letter case can repeat a name in an object.
  if (!Array.isArray(given) && Object.keys(given).every(isLowerCase)) return given;
  let flat: unknown[];
  if (!Array.isArray(given)) flat = Object.entries(given).flat();
  else flat = Array.isArray(given[0]) ? given.flat() : given;
  // Node says what is wrong with it.
  if (flat.length % 2 === 1) return given;
  const headers = new Map<string, [name: unknown, values: unknown]>();
  for (let at = 0; at < flat.length; at += 2) {
    const [name, value] = [flat[at], flat[at + 1]];
    const key = String(name).toLowerCase();
    const earlier = headers.get(key);
    headers.set(key, earlier ? [earlier[0], [earlier[1], value].flat()] : [name, value]);
  }
  return Object.fromEntries(headers.values()) as object;
}
