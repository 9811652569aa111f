import { isolate } from '../context/depth';
import { atOnce, type Report } from '../faults';
import { LEVELS, OFF, thresholdOf } from '../levels';
import { LEVEL, MESSAGE, SPLAT, type Format, type Info } from '../record';
import { hasLentStack, show } from '../transport/shown';
import { isRecord, put, type DataRecord } from '../values/data';
import { guardRendered } from '../values/guard';
import { isThenable } from '../values/kinds';
import { read } from '../values/reading';
import { toJson, withoutColours } from '../values/text';
import { takeCall, withCall, type Call } from './call';
import { Members } from './members';

type Run = (info: Info, depth: number) => ReturnType<Format['transform']>;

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
function absorb(result: Info, call: Call, isStackLent: boolean, extras: Partial<Info>): string {
  const logged = JSON.parse(call.logged) as DataRecord;
  const members = new Members(call.rules, undefined);
  // A copy of the record has the lent stack as it was then.
  const lentStacks = isStackLent ? [logged.error, result.error].map(stackOf) : [];
  const byName = new Map<string, string>();
  for (const name of new Set(['timestamp', ...Object.keys(result)])) {
    let value = read(result, name);
    const before = Object.hasOwn(logged, name) ? logged[name] : undefined;
    if (value === undefined || (name === 'stack' && lentStacks.includes(value))) continue;
    if (typeof value === 'string' && typeof before === 'string' && value !== before) {
      // Colours are for a transport's terminal. In JSON they would be so many escapes.
      const isOnlyColoured = withoutColours(value) === withoutColours(before);
      if (isOnlyColoured) put<unknown>(extras, name, value);
      value = isOnlyColoured ? before : withoutColours(value);
    }
    const isMasked = isUnchanged(value, before);
    if (isMasked) byName.set(name, `,${toJson(name)}:${toJson(before)}`);
    else byName.set(call.rules.name(name).text, members.of(name, value));
  }
  return `{${[...byName.values()].join('').slice(1)}}`;
}

/** The record for `call.json`. */
function recordOf(call: Call, text: string): Info {
  const fields = JSON.parse(call.json) as Info;
  return withCall(Object.assign(fields, { [LEVEL]: LEVELS[call.severity], [MESSAGE]: text }), call);
}

function apply(run: Run, record: Info, call: Call): Info | false {
  const { json } = call;
  // As in winston, a record has no text until a format renders one.
  delete record[MESSAGE];
  const info = show(call, record, true);
  const returned = atOnce(run(info, call.depth));
  if (!returned) return false;
  const result = typeof returned === 'object' ? returned : info;

  const extras = { ...call.extras };
  for (const symbol of Object.getOwnPropertySymbols(result)) {
    if (!OURS.includes(symbol)) extras[symbol] = result[symbol];
  }
  const rendered = result[MESSAGE];
  // The record of a lone error inherits the JSON as its text, and `errors()` copies that.
  const isInherited =
    rendered === json && call.given.error === 'alone' && !Object.hasOwn(info, MESSAGE);
  const isRendered = typeof rendered === 'string' && !isInherited;
  const text = isRendered ? guardRendered(rendered, call.logged) : undefined;
  const severity = thresholdOf(result[LEVEL]) ?? OFF;
  call.json = absorb(result, call, hasLentStack(info), extras);
  call.extras = extras;
  call.isRendered = isRendered;
  if (severity !== OFF) call.severity = severity;
  return recordOf(call, text ?? call.json);
}

/** Runs the user's format on the masked record. A throw costs the line only that format. */
export function user(format: Format, report: Report): Format {
  let isAsync = false;
  const run: Run = (info, depth) => {
    let result: ReturnType<Run>;
    // What an async format logs later is past the call stack, so a context has to carry the depth.
    if (isAsync) isolate(depth, () => (result = format.transform(info, format.options)));
    else result = format.transform(info, format.options);
    isAsync = isThenable(result);
    return result;
  };
  return {
    transform(record) {
      const call = takeCall(record);
      try {
        return apply(run, record, call);
      } catch (error) {
        report('format', 'the format threw, so a line was written without it', error);
        return recordOf(call, call.json);
      }
    },
  };
}
