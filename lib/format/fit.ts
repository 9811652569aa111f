import { isIdName } from '../record';
import type { Data } from '../values/data';
import { truncated, TRUNCATED_KEY, type Limits } from '../values/limits';
import { ValueRules } from '../conversion/rules';
import { toJson } from '../values/text';
import { Converter } from '../conversion/converter';

/** The timestamp, the level, the braces, and a marker for fields that were left out. */
const FRAME_BYTES = 120;
/** The least that a value is cut to. */
const LEAST_BYTES = 48;
/** The longest valid request ID, between quotes. */
const ID_BYTES = 202;

interface Field {
  readonly name: string;
  value: Data;
  readonly bytes: number;
  readonly least: number;
}

const bytesOf = (value: Data): number => Buffer.byteLength(toJson(value));

function shrink(value: Data, bytes: number, rules: ValueRules): Data {
  for (let budget = bytes - LEAST_BYTES; budget > 0;) {
    const smaller = new Converter(rules, undefined, budget).shrink(value);
    const size = bytesOf(smaller);
    if (size <= bytes) return smaller;
    // The budget counts characters, and escapes make some of them six bytes.
    budget = Math.floor(budget * Math.min(0.9, bytes / size));
  }
  return truncated('too large');
}

/**
 * Cuts a line to `lineBytes`. The largest values give way first, so small fields and the IDs stay
 * whole. If even the names do not fit, fields are left out, the favoured ones last.
 */
export function fit(
  message: string,
  given: ReadonlyMap<string, Data>,
  isFavoured: (name: string) => boolean,
  limits: Limits,
): [message: string, fields: Map<string, Data>] {
  const toField = (name: string, value: Data): Field => {
    const bytes = bytesOf(value);
    return { name, value, bytes, least: Math.min(bytes, isIdName(name) ? ID_BYTES : LEAST_BYTES) };
  };
  const text = toField('message', message);
  const fields = [...given].map((entry) => toField(...entry));
  const rank = ({ name }: Field): number => (isIdName(name) ? 0 : isFavoured(name) ? 1 : 2);

  let spare = limits.lineBytes - FRAME_BYTES;
  const kept = new Set<Field>();
  for (const field of [text, ...fields.toSorted((a, b) => rank(a) - rank(b))]) {
    const cost = bytesOf(field.name) + 2 + field.least;
    if (cost > spare || field.name === TRUNCATED_KEY) continue;
    spare -= cost;
    kept.add(field);
  }

  // The values are masked already, and masking is not always harmless the second time.
  const rules = new ValueRules({ redact: false, limits });
  let left = kept.size;
  for (const field of [...kept].sort((a, b) => a.bytes - a.least - (b.bytes - b.least))) {
    const share = Math.min(field.bytes - field.least, Math.floor(spare / left--));
    if (field.least + share < field.bytes) {
      field.value = shrink(field.value, field.least + share, rules);
    }
    spare -= share;
  }

  const fitted = new Map<string, Data>();
  for (const field of fields) if (kept.has(field)) fitted.set(field.name, field.value);
  if (fitted.size < fields.length) fitted.set(TRUNCATED_KEY, 'more fields');
  return [text.value as string, fitted];
}
