import { currentDepth, isolate } from '../context/depth';
import { type Report } from '../faults';
import type { Line } from '../line';
import { LEVEL, MESSAGE, SPLAT, type Format, type Info } from '../record';
import { runFormat, type FormatRun } from '../transport/run-format';
import { hasStackGetter, toInfo } from '../transport/winston-info';
import { isRecord, put, type DataRecord } from '../values/data';
import { isThenable } from '../values/kinds';
import { read } from '../values/reading';
import type { ValueRules } from '../conversion/rules';
import { toJson, withoutColours } from '../values/text';
import type { Formatted } from './encode';
import { FieldEncoder } from './field-encoder';

const OURS: symbol[] = [LEVEL, MESSAGE, SPLAT];

const stackOf = (error: unknown): unknown => (isRecord(error) ? error.stack : undefined);

function isUnchanged(value: unknown, before: unknown): boolean {
  if (typeof before !== 'object' || before === null) return value === before;
  try {
    return JSON.stringify(value) === JSON.stringify(before);
  } catch {
    return false;
  }
}

/** The line's JSON, from a format's result. What it added or changed is masked like the rest. */
function jsonOf(
  result: Info,
  line: Line,
  rules: ValueRules,
  hasOurStack: boolean,
  extras: Partial<Info>,
): string {
  const logged = JSON.parse(line.logged) as DataRecord;
  const encoder = new FieldEncoder(rules, undefined);
  // A copy of the record has the stack from our getter as it was then.
  const ourStacks = hasOurStack ? [logged.error, result.error].map(stackOf) : [];
  const byName = new Map<string, string>();
  for (const name of new Set(['timestamp', ...Object.keys(result)])) {
    let value = read(result, name);
    const before = Object.hasOwn(logged, name) ? logged[name] : undefined;
    if (value === undefined || (name === 'stack' && ourStacks.includes(value))) continue;
    if (typeof value === 'string' && typeof before === 'string' && value !== before) {
      // Colours are for a transport's terminal. In JSON they would be so many escapes.
      const isOnlyColoured = withoutColours(value) === withoutColours(before);
      if (isOnlyColoured) put<unknown>(extras, name, value);
      value = isOnlyColoured ? before : withoutColours(value);
    }
    const isMasked = isUnchanged(value, before);
    if (isMasked) byName.set(name, `,${toJson(name)}:${toJson(before)}`);
    else {
      const written = rules.name(name);
      byName.set(written.text, encoder.field(written, value));
    }
  }
  return `{${[...byName.values()].join('').slice(1)}}`;
}

/** A line after the user's format. */
export interface AfterFormat extends Formatted {
  /** Whether the format made the text, which then stays as it is. */
  readonly isRendered?: boolean;
}

function withRecord(line: Line, isRendered: boolean): AfterFormat {
  const symbols = { [LEVEL]: line.level.name, [MESSAGE]: line.text };
  return { line, record: Object.assign(JSON.parse(line.json) as Info, symbols), isRendered };
}

/** The user's winston format, which runs on the masked record. */
export class UserFormat {
  private isAsync = false;

  constructor(
    private readonly format: Format,
    private readonly report: Report,
  ) {}

  /** Gives `undefined` if the format drops the line. A throw costs the line only this format. */
  apply({ line, record }: Formatted, rules: ValueRules): AfterFormat | undefined {
    try {
      // As in winston, a record has no text until a format renders one.
      delete record?.[MESSAGE];
      const records = [record];
      const makeInfo = (): Info => toInfo(line, records.pop(), true);
      const run = runFormat(this.format, line, makeInfo, (info) => this.transform(info));
      return run && afterFormat(run, line, rules);
    } catch (error) {
      this.report('format', 'the format threw, so a line was written without it', error);
      return withRecord(line, false);
    }
  }

  private transform(info: Info): ReturnType<Format['transform']> {
    const { format } = this;
    let result: ReturnType<Format['transform']>;
    // What an async format logs later is past the call stack, so a context has to carry the depth.
    if (this.isAsync)
      isolate(currentDepth() - 1, () => (result = format.transform(info, format.options)));
    else result = format.transform(info, format.options);
    this.isAsync = isThenable(result);
    return result;
  }
}

/** The line that a format made. */
function afterFormat(
  { info, result, text: rendered }: FormatRun,
  line: Line,
  rules: ValueRules,
): AfterFormat {
  const extras = { ...line.extras };
  for (const symbol of Object.getOwnPropertySymbols(result))
    if (!OURS.includes(symbol)) extras[symbol] = result[symbol];
  const json = jsonOf(result, line, rules, hasStackGetter(info), extras);
  const text = rendered ?? json;
  const level = line.level.set?.named(result[LEVEL]) ?? line.level;
  return withRecord({ ...line, level, json, text, styled: text, extras }, rendered !== undefined);
}
