import type { Scope } from '../context/scope';
import { currentScope, enter } from '../context/store';
import { rootChild } from '../logger/log';
import { childIn } from '../logger/routing';
import { write } from '../logger/write';
import { extract, headerReader, type Inbound } from '../propagation/extract';
import { openRealSpan, runningTracer } from '../tracers/running';
import { SpanKind } from '../tracers/tracer';
import { isOffClock } from '../propagation/sortable';
import { severityOf, type Level } from '../levels';
import { selectHeaders } from '../values/headers';
import type { ValueRules } from '../values/rules';
import { askOption } from '../work/hooks';
import type { Sources } from '../work/identity';
import { errorField, type Outcome, type Thrown } from '../work/step';
import { Unit } from '../work/unit';
import { clientIpOf } from './client-ip';
import type { Exchange } from './exchange';
import type { RequestHead, RequestSettings } from './options';
import { isSameUrl, maskPath, pathOf, queryOf } from './paths';

declare module '../work/unit' {
  interface Unit {
    /** Until it ends, the request that it is. */
    access?: Access;
  }
}

/** The request that the current context is of, unless that has ended. */
export function currentAccess(): Access | undefined {
  return currentScope().links.unit?.access;
}

/** A framework's match for a request. */
export interface Route {
  /** Express shows a match's parameters before its pattern is known. */
  readonly pattern: string | undefined;
  readonly params: () => unknown;
}

/** How a request ended. */
export interface Result {
  /** Only a status that was sent. */
  readonly status: number | undefined;
  /** Whether the answer was cut off. */
  readonly isCut: boolean;
  /** Whether the server failed to finish an answer that it had begun. */
  readonly hasBroken?: boolean;
  /** The protocol's own fields. */
  readonly facts?: object;
}

function inboundOf(head: RequestHead, { options, idHeader }: RequestSettings): Inbound {
  if (options.trustIds === false) return {};
  const inbound = extract(headerReader(head.headers), idHeader);
  const isStale = options.sortableIds && inbound.requestId && isOffClock(inbound.requestId);
  return isStale ? { ...inbound, requestId: undefined } : inbound;
}

/** One request as a unit of work, in any protocol, from its head to its access line. */
export class Access {
  readonly scope: Scope;
  readonly requestId: string;
  /** Set by the adapter, and asked at the end, when routing is over. */
  findRoute: (() => Route | undefined) | undefined = undefined;
  /** Where Node's own request and response are watched. */
  exchange: Exchange | undefined = undefined;
  /** Whether a bridge may replay it to a framework, as a Node request with no server. */
  isReplayable = false;
  private readonly unit: Unit;
  private readonly previous: Access | undefined;
  private readonly path: string;
  private readonly facts: { method: string; path: string };
  private readonly clientIp: string | undefined;
  private readonly isSkipped: boolean;
  private thrown: Thrown | undefined = undefined;
  /** The error that is on its way through the framework's error handlers. */
  private passing: Thrown | undefined = undefined;
  /** Where its latest middleware, hook or handler ran. */
  private latest: Scope;

  constructor(
    readonly head: RequestHead & { originalUrl?: string },
    remoteAddress: string | undefined,
    private readonly settings: RequestSettings,
    { subject = head, fallbackId, previous }: Sources & { previous?: Access } = {},
  ) {
    const { options, trust } = settings;
    const { skip, fields, logLevel } = options;
    const method = head.method ?? 'GET';
    const path = (this.path = pathOf(head.originalUrl ?? head.url ?? '/'));
    const inbound = inboundOf(head, settings);
    this.unit = new Unit(options, {
      inbound,
      subject,
      fallbackId,
      previous: previous?.unit,
      real:
        (previous ? previous.unit.passSpan(inbound) : runningTracer()?.adopt()) ??
        openRealSpan(method, SpanKind.Server, inbound.parent, inbound.tracestate),
      logLevel:
        typeof logLevel === 'function'
          ? askOption(options, 'logLevel', () => logLevel(subject))
          : logLevel,
      facts: (this.facts = { method, path }),
    });
    this.scope = this.latest = this.unit.scope;
    this.requestId = this.unit.requestId;
    this.unit.access = this;
    this.previous = previous;
    if (previous) previous.unit.access = this;
    // A socket forgets its peer when it closes.
    this.clientIp =
      askOption(options, 'trustProxy', () =>
        clientIpOf(remoteAddress, head.headers['x-forwarded-for'], trust),
      ) ?? clientIpOf(remoteAddress, undefined, undefined);
    this.isSkipped =
      typeof skip === 'function'
        ? Boolean(askOption(options, 'skip', () => skip(subject)))
        : settings.skips(path);
    const added = fields && this.enter(() => askOption(options, 'fields', () => fields(subject)));
    if (added) this.scope.bind(added);
    if (options.startLine && !this.isSkipped && !previous?.settings.options.startLine)
      this.write(settings.successLevel(path), 'request started');
  }

  get isOver(): boolean {
    return this.unit.isOver;
  }

  /** Whether a web `Request` with this head is the same request. */
  isFor({ method, url = '', headers }: RequestHead): boolean {
    const { head, settings } = this;
    const id = headers[settings.idHeader];
    const hasOtherId =
      id !== undefined && id !== head.headers[settings.idHeader] && id !== this.requestId;
    return (
      method === this.facts.method &&
      !hasOtherId &&
      isSameUrl(url, head.originalUrl ?? head.url ?? '')
    );
  }

  /** Whether a bridge, such as serverless-http, is replaying it with this head, less a base path. */
  isReplayedAs({ method, url = '/' }: RequestHead): boolean {
    return this.isReplayable && method === this.head.method && this.path.endsWith(pathOf(url));
  }

  /** Calls `fn` in the request's context. Code that is already within it stays where it is. */
  enter<T>(fn: () => T): T {
    if (currentScope().family === this.scope) return fn();
    return this.unit.enter(fn);
  }

  /** Calls the request's next step, in the context that the last one had if it has lost that. */
  proceed<T>(fn: () => T): T {
    const scope = currentScope();
    if (scope.family !== this.scope) return this.unit.activate(() => enter(this.latest, fn));
    this.latest = scope;
    return fn();
  }

  /** Masks the secrets in `path` that the route's parameters name, on every line from now on. */
  noteRoute(route = this.findRoute?.()): void {
    if (!route) return;
    const names = this.rules.redaction?.names;
    const before = this.facts.path;
    // A router may name the route before it has the parameters, so this is tried each time.
    const path = names ? maskPath(before, route.pattern, names, route.params) : before;
    if (path === before) return;
    this.facts.path = path;
    for (const scope of new Set([this.scope, this.latest, currentScope()])) {
      if (scope.family === this.scope && scope.snapshot.fields.get('path') === before)
        scope.bind({ path });
    }
  }

  get hasPassingError(): boolean {
    return this.passing !== undefined;
  }

  hasError(error: unknown): boolean {
    return this.thrown?.error === error || this.passing?.error === error;
  }

  /** Notes an error that a handler may yet replace, or recover from with `undefined`. */
  passError(error: unknown): void {
    if (this.isOver && error !== undefined) this.recordError(error);
    this.passing = error === undefined ? undefined : { error };
  }

  /** Puts a thrown error on the summary. One that comes too late for it gets a line. */
  recordError(error: unknown): void {
    if (this.thrown && this.thrown.error === error) return;
    if (!this.isOver) {
      if (this.thrown) this.unit.summaryFields.error(error);
      else this.thrown = { error };
      return;
    }
    if (this.passing && this.passing.error === error) return;
    // Work that stops because `ctx.signal` fired has not failed.
    const { signal } = this.unit;
    const isExpected =
      signal.aborted && [error, (error as Error | null)?.cause].includes(signal.reason);
    if (!isExpected)
      this.write('error', 'error after the request ended', { error: errorField({ error }) });
  }

  end({ status, isCut, hasBroken, facts }: Result): void {
    if (this.isOver) return;
    const { head, settings } = this;
    const thrown = this.thrown ?? this.passing;
    const { options } = settings;
    const hasFailed = hasBroken || (!isCut && (status ?? 0) >= 500);
    const outcome: Outcome = hasFailed ? 'error' : isCut ? 'aborted' : 'ok';
    const isRefused = isCut || (status ?? 0) >= 400;
    const level = hasFailed ? 'error' : isRefused ? 'warn' : settings.successLevel(this.path);
    const route = (this.findRoute ?? this.previous?.findRoute)?.();
    this.noteRoute(route);
    const own: Record<string, unknown> = {
      log_type: 'access',
      route: route?.pattern,
      status_code: status,
      ...facts,
      client_ip: this.clientIp,
      user_agent: head.headers['user-agent'],
      referer: head.headers.referer,
    };
    if (options.params && route) own.route_params = askOption(options, 'params', route.params);
    if (options.query) own.query = queryOf(head.originalUrl ?? head.url ?? '', this.rules);
    if (options.headers) own.request_headers = selectHeaders(head.headers, options.headers);
    this.unit.end({ subject: 'request', outcome, level, own, thrown, isSkipped: this.isSkipped });
    for (const each of [this, this.previous]) if (each) each.unit.access = undefined;
  }

  private get rules(): ValueRules {
    return childIn(this.scope.links, rootChild).standing.rules;
  }

  private write(level: Level, message: string, own: Record<string, unknown> = {}): void {
    this.enter(() => write(rootChild, severityOf(level), [message], undefined, { own }));
  }
}
