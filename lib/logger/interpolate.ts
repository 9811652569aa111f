import { isRecord } from '../values/data';
import { isError } from '../values/kinds';
import type { ValueRules } from '../values/rules';
import { toJson } from '../values/text';
import { Converter } from '../values/converter';

const PLACEHOLDER = /%[sdjo%]/g;

/**
 * Fills `%s %d %j %o` with masked values, taking them from the front of `values`. With
 * `keepsLast`, the last value is fields, and only `%j` or `%o` may take it. An error that is
 * taken also stays in `values`, so that its stack is not lost.
 */
export function interpolate(
  template: string,
  values: unknown[],
  keepsLast: boolean,
  rules: ValueRules,
): string {
  const walk = new Converter(rules);
  let taken = 0;
  // Past the string limit the message is cut anyway; one more character keeps that visible.
  const end = rules.limits.stringBytes + 1;
  const filled = template.slice(0, end).replace(PLACEHOLDER, (placeholder) => {
    if (placeholder === '%%') return '%';
    const wantsJson = placeholder === '%j' || placeholder === '%o';
    if (taken >= values.length - (keepsLast && !wantsJson ? 1 : 0)) return placeholder;
    const value = values[taken++];
    const data = walk.value(value);
    if (data === undefined) return 'undefined';
    if (!wantsJson && isError(value) && isRecord(data)) {
      return [data.name, data.message].filter((part) => typeof part === 'string').join(': ');
    }
    return typeof data === 'string' && !wantsJson ? data : toJson(data);
  });
  if (taken === 0) return template;
  values.unshift(...values.splice(0, taken).filter(isError));
  return filled + template.slice(end);
}
