import { Converter } from '../conversion/converter';
import { isRecord } from '../values/data';
import { isError } from '../values/kinds';
import type { ValueRules } from '../conversion/rules';
import { toJson } from '../values/text';

const PLACEHOLDER = /%([sdifjoO%])(?=([A-Za-z\d])?)/g;
const AS_JSON = 'joO';

const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' ||
  typeof value === 'bigint' ||
  (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value));

/**
 * Whether a placeholder that runs on into an ASCII letter or digit is meant as one, as in `%dms`. In
 * `20%off` and `?q=%d0%b1` it is part of the text.
 */
function fitsRunOn(kind: string, value: unknown): boolean {
  return 'ifO'.includes(kind) ? isNumeric(value) : typeof value !== 'object' || value === null;
}

/** Whether `template` has a placeholder that takes `value`. */
export function takes(template: string, value: unknown): boolean {
  return [...template.matchAll(PLACEHOLDER)].some(
    ([, kind = '', runOn]) => kind !== '%' && (!runOn || fitsRunOn(kind, value)),
  );
}

/**
 * The last value that goes into a message, after the text `before`. In the joined text, a label
 * masks only the first word after it, so a value of several words is masked here.
 */
export function lastWords(before: string, value: unknown, { masker }: ValueRules): unknown {
  return typeof value === 'string' && value.includes(' ') ? masker.argument(before, value) : value;
}

function textFor(kind: string, value: unknown, converter: Converter): string {
  const data = converter.value(value);
  if (data === undefined) return 'undefined';
  if (AS_JSON.includes(kind)) return toJson(data);
  if (isError(value) && isRecord(data)) {
    return [data.name, data.message].filter((part) => typeof part === 'string').join(': ');
  }
  if (kind === 'i' && typeof data === 'number') return String(Math.trunc(data));
  if (typeof data !== 'string') return toJson(data);
  return kind === 'i' && isNumeric(data) ? data.replace(/\..*/, '') : data;
}

/**
 * Fills `%s %d %i %f %j %o %O` with masked values, taking them from the front of `values`. With
 * `keepsLast`, the last value is fields, and only `%j`, `%o` or `%O` may take it. An error that is
 * taken also stays in `values`, so that its stack is not lost.
 */
export function interpolate(
  template: string,
  values: unknown[],
  keepsLast: boolean,
  rules: ValueRules,
): string {
  const converter = new Converter(rules);
  let taken = 0;
  const fill = (
    placeholder: string,
    kind: string,
    runOn: string | undefined,
    at: number,
  ): string => {
    if (kind === '%') return '%';
    if (taken >= values.length - (keepsLast && !AS_JSON.includes(kind) ? 1 : 0)) return placeholder;
    if (runOn && !fitsRunOn(kind, values[taken])) return placeholder;
    const value = values[taken++];
    const isLast = !template.includes('%', at + 2);
    return textFor(
      kind,
      isLast ? lastWords(template.slice(0, at), value, rules) : value,
      converter,
    );
  };
  // Past the string limit the message is cut anyway; one more character keeps that visible.
  const end = rules.limits.stringBytes + 1;
  const filled = template.slice(0, end).replace(PLACEHOLDER, fill);
  if (taken === 0) return template;
  values.unshift(...values.splice(0, taken).filter(isError));
  return filled + template.slice(end);
}
