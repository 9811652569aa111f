import { currentDepth, DEEPEST, nesting } from '../context/depth';
import type { Links } from '../context/links';
import { currentScope } from '../context/store';
import { readContext } from '../format/context';
import { encode } from '../format/encode';
import { recordOf, type Entry } from '../format/entry';
import type { Memo } from '../format/field-encoder';
import { STANDARD, type LineLevel } from '../levels';
import type { Line } from '../line';
import { LEVEL } from '../record';
import { withoutSpan } from '../tracers/running';
import { stackCheck } from '../transport/stack';
import { isError } from '../values/kinds';
import { read } from '../values/reading';
import { sortArguments, type SortedArguments } from './arguments';
import { callerOf, type Boundary } from './caller';
import type { Child } from './child';
import type { Core } from './core';
import type { Audience } from './destinations';
import { admits, childIn, collectorIn, isWantedBelow, routingIn } from './routing';
import type { LogLine } from './types';

/** What sets a line apart from an ordinary log call's. */
export interface LineOptions {
  /** Fields that belong to the line itself, such as a summary's `outcome`. */
  readonly lineFields?: Record<string, unknown>;
  /** An audit line passes any level but `off`. Neither kind is sampled. */
  readonly kind?: 'audit' | 'closing';
  readonly memo?: Memo;
  readonly crash?: Audience['crash'];
}

export const FATAL: LineOptions = { lineFields: { fatal: true } };

function entryOf(
  child: Child,
  level: LineLevel,
  said: SortedArguments,
  options: LineOptions | undefined,
  boundary?: Boundary,
  lateMs?: number,
): Entry {
  const { effective, options: ofChild } = child;
  const { rules, settings } = effective;
  let { fields, lineFields } = said;
  if (lateMs !== undefined) lineFields = { ...lineFields, late_ms: lateMs };
  if (options)
    lineFields = lineFields ? { ...options.lineFields, ...lineFields } : options.lineFields;
  if (settings.callerSkip !== undefined && boundary)
    lineFields = {
      caller: callerOf(boundary, settings.callerSkip + ofChild.callerSkip),
      ...lineFields,
    };
  if (ofChild.serializers && fields) fields = child.serialize(fields, rules);
  return {
    level,
    message: ofChild.prefix ? ofChild.prefix + said.message : said.message,
    fields,
    lineFields,
    loggerFields: child.fieldsIn(effective),
    rules,
    isMessageInFields: said.isMessageInFields,
    isErrorAlone: said.isErrorAlone,
    // A summary's fields come as the call's, and always beat the context.
    isStrict: settings.isStrict && options?.kind !== 'closing',
    kind: options?.kind,
    memo: options?.memo,
  };
}

/** Writes an entry, and keeps its line for `debugOnError` if that is below the level. */
function send(core: Core, entry: Entry, audience: Audience, links: Links): boolean {
  const buffer = routingIn(links)?.debugBuffer;
  if (entry.level.standard === 'error') buffer?.release();
  const line = links.depth ? writeWithoutSpan(core, entry, audience) : core.write(entry, audience);
  if (line && audience.isBelowLevel && buffer?.isOpen)
    buffer.add(audience.recipient ?? core.destinations.followers, line, audience.depth);
  return line !== undefined;
}

/** Inside a transport, the active span is that of whoever drained the queue. */
function writeWithoutSpan(core: Core, entry: Entry, audience: Audience): Line | undefined {
  return withoutSpan(() => core.write(entry, audience));
}

/**
 * The one way from a log call to the Logger. It never throws, and says whether a line came of it.
 * `boundary` is the function that the user called.
 */
export function write(
  from: Child,
  given: LineLevel,
  args: readonly unknown[],
  boundary?: Boundary,
  options?: LineOptions,
): boolean {
  const outerDepth = nesting.depth;
  let { core } = from;
  try {
    const scope = currentScope();
    const { links } = scope;
    // As in winston, a crash goes to the logger that handles it, whatever that logger's level.
    const isHandledCrash = options?.crash?.isForAll === false;
    const child = isHandledCrash ? from : childIn(links, from);
    core = child.core;
    const { effective } = child;
    const level = effective.settings.levelSet.own(given);
    const kind = options?.kind;
    const isAdmitted = admits(
      links,
      effective,
      kind === 'audit' || isHandledCrash ? 0 : level.rank,
    );
    if (!isAdmitted && !isWantedBelow(links, effective, level.rank, core)) return false;

    const depth = currentDepth(scope);
    if (depth > DEEPEST) throw new Error('a transport, format, hook or value keeps logging');
    nesting.depth = depth + 1;

    const recipient = collectorIn(links) ?? child.options.recipient;
    const said = sortArguments(args, effective.rules);
    const { sampler } = effective.settings;
    if (sampler && isAdmitted && !kind && !recipient) {
      // The template is the message, so `took %d ms` is one message whatever it took.
      const template = args.find((arg) => typeof arg === 'string') ?? said.message;
      if (!sampler.keeps(level, template)) {
        core.countSampled();
        return false;
      }
    }
    const entry = entryOf(child, level, said, options, boundary, links.unit?.lateMs);
    return send(
      core,
      entry,
      { depth, recipient, isBelowLevel: !isAdmitted, crash: options?.crash },
      links,
    );
  } catch (error) {
    nesting.depth = outerDepth;
    // With the stack full, even a method call can throw, so the count is a plain property.
    core.lost++;
    stackCheck.linesUntilNext = 0;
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
  const name = isInfo ? (read(first, LEVEL) ?? read(first, 'level')) : first;
  const { levelSet } = child.effective.settings;
  const level = levelSet.named(name);
  if (level) {
    write(child, level, isInfo ? [first, ...args] : args, boundary);
    return;
  }
  const problem = typeof name === 'object' ? 'no level.' : levelSet.unknown(name);
  child.core.faults.report('misuse', `log.log() wrote a line at info: ${problem}`);
  // With no message after it, the first argument is the message.
  const hasMessage = !isInfo && (typeof args[0] === 'string' || isError(args[0]));
  if (hasMessage)
    write(child, STANDARD.info, args, boundary, { lineFields: { field_level: name } });
  else write(child, STANDARD.info, [first, ...args], boundary);
}

/** The line that {@link write} would make here, before the user's format. It is not written. */
export function preview(
  from: Child,
  given: LineLevel,
  args: readonly unknown[],
  options: LineOptions,
): LogLine {
  const child = childIn(currentScope().links, from);
  const { settings, rules } = child.effective;
  const entry = entryOf(child, settings.levelSet.own(given), sortArguments(args, rules), options);
  return JSON.parse(encode(recordOf(entry), entry, readContext(), false).line.json) as LogLine;
}
