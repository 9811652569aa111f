import { MESSAGE, type Format, type Info, type Report } from '../record';
import type { DataRecord } from '../values/data';
import type { ValueRules } from '../values/rules';
import { toJson } from '../values/text';
import { createContextFormat } from './context-format';
import { Encoder } from './encoder';
import { Layer } from './layer';
import type { Line } from './line';
import { logfmt } from './logfmt';
import { pretty } from './pretty';
import type { Schema } from './schema';
import { applyUserFormat } from './user-format';

export const STYLES = ['json', 'pretty', 'logfmt'] as const;

export type Style = (typeof STYLES)[number];

export interface ChainOptions {
  readonly rules: ValueRules;
  /** The user's format. */
  readonly format: Format | undefined;
  readonly report: Report;
  readonly schema: Schema | undefined;
  readonly style: Style;
  readonly hasColour: boolean;
}

const contextFormat: Format = createContextFormat();

/** The format of our winston Logger: the context format, then the user's, then the text. */
export class FormatChain {
  /** Whether a step reads the fields from the record. */
  readonly readsFields: boolean;

  constructor(private readonly steps: ChainOptions) {
    const { format, schema, style } = steps;
    this.readsFields = format !== undefined || schema !== undefined || style !== 'json';
  }

  transform(given: Info, line: Line): Info | false {
    for (const name in given) {
      if (name === 'level' || name === 'message') continue;
      this.takeInstrumented(given, line);
      break;
    }
    contextFormat.transform(given, { line });
    const { format, rules, report } = this.steps;
    const info = format ? applyUserFormat(format, given, line, rules, report) : given;
    if (info) info[MESSAGE] = this.render(info, line);
    return info;
  }

  /**
   * Instrumentation may patch winston's `write` to add fields to each record, as OpenTelemetry's
   * does with `trace_flags` and its `logHook`. Those that the line lacks join it.
   */
  private takeInstrumented(info: Info, line: Line): void {
    const present = line.toRecord();
    const encoder = new Encoder(this.steps.rules);
    const added = new Layer();
    for (const [name, value] of Object.entries(info)) {
      if (!Object.hasOwn(present, name)) encoder.add(added, name, value);
    }
    line.append(added);
  }

  /** Makes the output's text in its style, and returns the text for transports. */
  private render(info: Info, line: Line): string {
    if (!this.readsFields) return (line.text = line.styled = line.json);
    const rendered = info[MESSAGE];
    if (typeof rendered === 'string') return (line.text = line.styled = rendered);
    const { schema, style, hasColour } = this.steps;
    const record = info as unknown as DataRecord;
    const shaped = schema ? schema.apply(record, line.own) : record;
    line.text = schema ? toJson(shaped) : line.json;
    if (style === 'json') line.styled = line.text;
    else line.styled = style === 'pretty' ? pretty(record, hasColour) : logfmt(shaped);
    return line.text;
  }
}
