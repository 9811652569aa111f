import type { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { wrapListeners } from '../context/emitter';
import { currentScope, wrap } from '../context/store';
import type { Method } from '../patch';
import { BodyPreview, bytesOf, sizeOf } from './body-preview';
import { EXCHANGE, Hook, type Watched } from './hook';
import type { RequestHead, RequestSettings } from './options';
import { isEventStream } from './outcome';
import {
  currentRequest,
  RequestUnit,
  type RequestSources,
  type Route,
  type Watcher,
} from './request-unit';
import { watchNodeBody } from './streamed-body';

/** The exchange that watches one of Node's objects, such as a request. */
export function exchangeOf(target: object): Exchange | undefined {
  return (target as Watched<Exchange>)[EXCHANGE];
}

/** A line has its own request's ID: listeners run in its context, whoever makes the object emit. */
export const EMIT = new Hook<Exchange>('emit', (exchange, emit, self, args) =>
  exchange.emit(emit, self, args),
);

/** The summary has the bytes that were sent, and a write's callback has its own request's ID. */
export const WRITES = (['write', 'end'] as const).map(
  (name) =>
    new Hook<Exchange>(name, (exchange, write, self, args) => exchange.write(write, self, args)),
);

/** A failure has its error: `pipeline` gives it to `destroy`, and to nobody that we can see. */
export const DESTROY = new Hook<Exchange>('destroy', (exchange, destroy, self, args) => {
  exchange.noteDestroy(args[0]);
  return destroy.apply(self, args);
});

/**
 * Watches Node's objects for one request and its answer. It notes what happened, and gives those
 * facts to the request's unit at the end. HTTP/1 and HTTP/2 each have a subclass.
 */
export abstract class Exchange implements Watcher {
  /** Missing until an adapter opens it, or until something happens that needs it. */
  unit: RequestUnit | undefined = undefined;
  /** Finds the parameters of a request that no adapter has routed, so that its secrets are masked. */
  guessRoute: ((head: RequestHead) => Route | undefined) | undefined = undefined;
  protected hasWritten = false;
  protected responseBytes = 0;
  /** Whether the last write asked the application to wait, and `drain` has not come since. */
  protected hasBacklog = false;
  private requestBytes = 0;
  private requestPreview: BodyPreview | undefined = undefined;
  private answerPreview: BodyPreview | undefined = undefined;
  private isWriting = false;
  /** Until a child context is opened, the objects whose listeners would then need wrapping. */
  private emitters: EventEmitter[] | undefined = [];

  abstract readonly isClientGone: boolean;

  constructor(
    private readonly head: RequestHead,
    private readonly remoteAddress: string | undefined,
    /** For a request that no adapter opens. */
    private readonly defaults: RequestSettings,
  ) {}

  /** The request's unit of work. One that no adapter has opened yet is opened as provisional. */
  get request(): RequestUnit {
    return this.unit ?? this.openProvisional(this.defaults);
  }

  /** The request's unit under an adapter's settings. However often one is mounted, there is one. */
  open(settings: RequestSettings, sources?: RequestSources): RequestUnit {
    if (this.unit) {
      this.unit.claim(settings, sources);
      return this.unit;
    }
    const scope = currentScope();
    const outer = currentRequest(scope);
    if (outer?.isReplayable && outer.isSameAs(this.head, true)) {
      // The invocation that replays it writes the summary. A later request is another one.
      outer.isReplayable = false;
      this.unit = outer;
      this.onChildContext();
    } else {
      this.unit = new RequestUnit(this.head, this.remoteAddress, settings, sources, scope);
      this.unit.watcher = this;
      this.startPreview();
    }
    this.echoId();
    return this.unit;
  }

  /** The same, for the first adapter that the request meets to claim. */
  openProvisional(settings: RequestSettings): RequestUnit {
    if (this.unit) return this.unit;
    const request = this.open(settings);
    request.isProvisional = request.watcher === this;
    if (request.isProvisional) request.noteRoute(this.guessRoute?.(this.head));
    return request;
  }

  onClaim(idHeader: string, requestId: string): void {
    this.removeId(idHeader, requestId);
    this.echoId();
    this.startPreview();
  }

  /** From now on, a listener that is added in a child context keeps that context. */
  onChildContext(): void {
    const { emitters } = this;
    this.emitters = undefined;
    emitters?.forEach((emitter) => this.wrapListenersOf(emitter));
  }

  emit(emit: Method, emitter: EventEmitter, args: unknown[]): unknown {
    const event = args[0] as string;
    if (event === 'pipe') watchNodeBody(args[1] as Readable, this.request);
    else if (event === 'drain') this.hasBacklog = false;
    // The facts are noted before the listeners, which may close the socket. The summary is written
    // after the listeners, so that they can still bind fields.
    const isWhole = this.observe(emitter, event, args[1]);
    if (isWhole !== undefined) return this.emitAndEnd(emit, emitter, args, isWhole);
    // A test's stand-in may not count its listeners.
    const isHeard = emitter.listenerCount?.(event) !== 0;
    return isHeard ? this.callInContext(emit, emitter, args) : emit.apply(emitter, args);
  }

  write(write: Method, target: Writable, args: unknown[]): unknown {
    const last = args.length - 1;
    if (typeof args[last] === 'function') args[last] = this.keepContext(args[last] as Method);
    // A patched `end` may call `write`.
    if (this.isWriting || this.isClientGone || target?.writableEnded)
      return write.apply(target, args);
    const { hasWritten } = this;
    const bytes = sizeOf(args[0], args[1]);
    // They are noted first, because a test's stand-in for a response may finish within the call.
    this.hasWritten = true;
    this.responseBytes += bytes;
    if (!hasWritten) this.startAnswerPreview();
    if (bytes > 0) this.answerPreview?.add(bytesOf(args[0], args[1]));
    this.isWriting = true;
    try {
      const result = write.apply(target, args);
      this.hasBacklog = result === false;
      return result;
    } catch (error) {
      this.hasWritten = hasWritten;
      this.responseBytes -= bytes;
      throw error;
    } finally {
      this.isWriting = false;
    }
  }

  cutOff(): void {
    this.end(false);
  }

  noteDestroy(error: unknown): void {
    if (error && !this.isClientGone && !this.request.isOver) this.request.recordError(error);
  }

  /** Notes the facts of an event. For the request's last event, returns whether the answer is whole. */
  protected abstract observe(emitter: object, event: string, value: unknown): boolean | undefined;
  /** The status that the answer has so far, whether or not it was sent. */
  protected abstract intendedStatus(): number;
  /** The status that was sent, as far as is known at the end. */
  protected abstract sentStatus(isWhole: boolean): number | undefined;
  protected abstract answerHeader(name: string): unknown;
  /** Puts the request ID among the answer's headers, unless the application has put one there. */
  protected abstract echoId(): void;
  protected abstract removeId(idHeader: string, requestId: string): void;

  protected watch(emitter: EventEmitter, hooks: readonly Hook<this>[]): void {
    (emitter as Watched<this>)[EXCHANGE] = this;
    for (const hook of hooks) hook.addTo(emitter, this);
    if (this.emitters) this.emitters.push(emitter);
    else this.wrapListenersOf(emitter);
  }

  protected noteRead(body: Readable, chunk: unknown): void {
    const encoding = body.readableEncoding ?? undefined;
    this.requestBytes += sizeOf(chunk, encoding);
    this.requestPreview?.add(bytesOf(chunk, encoding));
  }

  protected end(isWhole: boolean): void {
    const { request, head } = this;
    if (request.isOver || request.watcher !== this) return;
    const status = this.sentStatus(isWhole);
    const declared = isWhole ? Number(head.headers['content-length']) : NaN;
    const hasNoBody = head.method === 'HEAD' || status === 204 || status === 304;
    const fields = {
      request_bytes: Number.isNaN(declared) ? this.requestBytes : declared,
      response_bytes: hasNoBody ? 0 : this.responseBytes,
    };
    if (this.requestPreview ?? this.answerPreview)
      Object.assign(fields, this.requestPreview?.toFields(), this.answerPreview?.toFields());
    request.end(
      {
        status,
        isWhole,
        isEventStream: !isWhole && isEventStream(this.answerHeader('content-type')),
      },
      fields,
    );
  }

  private wrapListenersOf(emitter: EventEmitter): void {
    // The hook on `emit` gives every other listener the request's own context.
    wrapListeners(emitter, 'child contexts', (listener) => {
      const scope = currentScope();
      const { scope: own } = this.request;
      return scope !== own && scope.family === own ? wrap(listener) : listener;
    });
  }

  // These three are apart from their callers, which then make no closure in the usual case.
  private callInContext(method: Method, self: object, args: unknown[]): unknown {
    return this.request.enter(() => method.apply(self, args));
  }

  private emitAndEnd(
    emit: Method,
    emitter: EventEmitter,
    args: unknown[],
    isWhole: boolean,
  ): unknown {
    const { request } = this;
    if (request.isOver && emitter.listenerCount?.(args[0] as string) === 0)
      return emit.apply(emitter, args);
    // The summary needs the context too, and entering it is not free.
    return request.enter(() => {
      try {
        return emit.apply(emitter, args);
      } finally {
        this.end(isWhole);
      }
    });
  }

  private keepContext(callback: Method): Method {
    return this.request.enter(() => wrap(callback));
  }

  private startPreview(): void {
    if (this.requestBytes > 0) return;
    const { previewBytes } = this.request.settings;
    this.requestPreview = BodyPreview.ofRequest(this.head.headers, previewBytes);
  }

  private startAnswerPreview(): void {
    const { answerPreviewBytes } = this.request.settings;
    if (answerPreviewBytes === 0) return;
    const header = (name: string): unknown => this.answerHeader(name);
    this.answerPreview = BodyPreview.ofAnswer(this.intendedStatus(), header, answerPreviewBytes);
  }
}
