import { isIdName } from '../record';
import { displacedName, type Data, type DataRecord } from '../values/data';
import { toJson } from '../values/text';

/** A line's masked fields, by where they came from. */
export interface Sources {
  /** `timestamp`, `level` and `message`. */
  readonly head: DataRecord;
  readonly child: DataRecord;
  readonly context: DataRecord;
  readonly call: DataRecord;
  /** What the logger itself adds, such as `error` and `outcome`. */
  readonly own: DataRecord;
}

/**
 * The fields after the head, with no name twice. The call beats the context, which beats the child;
 * with `isStrict`, the context beats the call. None of them replaces the head, the logger's own
 * fields or the context's IDs: a value that differs from those is kept as `field_<name>`.
 */
export function applyPrecedence(sources: Sources, isStrict: boolean): Map<string, Data> {
  const { head, child, context, call, own } = sources;
  const ids = Object.entries(context).filter(([name]) => isIdName(name));
  const reserved = new Map([...Object.entries(head), ...Object.entries(own), ...ids]);
  const fields = new Map<string, Data>();
  const rivals = new Map<string, Data>();
  const place = (name: string, value: Data): void => {
    (reserved.has(name) ? rivals : fields).set(name, value);
  };

  for (const [name, value] of Object.entries(child)) place(name, value);
  for (const [name, value] of Object.entries(context)) {
    if (isIdName(name)) fields.set(name, value);
    else place(name, value);
  }
  for (const [name, value] of Object.entries(call)) {
    if (!isStrict || !Object.hasOwn(context, name) || reserved.has(name)) place(name, value);
  }
  for (const [name, value] of Object.entries(own)) fields.set(name, value);
  for (const [name, value] of rivals) {
    if (toJson(value) === toJson(reserved.get(name))) continue;
    const freeName = displacedName(name, (candidate) => fields.has(candidate));
    fields.set(freeName, value);
  }
  return fields;
}
