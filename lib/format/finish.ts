import { MESSAGE, type Info } from '../record';
import type { DataRecord } from '../values/data';
import { toJson } from '../values/text';
import type { LineContext } from './context';
import { encode, type Formatted } from './encode';
import { isLineField, type Entry } from './entry';
import { logfmt } from './logfmt';
import { pretty } from './pretty/line';
import type { View } from './pretty/view';
import type { Schema } from './schema';
import type { UserFormat } from './user-format';

export const STYLES = ['json', 'pretty', 'logfmt'] as const;

export type Style = (typeof STYLES)[number];

/** How one logger's lines are to be written. */
export interface Appearance {
  readonly format: UserFormat | undefined;
  readonly schema: Schema | undefined;
  readonly isVendorSchema: boolean;
  /** The output's style. */
  readonly style: Style;
  readonly view: View;
  readonly hasTransports: boolean;
}

/**
 * Makes an entry into a line: the encoder, then the user's format, then the schema and the style.
 * Gives `undefined` if the user's format drops the line.
 */
export function finish(
  record: Info,
  entry: Entry,
  context: LineContext,
  appearance: Appearance,
): Formatted | undefined {
  const { format, schema, style, hasTransports } = appearance;
  const isRestyled = schema !== undefined || style !== 'json';
  const encoded = encode(
    record,
    entry,
    context,
    hasTransports || isRestyled || format !== undefined,
  );
  if (!format) return isRestyled ? restyle(encoded, entry, context, appearance) : encoded;
  const formatted = format.apply(encoded, entry.rules);
  if (!formatted || formatted.isRendered || !isRestyled) return formatted;
  return restyle(formatted, entry, context, appearance);
}

/** Makes the text for transports under the schema, and the output's text in its style. */
function restyle(
  { line, record }: Formatted,
  entry: Entry,
  { snapshot }: LineContext,
  { schema, isVendorSchema, style, view }: Appearance,
): Formatted {
  const fields = record as object as DataRecord;
  const { name, standard } = line.level;
  // A log store knows only the standard names.
  const forSchema =
    schema && isVendorSchema && name !== standard
      ? { ...fields, level: standard, level_name: name }
      : fields;
  const shaped = schema ? schema.apply(forSchema, (key) => isLineField(entry, key)) : fields;
  const text = schema ? toJson(shaped) : line.text;
  if (record) record[MESSAGE] = text;
  let styled = text;
  if (style === 'logfmt') styled = logfmt(shaped);
  else if (style === 'pretty') {
    const bound = snapshot.fields;
    styled = pretty(
      fields,
      view,
      { method: bound.get('method'), path: bound.get('path') },
      line.level.standard,
    );
  }
  return { line: { ...line, text, styled }, record };
}
