import type { Snapshot } from '../context/snapshot';
import { put, type Data } from '../values/data';
import type { ValueRules } from '../values/rules';
import { read } from '../values/reading';
import { now } from './clock';
import { encodingOf, simpleJson, type Encoding } from './encoder';
import { isHeadName, Layer, NO_LAYER, sharesName } from './layer';
import { Line } from './line';
import { treeJson } from './quick-tree';

// Most calls are a plain message with a few primitive fields, and then the general composition's
// objects cost more than the text does. This makes the same bytes without them, or gives up.

/** The values read so far in one call. Calls made from within a call do not come here. */
const seen: unknown[] = [];

/** Whether a snapshot's encoding is all that there is to say of its fields. */
function isFinal({ fixed, live }: Encoding): boolean {
  return live === undefined && fixed.isRegular;
}

/** The fields again, with the first values as they were read, so that their getters run once. */
function resumed(fields: object, count: number): object {
  const copy: Record<string, unknown> = {};
  Object.keys(fields).forEach((key, at) =>
    put(copy, key, at < count ? seen[at] : read(fields, key)),
  );
  seen.length = 0;
  return copy;
}

/**
 * The line for `(message)` or `(message, fields)`. Without one, `args` is ready for the general
 * composition. A getter or proxy that throws is left to that too.
 */
export function quickLine(
  severity: number,
  args: unknown[],
  base: Snapshot,
  context: Snapshot,
  rules: ValueRules,
  keepsData: boolean,
): Line | undefined {
  const message = args[0];
  if (typeof message !== 'string' || args.length > 2) return undefined;
  if (rules.readsPaths || !rules.isPlain(message)) return undefined;
  const under = encodingOf(base, rules);
  const over = encodingOf(context, rules);
  if (!isFinal(under) || !isFinal(over) || sharesName(under.fixed, context.fields))
    return undefined;
  const moment = now();
  let json = moment.opening(severity) + message + '"' + under.fixed.json + over.fixed.json;
  const call = keepsData ? new Layer(4) : undefined;

  const fields = args[1] as Record<string, unknown> | null | undefined;
  let count = 0;
  let isWhole = true;
  try {
    if (fields !== undefined && Object.getPrototypeOf(fields) !== Object.prototype)
      return undefined;
    for (const key in fields) {
      if (!Object.prototype.hasOwnProperty.call(fields, key)) continue;
      const name = rules.name(key);
      // With `headers`, the object may be an HTTP client's, and no set of fields at all.
      const isSpecial = name.isChanged || name.isSecret || isHeadName(key) || key === 'headers';
      const clashes = context.fields.has(key) || (base.fields.size > 0 && base.fields.has(key));
      const canRead = !isSpecial && !clashes && count < rules.limits.entries;
      let field: string | undefined;
      if (canRead) {
        const value = (seen[count++] = fields[key]);
        const isTree = typeof value === 'object' && !call;
        field = isTree ? treeJson(name, value, rules) : simpleJson(name.prefix, value, rules);
      }
      isWhole = field !== undefined;
      if (!isWhole) break;
      json += field;
      call?.push(key, seen[count - 1] === 0 ? 0 : (seen[count - 1] as Data), '');
    }
    if (isWhole && json.length * 3 < rules.limits.lineBytes) {
      const layers = call && [under.fixed, over.fixed, call];
      return new Line(severity, json + '}', NO_LAYER, moment.timestamp, message, layers);
    }
    if (count > 0) args[1] = resumed(fields as object, count);
  } catch {
    seen.length = 0;
  }
  return undefined;
}
