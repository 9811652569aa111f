import { performance } from 'node:perf_hooks';
import { describeValue } from '../checks';
import { keys } from '../context/key';
import type { Owner } from '../context/links';
import { noteEnded, noteOpened, type OpenUnit, type Place } from '../context/open-units';
import { Scope } from '../context/scope';
import { Snapshot } from '../context/snapshot';
import { currentScope } from '../context/store';
import { childOf } from '../logger/custom-logger';
import { DebugBuffer } from '../logger/debug-buffer';
import { rootChild } from '../logger/log';
import { routingIn, routingUse, type Routing } from '../logger/routing';
import { preview, write, type LineOptions } from '../logger/write';
import type { Inbound } from '../propagation/extract';
import type { TracerSpan } from '../tracers/tracer';
import { STANDARD, type Level, type LineLevel } from '../levels';
import { askOption, callOption, reportHook } from './option-calls';
import { identify, type Identity, type Sources } from './identity';
import type { Summary, UnitOptions } from './options';
import { closingMessage, errorField, Step, type Outcome, type Thrown } from './step';
import { SummaryFields } from './summary-fields';
import { shareOf } from './trace-share';

export interface Opening extends Sources {
  readonly inbound: Inbound;
  readonly tracerSpan: TracerSpan | undefined;
  /** A level that raises the detail for this unit alone. */
  readonly logLevel: unknown;
  /** Fields that are on every line, and that the summary owns. */
  readonly facts?: Readonly<Record<string, unknown>>;
  /** The context that it is opened in. Default: the current one. */
  readonly outer?: Scope;
  /** The unit that this one takes over from. That one writes no summary. */
  readonly previous?: Unit;
}

export interface Ending {
  readonly subject: 'request' | 'job';
  readonly outcome: Outcome;
  /** The level, unless `summaryLevel` or `summary.level` says otherwise. */
  readonly level: Level;
  readonly own: Record<string, unknown>;
  readonly thrown: Thrown | undefined;
  /** Whether the summary is left out when all went well. */
  readonly isSkipped?: boolean;
  /** Whether nobody waits for its work any more, so that `ctx.signal` fires. */
  readonly isCancelled: boolean;
}

/** What a unit was opened for, and what ends it. */
export type UnitOwner = Owner & Pick<OpenUnit, 'isEnding' | 'cutOff'>;

type Own = Record<string, unknown> & { duration_ms: number };

const LATE_MS = 1000;

const messagesOf = (subject: string): Record<Outcome, string> => ({
  ok: closingMessage(subject, 'ok'),
  error: closingMessage(subject, 'error'),
  aborted: closingMessage(subject, 'aborted'),
});
const MESSAGES = { request: messagesOf('request'), job: messagesOf('job') };

const isTrouble = (level: Level): boolean => level === 'error' || level === 'warn';

/** A request or a job. It inherits no logged fields, and ends in exactly one summary. */
export class Unit extends Step implements OpenUnit {
  readonly scope: Scope;
  readonly requestId: string;
  /** It is let go at the end, because a timer may keep the unit alive. */
  owner: UnitOwner | undefined = undefined;
  protected readonly tracerSpan: TracerSpan | undefined;
  private readonly identity: Identity;
  private readonly previous: Unit | undefined;
  private readonly facts: Opening['facts'];
  private readonly debugBuffer: DebugBuffer | undefined;
  private added: SummaryFields | undefined = undefined;
  private controller: AbortController | undefined = undefined;
  private place: Place | undefined = undefined;
  private isCutOff = false;
  private isReleased = false;

  constructor(
    private readonly options: UnitOptions,
    opening: Opening,
  ) {
    const { inbound, tracerSpan, logLevel, facts, previous } = opening;
    super(previous);
    const { outer = currentScope() } = opening;
    // A job within a request may pass that request's headers on.
    const received = opening.received ?? outer.links.traceHeaders?.received;
    this.identity = identify(inbound, tracerSpan, options, opening, received, previous?.identity);
    const { requestId, fields, isMinted, parentSpanId, traceHeaders } = this.identity;
    for (const name in facts) fields.set(name, facts[name]);
    this.requestId = requestId;
    this.previous = previous;
    if (previous) this.inherit(previous, outer.links.unit === previous ? outer : previous.scope);
    this.tracerSpan = tracerSpan;
    this.facts = facts;
    this.debugBuffer = options.debugOnError
      ? (previous?.debugBuffer ?? new DebugBuffer())
      : undefined;
    this.scope = new Scope(new Snapshot(fields, isMinted), outer.privateValues, {
      unit: this,
      step: this,
      routing: this.routing(logLevel, routingIn(outer.links)),
      collector: outer.links.collector,
      traceHeaders,
      activation: tracerSpan?.activate,
      depth: outer.links.depth,
    });
    if (parentSpanId !== outer.get(keys.parentSpanId))
      this.scope.set(keys.parentSpanId, parentSpanId);
    previous?.leaveOpenUnits();
    this.place = noteOpened(this);
  }

  get isEnding(): boolean {
    return this.owner?.isEnding ?? false;
  }

  get summaryFields(): SummaryFields {
    return (this.added ??= new SummaryFields());
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  /** The time since it ended, once that is so long that a line in it is likely another's. */
  get lateMs(): number | undefined {
    const ms = this.isReleased ? performance.now() - this.endedAt : 0;
    return ms > LATE_MS ? Math.round(ms) : undefined;
  }

  /** Its tracer's span, for the unit that takes over with `inbound`, unless that is of another trace. */
  passSpan(inbound: Inbound): TracerSpan | undefined {
    const { tracerSpan } = this;
    if (!tracerSpan?.end || inbound.traceId === this.identity.inbound.traceId) return tracerSpan;
    tracerSpan.end(false);
    return undefined;
  }

  /** Writes the summary, the first time that it is called. */
  end(given: Ending): void {
    if (this.isOver) return;
    this.leaveOpenUnits();
    const failure = this.added?.failure;
    if (failure && given.thrown && given.thrown.error !== failure.error)
      this.added?.error(failure.error);
    const ending: Ending = failure
      ? { ...given, outcome: 'error', level: 'error', thrown: given.thrown ?? failure }
      : given;
    this.close(ending.outcome, ending.own, (own) => {
      this.summarize(ending, own);
      this.debugBuffer?.close();
      this.release();
      this.previous?.release(this.endedAt);
      if (given.isCancelled && !this.isCutOff) this.abort();
    });
  }

  /** Sums it up as the process ends. `ctx.signal` does not fire, as that would run the application. */
  cutOff(): void {
    this.isCutOff = true;
    this.abandon();
  }

  /** Ends it as `aborted`, unless it has ended. */
  abandon(): void {
    this.owner?.cutOff();
  }

  private leaveOpenUnits(): void {
    if (this.place) noteEnded(this.place);
    this.place = undefined;
  }

  /** Lets go of all that can refer to a request, because a timer may keep this unit alive. */
  private release(endedAt = this.endedAt): void {
    this.isOver = this.isReleased = true;
    this.endedAt = endedAt;
    this.added = undefined;
    this.owner = undefined;
  }

  /** Takes what was bound and summed up so far. Code that is still in `scope` adds to the same. */
  private inherit(previous: Unit, scope: Scope): void {
    for (const [name, value] of scope.snapshot.fields)
      if (!previous.identity.fields.has(name)) this.identity.fields.set(name, value);
    this.added = previous.summaryFields;
    this.controller = previous.controller ??= new AbortController();
  }

  private abort(): void {
    const controller = (this.controller ??= new AbortController());
    controller.abort();
    // Until an error's stack is read, it holds every `this` on it, and so the request.
    void (controller.signal.reason as Error).stack;
  }

  private routing(logLevel: unknown, outer: Routing | undefined): Routing | undefined {
    const { logger } = this.options;
    const child = logger ? childOf(logger) : outer?.child;
    const level = logLevel ? this.levelFrom('logLevel', logLevel, child)?.name : undefined;
    if (!child && level === undefined && !this.debugBuffer) return undefined;
    routingUse.isUsed = true;
    return { child, level, debugBuffer: this.debugBuffer };
  }

  /** The level that an option gave, among those of the logger that the unit writes to. */
  private levelFrom(option: string, name: unknown, child = rootChild): LineLevel | undefined {
    const { levelSet } = child.core;
    if (levelSet.thresholdOf(name) === undefined)
      reportHook(this.options, `option "${option}" gave an ${levelSet.unknown(name)}`);
    return levelSet.named(name);
  }

  /** The message that `summaryMessage` gives, if it gives one. */
  private messageFor(
    summaryMessage: (summary: Summary) => string | undefined,
    summary: () => Summary,
  ): string | undefined {
    const message: unknown = askOption(this.options, 'summaryMessage', () =>
      summaryMessage(summary()),
    );
    if (message === undefined || typeof message === 'string') return message;
    reportHook(
      this.options,
      `option "summaryMessage" gave ${describeValue(message)}. Return a string.`,
    );
    return undefined;
  }

  private summarize(ending: Ending, own: Own): void {
    const { options, added, facts, debugBuffer } = this;
    const { summaryLevel, summaryMessage, onSummary } = options;
    for (const name in facts) {
      // Usually the context still has them, and then they stay in its place on the line.
      if (this.scope.snapshot.fields.get(name) !== facts[name] || added?.has(name))
        own[name] = facts[name];
    }
    const message = MESSAGES[ending.subject][ending.outcome];
    const args = added ? [message, added.addTo(own)] : [message];
    if (ending.thrown) own.error = errorField(ending.thrown);
    const memo = summaryLevel || summaryMessage || onSummary ? new Map() : undefined;
    const lineOptions: LineOptions = { lineFields: own, kind: 'closing', memo };
    const summaryAt = (level: LineLevel): Summary =>
      preview(rootChild, level, args, lineOptions) as Summary;

    let level = added?.level ?? STANDARD[ending.level];
    if (summaryLevel && !added?.level) {
      const chosen = askOption(options, 'summaryLevel', () => summaryLevel(summaryAt(level)));
      if (chosen)
        level = this.levelFrom('summaryLevel', chosen, routingIn(this.scope.links)?.child) ?? level;
    }
    if (ending.outcome === 'error' || level.standard === 'error') debugBuffer?.release();
    if (debugBuffer?.missing) own.debug_lines_dropped = debugBuffer.missing;

    const share = this.shareToKeep(ending, level, own.duration_ms);
    if (share < 1 && !ending.isSkipped) own.sample_rate = share;
    const isKept = share === 1 || shareOf(this.identity.traceId) < share;
    const text =
      summaryMessage &&
      (isKept || onSummary) &&
      this.messageFor(summaryMessage, () => summaryAt(level));
    // As a value, so that a `%` in it takes nothing.
    if (text) args.splice(0, 1, '%s', text);
    if (isKept) write(rootChild, level, args, undefined, lineOptions);
    if (onSummary) callOption(options, 'onSummary', () => onSummary(summaryAt(level)));
  }

  /** The share of such summaries that is written. Trouble and slowness are always written. */
  private shareToKeep({ level, thrown, isSkipped }: Ending, chosen: LineLevel, ms: number): number {
    const { summarySampleRate = 1, slowMs = Infinity } = this.options;
    const hasTrouble =
      isTrouble(level) || isTrouble(chosen.standard) || thrown || this.added?.hasErrors;
    if (hasTrouble || ms > slowMs) return 1;
    return isSkipped ? 0 : summarySampleRate;
  }
}
