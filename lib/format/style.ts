import { MESSAGE, type Format } from '../record';
import type { DataRecord } from '../values/data';
import { toJson } from '../values/text';
import { callOf } from './call';
import { logfmt } from './logfmt';
import { pretty } from './pretty/line';
import type { View } from './pretty/view';
import type { Schema } from './schema';

export const STYLES = ['json', 'pretty', 'logfmt'] as const;

export type Style = (typeof STYLES)[number];

/**
 * Makes the text for transports under the schema, and the output's text in its style. Text that
 * the user's format rendered stays as it is.
 */
export function styled(style: Style, schema: Schema | undefined, view: View): Format {
  return {
    transform(record) {
      const call = callOf(record);
      if (call.isRendered) return record;
      const fields = record as object as DataRecord;
      const shaped = schema ? schema.apply(fields, (name) => call.owns(name)) : fields;
      if (schema) record[MESSAGE] = toJson(shaped);
      if (style === 'pretty') {
        const bound = call.context.fields;
        call.styled = pretty(fields, view, {
          method: bound.get('method'),
          path: bound.get('path'),
        });
      } else if (style === 'logfmt') call.styled = logfmt(shaped);
      return record;
    },
  };
}
