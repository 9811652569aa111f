import { keys } from '../context/key';
import { Scope } from '../context/scope';
import { Snapshot } from '../context/snapshot';
import { currentScope } from '../context/store';
import { sourceOf } from '../logger/foreign';
import { HeldLines } from '../logger/held';
import { thresholdOf, unknownLevel } from '../logger/levels';
import { rootChild } from '../logger/log';
import { contextRouting, type Routing } from '../logger/routing';
import { describe, submit } from '../logger/write';
import type { Inbound } from '../propagation/extract';
import type { RealSpan } from '../tracers/real-span';
import { OFF, severityOf, type Level } from '../levels';
import { callOption, reportHook } from './hooks';
import { identify } from './identity';
import type { Summary, UnitOptions } from './options';
import { closingMessage, errorField, Step, type Outcome, type Thrown } from './step';
import { SummaryFields } from './summary-fields';
import { shareOf } from './trace-share';

export interface Opening {
  readonly inbound: Inbound;
  readonly real: RealSpan | undefined;
  /** A level that raises the detail for this unit alone. */
  readonly logLevel: unknown;
  /** Fields that are on every line, and that the summary owns. */
  readonly facts?: Readonly<Record<string, unknown>>;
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
}

const WARN = severityOf('warn');

/** A request or a job. It inherits no logged fields, and ends in exactly one summary. */
export class Unit extends Step {
  readonly scope: Scope;
  readonly requestId: string;
  protected readonly real: RealSpan | undefined;
  private readonly traceId: string;
  private readonly facts: Opening['facts'];
  private readonly held: HeldLines | undefined;
  private told: SummaryFields | undefined = undefined;
  private controller: AbortController | undefined = undefined;

  constructor(
    private readonly options: UnitOptions,
    { inbound, real, logLevel, facts }: Opening,
  ) {
    super();
    const outer = currentScope();
    const { requestId, traceId, fields, parentSpanId, traceHeaders } = identify(
      inbound,
      real,
      options,
    );
    for (const name in facts) fields.set(name, facts[name]);
    this.requestId = requestId;
    this.traceId = traceId;
    this.real = real;
    this.facts = facts;
    this.held = options.debugOnError ? new HeldLines() : undefined;
    this.scope = new Scope(new Snapshot(fields), outer.privateValues, {
      unit: this,
      step: this,
      routing: this.routing(logLevel, outer.links.routing as Routing | undefined),
      capture: outer.links.capture,
      traceHeaders,
      telemetry: real?.context,
      echo: outer.links.echo,
    });
    if (parentSpanId !== outer.get(keys.parentSpanId))
      this.scope.set(keys.parentSpanId, parentSpanId);
  }

  get summaryFields(): SummaryFields {
    return (this.told ??= new SummaryFields());
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  /** Writes the summary, the first time that it is called. */
  end(ending: Ending): void {
    if (this.isOver) return;
    this.close(ending.outcome, ending.own, (own) => {
      this.summarize(ending, own);
      // A timer may keep this unit alive, and these can refer to its request.
      this.told = undefined;
      this.held?.close();
      if (ending.outcome === 'aborted') this.abort();
    });
  }

  private abort(): void {
    const controller = (this.controller ??= new AbortController());
    controller.abort();
    // Until an error's stack is read, it holds every `this` on it, and so the request.
    void (controller.signal.reason as Error).stack;
  }

  private routing(logLevel: unknown, outer: Routing | undefined): Routing | undefined {
    const { logger } = this.options;
    const source = logger ? sourceOf(logger) : outer?.source;
    const threshold = logLevel ? this.severityFrom('logLevel', logLevel) : undefined;
    if (!source && threshold === undefined && !this.held) return undefined;
    contextRouting.isUsed = true;
    return { source, threshold: threshold ?? OFF, held: this.held };
  }

  private severityFrom(option: string, level: unknown): number | undefined {
    const severity = thresholdOf(level);
    if (severity === undefined)
      reportHook(this.options, `option "${option}" gave an ${unknownLevel(level)}`);
    return severity === OFF ? undefined : severity;
  }

  private summarize(ending: Ending, own: Record<string, unknown> & { duration_ms: number }): void {
    const { options, told, facts } = this;
    const { summaryLevel, onSummary, summarySampleRate: rate = 1, slowMs = Infinity } = options;
    const message = closingMessage(ending.subject, ending.outcome);
    for (const name in facts) {
      // Usually the context still has them, and naming them again would only cost a merge.
      if (this.scope.snapshot.fields.get(name) !== facts[name] || told?.has(name))
        own[name] = facts[name];
    }
    const fields = told?.tell(own);
    if (ending.thrown) own.error = errorField(ending.thrown);
    const summaryAt = (severity: number): Summary =>
      describe(
        rootChild,
        severity,
        { message, fields, isMessageInFields: false, own },
        this.scope,
      ) as Summary;

    let severity = severityOf(told?.level ?? ending.level);
    if (summaryLevel && !told?.level) {
      const chosen = callOption(options, 'summaryLevel', () => summaryLevel(summaryAt(severity)));
      if (chosen) severity = this.severityFrom('summaryLevel', chosen) ?? severity;
    }
    if (ending.outcome === 'error' || severity === 0) this.held?.release();
    if (this.held?.missing) own.debug_lines_dropped = this.held.missing;

    const isTrouble =
      Math.min(severity, severityOf(ending.level)) <= WARN || ending.thrown || told?.hasErrors;
    const isSampled = rate < 1 && !isTrouble && own.duration_ms <= slowMs;
    if (isSampled) own.sample_rate = rate;
    if (isTrouble || (!ending.isSkipped && (!isSampled || shareOf(this.traceId) < rate))) {
      submit(rootChild, severity, fields ? [message, fields] : [message], undefined, {
        own,
        kind: 'closing',
      });
    }
    if (onSummary) callOption(options, 'onSummary', () => onSummary(summaryAt(severity)));
  }
}
