import { LEVEL, MESSAGE, type Format, type Info, type Report } from '../record';
import { LEVELS, severityOf, type Level } from '../levels';
import { put } from '../values/data';
import type { ValueRules } from '../values/rules';
import { guardRendered, toJson } from '../values/text';
import { Encoder } from './encoder';
import { Layer } from './layer';
import type { Line } from './line';

function tryJson(value: unknown): string | undefined {
  try {
    return toJson(value);
  } catch {
    return undefined;
  }
}

/** Takes a format's result back into the line. What it added becomes masked data like the rest. */
function absorb(line: Line, before: Info, after: Info, rules: ValueRules): Info {
  const encoder = new Encoder(rules);
  const layer = new Layer();
  // winston's record starts with `level`, and a line with its time.
  for (const name of new Set(['timestamp', ...Object.keys(after)])) {
    const value = after[name];
    const json = value === before[name] ? tryJson(value) : undefined;
    if (json === undefined) encoder.add(layer, name, value);
    else layer.push(name, value as string, `,${toJson(name)}:${json}`);
  }
  const info = {} as Info;
  for (const [name, value] of layer.entries()) put(info, name, value);
  // A format that builds a new record may leave out the symbols that others rely on.
  for (const record of [before, after]) {
    for (const symbol of Object.getOwnPropertySymbols(record)) info[symbol] = record[symbol];
  }
  if (typeof after[MESSAGE] === 'string') info[MESSAGE] = guardRendered(after[MESSAGE], line.json);
  line.json = `{${layer.json.slice(1)}}`;
  line.severity = severityOf(after[LEVEL]) ?? line.severity;
  info[LEVEL] = line.level = LEVELS[line.severity] as Level;
  return info;
}

/** Runs the user's format. A throw costs the line only that format, and is reported. */
export function applyUserFormat(
  format: Format,
  info: Info,
  line: Line,
  rules: ValueRules,
  report: Report,
): Info | false {
  const before = { ...info };
  try {
    const result = format.transform(info, format.options);
    return result ? absorb(line, before, typeof result === 'object' ? result : info, rules) : false;
  } catch (error) {
    report('format', 'the format threw, so a line was written without it', error);
    return { ...before, ...line.toRecord() };
  }
}
