import { currentDepth, DEEPEST, nesting } from '../context/depth';
import { currentScope } from '../context/store';
import { Call, type Memo } from '../format/call';
import { OFF, severityOf, thresholdOf, unknownLevel } from '../levels';
import { LEVEL, type Info } from '../record';
import { withoutSpan } from '../tracers/running';
import { isError } from '../values/kinds';
import { read } from '../values/reading';
import { recordOf, sortArguments } from './arguments';
import { callerOf, type Boundary } from './caller';
import type { Child } from './child';
import type { Core } from './core';
import { admits, childIn, collectorIn, isWantedBelow } from './routing';
import type { Settings } from './settings';
import type { LogLine } from './types';

/** What sets a line apart from an ordinary log call's. */
export interface Special {
  /** Fields that belong to the line. */
  readonly own?: Record<string, unknown>;
  /** An audit line passes any level but `off`. Neither kind is sampled. */
  readonly kind?: 'audit' | 'closing';
  readonly memo?: Memo;
}

export const FATAL: Special = { own: { fatal: true } };

const INFO = severityOf('info');
const WARN = severityOf('warn');

function finishRecord(
  child: Child,
  { callerSkip, isStrict }: Settings,
  call: Call,
  message: string,
  boundary: Boundary | undefined,
  special: Special | undefined,
): Info {
  const { traits } = child;
  if (special) {
    call.own = call.own ? { ...special.own, ...call.own } : special.own;
    call.memo = special.memo;
  }
  if (callerSkip !== undefined && boundary)
    call.own = { caller: callerOf(boundary, callerSkip + traits.callerSkip), ...call.own };
  // A summary's fields come as the call's, and always beat the context.
  call.isStrict = isStrict && special?.kind !== 'closing';
  if (traits.serializers && call.fields) call.fields = child.serialize(call.fields, call.rules);
  return recordOf(call, traits.prefix ? traits.prefix + message : message);
}

/** Inside a transport, the active span is that of whoever drained the queue. */
function writeWithoutSpan(core: Core, record: Info): void {
  withoutSpan(() => core.write(record));
}

/**
 * The one way from a log call to the Logger. It never throws, and says whether a line came of it.
 * `boundary` is the function that the user called.
 */
export function write(
  from: Child,
  severity: number,
  args: readonly unknown[],
  boundary?: Boundary,
  special?: Special,
): boolean {
  const outerDepth = nesting.depth;
  let { core } = from;
  try {
    const scope = currentScope();
    const { links } = scope;
    const child = childIn(links, from);
    core = child.core;
    const { standing } = child;
    const kind = special?.kind;
    const isAdmitted = admits(links, standing, kind === 'audit' ? 0 : severity);
    if (!isAdmitted && !isWantedBelow(links, standing, severity, core)) return false;

    const depth = currentDepth(scope);
    if (depth > DEEPEST) throw new Error('a transport, format, hook or value keeps logging');
    nesting.depth = depth + 1;

    const call = new Call(severity, child.fieldsIn(standing), standing.rules);
    call.depth = depth;
    call.isAudit = kind === 'audit';
    call.isBelowLevel = !isAdmitted;
    call.recipient = collectorIn(links) ?? child.traits.recipient;
    const message = sortArguments(call, args);

    const { sampler } = standing.settings;
    if (sampler && isAdmitted && severity > WARN && !kind && !call.recipient) {
      // The template is the message, so `took %d ms` is one message whatever it took.
      const template = args.find((arg) => typeof arg === 'string') ?? message;
      if (!sampler.keeps(severity, template)) return (core.sampled++, false);
    }

    const late = links.unit?.lateMs;
    if (late !== undefined) call.own = { ...call.own, late_ms: late };
    const record = finishRecord(child, standing.settings, call, message, boundary, special);
    const held = links.lines?.held;
    if (severity === 0) held?.release();
    if (links.depth) writeWithoutSpan(core, record);
    else core.write(record);
    if (!isAdmitted && call.isFinished && held?.isOpen)
      held.hold(call.recipient ?? core.destinations.followers, call);
    return call.isFinished;
  } catch (error) {
    nesting.depth = outerDepth;
    core.lost++;
    try {
      core.faults.report('dropped', 'a line was dropped', error);
    } catch {
      // The stack is too full even to call `report`. The count still shows the loss.
    }
    return false;
  } finally {
    nesting.depth = outerDepth;
  }
}

/** `log.log(level, …)` and `log.log({ level, … })`. A level that is unknown costs no line. */
export function writeAt(child: Child, boundary: Boundary, first: unknown, args: unknown[]): void {
  const isInfo = typeof first === 'object' && first !== null;
  const level = isInfo ? (read(first, LEVEL) ?? read(first, 'level')) : first;
  const severity = thresholdOf(level) ?? OFF;
  if (severity === OFF) {
    const problem = typeof level === 'object' ? 'no level.' : unknownLevel(level);
    child.core.faults.report('misuse', `log.log() wrote a line at info: ${problem}`);
    // With no message after it, the first argument is the message.
    const hasMessage = !isInfo && (typeof args[0] === 'string' || isError(args[0]));
    if (hasMessage) write(child, INFO, args, boundary, { own: { field_level: level } });
    else write(child, INFO, [first, ...args], boundary);
  } else write(child, severity, isInfo ? [first, ...args] : args, boundary);
}

/** The line that {@link write} would make here, before the user's format. It is not written. */
export function preview(
  from: Child,
  severity: number,
  args: readonly unknown[],
  special: Special,
): LogLine {
  const child = childIn(currentScope().links, from);
  const { standing } = child;
  const call = new Call(severity, child.fieldsIn(standing), standing.rules);
  const record = finishRecord(
    child,
    standing.settings,
    call,
    sortArguments(call, args),
    undefined,
    special,
  );
  child.core.encoder.transform(record);
  return JSON.parse(call.json) as LogLine;
}
