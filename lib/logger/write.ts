import type { Scope } from '../context/scope';
import { currentScope, snapshotOf } from '../context/store';
import { Composition, type Draft } from '../format/compose';
import type { Line } from '../format/line';
import { quickLine } from '../format/quick';
import { Audience } from '../record';
import { severityOf } from '../levels';
import { parseArguments } from './arguments';
import { callerOf, type Boundary } from './caller';
import { DEEPEST_ECHO, echoIn, nesting } from '../context/depth';
import { audienceIn, captureIn, HOLD, sourceIn, type Routing } from './routing';
import type { Sampler } from './sampler';
import type { Source } from './child';
import type { LogLine } from './types';

/** What sets a line apart from an ordinary log call's. */
export interface Special {
  /** Fields that belong to the line. */
  readonly own: Record<string, unknown>;
  /** An audit line passes any level but `off`. Neither kind is sampled. */
  readonly kind?: 'audit' | 'closing';
}

const WARN = severityOf('warn');

/** The general way to make a line. There is none if `sampler` leaves it out. */
function compose(
  source: Source,
  scope: Scope,
  severity: number,
  args: readonly unknown[],
  sampler: Sampler | undefined,
  boundary: Boundary | undefined,
  special: Special | undefined,
): Line | undefined {
  const { rules, callerSkip, isStrict } = source.core.settings;
  const draft = parseArguments(args, rules);
  // The template is the message, so `took %d ms` is one message whatever it took.
  if (
    sampler &&
    !sampler.keeps(severity, args.find((arg) => typeof arg === 'string') ?? draft.message)
  )
    return undefined;
  if (special) draft.own = draft.own ? { ...special.own, ...draft.own } : special.own;
  if (callerSkip !== undefined && boundary) {
    draft.own = { caller: callerOf(boundary, callerSkip + source.callerSkip), ...draft.own };
  }
  // A summary's fields come as the call's, and always beat the context.
  const composition = new Composition(draft, source.base, scope, rules);
  return composition.toLine(severity, isStrict && special?.kind !== 'closing');
}

/** The one way from a log call to a line. It never throws. */
export function submit(
  from: Source,
  severity: number,
  args: unknown[],
  boundary?: Boundary,
  special?: Special,
): void {
  const { depth } = nesting;
  let { core } = from;
  try {
    const scope = currentScope();
    const { links } = scope;
    const source = sourceIn(links, from);
    const kind = special?.kind;
    const audience = audienceIn(links, source, kind === 'audit' ? 0 : severity);
    if (audience === 0) return;

    core = source.core;
    const echo = echoIn(scope);
    if (echo > DEEPEST_ECHO) throw new Error('a transport, format, hook or value keeps logging');
    nesting.depth = echo + 1;

    const { rules, sampler, callerSkip } = core.settings;
    const capture = captureIn(links);
    const isSampled =
      sampler && severity > WARN && !kind && !capture && audience === Audience.Everyone;
    const isOrdinary = echo === 0 && !special && !isSampled && callerSkip === undefined;
    const line =
      (isOrdinary &&
        quickLine(severity, args, source.base, snapshotOf(scope), rules, core.isRead)) ||
      compose(source, scope, severity, args, isSampled ? sampler : undefined, boundary, special);
    if (!line) return void core.sampled++;
    line.audience = audience & Audience.Everyone;
    line.isAudit = kind === 'audit';
    line.echo = echo;
    line.recipient = capture;

    const held = (links.routing as Routing | undefined)?.held;
    if (audience & HOLD) held?.hold(core, line);
    if (severity === 0) held?.release();
    if (line.audience !== 0) core.write(line);
  } catch (error) {
    core.lost++;
    try {
      core.faults.report('dropped', 'a line was dropped', error);
    } catch {
      // The stack is too full even to call `report`. The count still shows the loss.
    }
  } finally {
    nesting.depth = depth;
  }
}

/** A closing line as an object, whether or not it is written. */
export function describe(from: Source, severity: number, draft: Draft, scope: Scope): LogLine {
  const { base, core } = sourceIn(scope.links, from);
  const composition = new Composition(draft, base, scope, core.settings.rules);
  return composition.toLine(severity, false).toRecord() as LogLine;
}
