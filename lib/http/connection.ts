import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Duplex } from 'node:stream';

/** Tells a finished answer from an abandoned one, in HTTP/1 and HTTP/2. */
export class Connection {
  /** Node still takes a status after the client has gone, so it is noted when it goes out. */
  sentStatus: number | undefined = undefined;
  responseBytes = 0;
  private readonly socket: Duplex | undefined;
  private readonly stream: Http2ServerResponse['stream'] | undefined;

  constructor(req: IncomingMessage, res: ServerResponse | undefined) {
    this.socket = req.socket;
    const isHttp2 = req.httpVersionMajor === 2;
    this.stream = isHttp2 ? (res as unknown as Http2ServerResponse | undefined)?.stream : undefined;
  }

  get isGone(): boolean {
    const { stream, socket } = this;
    if (stream) return stream.destroyed || stream.closed;
    return socket?.destroyed === true || socket?.writable === false;
  }

  isCutAt(event: 'finish' | 'close', res: ServerResponse): boolean {
    const { stream } = this;
    if (stream) {
      if (stream.headersSent) this.sentStatus ??= res.statusCode;
      return !res.writableEnded || stream.aborted || Boolean(stream.rstCode);
    }
    if (this.sentStatus === undefined) return true;
    if (event === 'finish') return this.socket?.destroyed === true;
    if (this.sentStatus === 101) return false;
    // A client may hang up on the last byte of a known length, before `end` is called.
    return res.writableEnded || Number(res.getHeader('content-length')) !== this.responseBytes;
  }
}
