import type { Owner } from '../context/links';
import type { Scope } from '../context/scope';
import { currentScope, enter } from '../context/store';
import { STANDARD, type Level } from '../levels';
import { rootChild } from '../logger/log';
import { childIn } from '../logger/routing';
import { write } from '../logger/write';
import { extract, headerReader, type Inbound } from '../propagation/extract';
import { receivedIn } from '../propagation/received';
import { isOffClock } from '../propagation/sortable';
import { grpcServerSpan, httpServerSpan } from '../tracers/conventions';
import { openTracerSpan, runningTracer } from '../tracers/running';
import { SpanKind, type TracerSpan } from '../tracers/tracer';
import { selectHeaders } from '../values/headers';
import type { ValueRules } from '../conversion/rules';
import { askOption } from '../work/option-calls';
import type { Sources } from '../work/identity';
import { errorField, type Thrown } from '../work/step';
import { Unit, type UnitOwner } from '../work/unit';
import { isEffectOfAbort } from './abort-errors';
import { clientIpOf } from './client-ip';
import type { RequestHead, RequestSettings } from './options';
import { judge, type Facts } from './outcome';
import { isSamePath, isSameUrl, isTailOfPath, pathOf, queryOf } from './paths';

/** A framework's match for a request. */
export interface Route {
  /** `undefined` for a regular expression, and for parameters whose pattern is not known yet. */
  readonly pattern: string | undefined;
  readonly params: () => unknown;
}

/** What an adapter knows of a request beside its head. */
export interface RequestSources extends Sources {
  /** An ID that the application has given the request already. It beats every other. */
  readonly ownId?: string;
  readonly isGrpc?: boolean;
}

/** What watches the connection that a request came on. */
export interface Watcher extends Owner {
  readonly isClientGone: boolean;
  /** Called when an adapter has claimed the request, with the ID and header that it had before. */
  onClaim(idHeader: string, requestId: string): void;
  /** Ends the request with what was sent so far, because the process is ending. */
  cutOff(): void;
}

/** How the answer went, as whoever watched it saw. */
export interface Answer extends Pick<Facts, 'status' | 'isWhole' | 'isEventStream'> {
  /** Whether `ctx.signal` fires. Default: when the answer was cut off, but not by an error. */
  readonly isCancelled?: boolean;
}

/** The request that the current context belongs to, unless that has ended. */
export function currentRequest(scope = currentScope()): RequestUnit | undefined {
  return scope.links.unit?.owner as RequestUnit | undefined;
}

const NO_IDS = extract(() => undefined, '');

function inboundOf(head: RequestHead, { options, idHeader }: RequestSettings): Inbound {
  const inbound = extract(headerReader(head.headers), idHeader);
  const isStale = options.sortableIds && inbound.requestId && isOffClock(inbound.requestId);
  return isStale ? { ...inbound, requestId: undefined } : inbound;
}

/**
 * One request as a unit of work, in any protocol, from its head to its summary. Adapters tell it
 * the route and the errors. Whoever watches the answer calls `end`.
 */
export class RequestUnit implements UnitOwner {
  /** Set by the adapter, and asked at the end, when routing is over. */
  findRoute: (() => Route | undefined) | undefined = undefined;
  watcher: Watcher | undefined = undefined;
  /** Whether it was opened with no adapter, so that the first adapter that it meets may claim it. */
  isProvisional = false;
  /** Whether a bridge, such as serverless-http, may replay it to a framework with no server. */
  isReplayable = false;
  private readonly url: string;
  private readonly path: string;
  /** On every line. Secret parameters in this `path` are masked. */
  private readonly shown: { method: string; path: string };
  private readonly isGrpc: boolean;
  private unit: Unit;
  private clientIp: string | undefined = undefined;
  private isSkipped = false;
  /** The context of its latest middleware, hook or handler. */
  private latest: Scope;
  private thrown: Thrown | undefined = undefined;
  /** The error that is on its way through the framework's error handlers. */
  private passing: Thrown | undefined = undefined;
  private hasThrown = false;
  private headStatus: number | undefined = undefined;
  private hasBodyFailed = false;
  private wasAborted = false;
  private cleanUps: (() => void)[] | undefined = undefined;

  constructor(
    readonly head: RequestHead & { originalUrl?: string },
    private readonly remoteAddress: string | undefined,
    public settings: RequestSettings,
    sources: RequestSources = {},
    outer?: Scope,
  ) {
    this.url = head.originalUrl ?? head.url ?? '/';
    this.path = pathOf(this.url);
    this.shown = { method: head.method ?? 'GET', path: this.path };
    this.isGrpc = sources.isGrpc ?? false;
    this.unit = this.openUnit(sources, undefined, outer);
    this.latest = this.unit.scope;
    this.applyOptions(sources, false);
  }

  get scope(): Scope {
    return this.unit.scope;
  }

  get requestId(): string {
    return this.unit.requestId;
  }

  get isOver(): boolean {
    return this.unit.isOver;
  }

  get isEnding(): boolean {
    return this.isClientGone;
  }

  /** Gives a provisional request an adapter's settings. It goes on in a new unit, with one summary. */
  claim(settings: RequestSettings, sources: RequestSources = {}): void {
    if (!this.isProvisional || this.isOver) return;
    const { settings: before, requestId } = this;
    this.isProvisional = false;
    this.settings = settings;
    this.unit = this.openUnit(sources, this.unit);
    this.latest = this.unit.scope;
    this.applyOptions(sources, before.options.startLine === true);
    this.watcher?.onClaim(before.idHeader, requestId);
  }

  /**
   * Whether `head`, which code in this request's context has met, is this request in another form.
   * With `isFromBridge`, it may lack a base path, and have the gateway's own ID.
   */
  isSameAs({ method, url = '/', headers }: RequestHead, isFromBridge = false): boolean {
    if (method !== this.shown.method) return false;
    if (isFromBridge) return isTailOfPath(url, this.path);
    const { idHeader } = this.settings;
    const id = headers[idHeader];
    const hasOtherId =
      id !== undefined && id !== this.head.headers[idHeader] && id !== this.requestId;
    // A gateway's event spells its query in its own way.
    return (
      !hasOtherId && (this.isReplayable ? isSamePath(url, this.path) : isSameUrl(url, this.url))
    );
  }

  /** Calls `fn` in the request's context. Code that is already within it stays where it is. */
  enter<T>(fn: () => T): T {
    return currentScope().family === this.scope ? fn() : this.unit.enter(fn);
  }

  /** Calls the request's next step, in the context that the last one had if it has lost that. */
  proceed<T>(fn: () => T): T {
    const scope = currentScope();
    if (scope.family !== this.scope) return this.unit.activate(() => enter(this.latest, fn));
    this.latest = scope;
    return fn();
  }

  onChildContext(): void {
    this.watcher?.onChildContext();
  }

  /** Has `cleanUp` called after the summary. */
  onEnd(cleanUp: () => void): void {
    (this.cleanUps ??= []).push(cleanUp);
  }

  /** Masks the secrets in `path` that the route's parameters name, on every line from now on. */
  noteRoute(route = this.findRoute?.()): void {
    if (!route) return;
    const before = this.shown.path;
    // A router may name the route before it has the parameters, so this is tried each time.
    const path = this.rules.masker.requestPath(before, route.pattern, route.params);
    if (path === before) return;
    this.shown.path = path;
    for (const scope of new Set([this.scope, this.latest, currentScope()])) {
      if (scope.family === this.scope && scope.snapshot.fields.get('path') === before)
        scope.bind({ path });
    }
  }

  /** Notes that the answer's head is written. An error handler that answers well has recovered. */
  noteHead(status: number): void {
    this.headStatus = status;
    if (status < 400 && this.passing) this.passError(undefined);
  }

  /** Whether the summary says all that there is to say of `error`. */
  accountsFor(error: unknown): boolean {
    return (
      this.thrown?.error === error || this.passing?.error === error || this.onlySaysAborted(error)
    );
  }

  /** Puts a thrown error on the summary. One that comes too late for the summary gets a line. */
  recordError(error: unknown): void {
    if ((this.thrown && this.thrown.error === error) || this.onlySaysAborted(error)) return;
    if (this.isOver) return this.writeLateError(error);
    this.hasThrown ||= !this.isClientGone;
    if (this.thrown) this.unit.summaryFields.error(error);
    else this.thrown = { error };
  }

  /** Notes an error that a handler may yet replace, or recover from with `undefined`. */
  passError(error: unknown): void {
    if (this.onlySaysAborted(error)) return;
    if (this.isOver && error !== undefined) this.recordError(error);
    if (!this.isClientGone) this.hasThrown = error !== undefined || this.thrown !== undefined;
    this.passing = error === undefined ? undefined : { error };
  }

  /** Notes that a streamed body failed. Before the head, the application may still answer well. */
  recordBodyError(error: unknown): void {
    if (this.isClientGone || this.isOver) return;
    if (this.headStatus === undefined) return this.passError(error);
    this.hasBodyFailed = true;
    this.recordError(error);
  }

  /** Writes the summary, the first time that it is called. `fields` are the protocol's own. */
  end(answer: Answer, fields?: object): void {
    if (this.isOver) return;
    const { head, settings, hasThrown, hasBodyFailed, isSkipped } = this;
    const { status, isWhole, isEventStream, isCancelled = !isWhole && !hasThrown } = answer;
    const { options } = settings;
    const { outcome, level = settings.successLevel(this.path) } = judge({
      status,
      isWhole,
      hasThrown,
      hasBodyFailed,
      isEventStream,
    });
    const route = this.findRoute?.();
    if (route) this.noteRoute(route);
    const own: Record<string, unknown> = {
      log_type: 'access',
      route: route?.pattern,
      status_code: status,
    };
    // A spread among the others would be several times slower.
    Object.assign(own, fields);
    own.client_ip = this.clientIp;
    own.user_agent = head.headers['user-agent'];
    own.referer = head.headers.referer;
    if (options.params && route) own.route_params = this.paramsOf(route);
    if (options.query) own.query = queryOf(this.url, this.rules);
    if (options.headers) own.request_headers = selectHeaders(head.headers, options.headers);
    const thrown = this.thrown ?? this.passing;
    this.wasAborted = !isWhole;
    this.unit.describe?.(
      this.isGrpc
        ? grpcServerSpan(this.path, own.grpc_status as string | undefined, outcome === 'error')
        : httpServerSpan(this.shown.method, route?.pattern, {
            status,
            thrown: outcome === 'error' ? thrown : undefined,
          }),
    );
    this.unit.end({ subject: 'request', outcome, level, own, thrown, isSkipped, isCancelled });
    this.cleanUps?.forEach((cleanUp) => cleanUp());
  }

  cutOff(): void {
    if (this.watcher) this.watcher.cutOff();
    else this.end({ status: this.headStatus, isWhole: false });
  }

  private get isClientGone(): boolean {
    return this.watcher?.isClientGone ?? false;
  }

  private get rules(): ValueRules {
    return childIn(this.scope.links, rootChild).effective.rules;
  }

  private paramsOf(route: Route): unknown {
    return askOption(this.settings.options, 'params', () =>
      this.rules.masker.routeParams(route.params(), this.path, this.shown.path),
    );
  }

  /** Opens the unit of work, which takes over from `previous` if there is one. */
  private openUnit(
    { subject = this.head, fallbackId, ownId }: RequestSources,
    previous?: Unit,
    outer?: Scope,
  ): Unit {
    const { settings, shown } = this;
    const { options } = settings;
    const { logLevel } = options;
    const received = receivedIn(this.head.headers, settings.idHeader, options.trustIds !== false);
    const sent = received?.isTrusted ? inboundOf(this.head, settings) : NO_IDS;
    const inbound = ownId ? { ...sent, requestId: ownId } : sent;
    const unit = new Unit(options, {
      inbound,
      subject,
      fallbackId,
      outer,
      previous,
      received,
      tracerSpan:
        (previous ? previous.passSpan(inbound) : runningTracer()?.adopt()) ??
        this.openSpan(inbound),
      logLevel:
        typeof logLevel === 'function'
          ? askOption(options, 'logLevel', () => logLevel(subject))
          : logLevel,
      facts: shown,
    });
    unit.owner = this;
    return unit;
  }

  private openSpan({ parent, tracestate }: Inbound): TracerSpan | undefined {
    if (!runningTracer()) return undefined;
    const description = this.isGrpc ? grpcServerSpan(this.path) : httpServerSpan(this.shown.method);
    return openTracerSpan(description.name, SpanKind.Server, parent, tracestate, description);
  }

  /** Applies the options that look at the start of a request. */
  private applyOptions({ subject = this.head }: Sources, hasStartLine: boolean): void {
    const { settings, remoteAddress, path } = this;
    const { options, trust } = settings;
    const { skip, fields } = options;
    const forwarded = (): string | undefined =>
      clientIpOf(remoteAddress, this.head.headers['x-forwarded-for'], trust);
    this.clientIp =
      (trust && askOption(options, 'trustProxy', forwarded)) ??
      clientIpOf(remoteAddress, undefined, undefined);
    this.isSkipped =
      typeof skip === 'function'
        ? Boolean(askOption(options, 'skip', () => skip(subject)))
        : settings.skips(path);
    const added = fields && this.enter(() => askOption(options, 'fields', () => fields(subject)));
    if (added) this.scope.bind(added);
    if (options.startLine && !this.isSkipped && !hasStartLine)
      this.write(settings.successLevel(path), 'request started');
  }

  private onlySaysAborted(error: unknown): boolean {
    const isAborted = this.isOver ? this.wasAborted : this.isClientGone;
    return isAborted && isEffectOfAbort(error, this.unit.signal.reason);
  }

  private writeLateError(error: unknown): void {
    if (this.passing && this.passing.error === error) return;
    this.write('error', 'error after the request ended', { error: errorField({ error }) });
  }

  private write(level: Level, message: string, own: Record<string, unknown> = {}): void {
    this.enter(() => write(rootChild, STANDARD[level], [message], undefined, { lineFields: own }));
  }
}
