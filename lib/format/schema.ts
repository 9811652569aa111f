import { displacedName, isRecord, put, type Data, type DataRecord } from '../values/data';

/** Moves one field to another place, and back. */
export interface Move {
  readonly from: string;
  /** The keys down to its place. A key may hold a literal dot. */
  readonly to: readonly string[];
  /** `undefined` leaves the field where it is. */
  readonly convert?: (value: Data, record: DataRecord) => Data | undefined;
  readonly revert?: (value: Data) => Data;
}

export interface Layout {
  readonly moves: readonly Move[];
  /** Fields that the schema adds. */
  readonly add?: (record: DataRecord) => DataRecord;
  /** Top-level names that the store takes only as objects. A user's is merged with the schema's. */
  readonly objects?: readonly string[];
  /** Other top-level names that the store gives a meaning of its own. */
  readonly reserved?: readonly string[];
  /** Whether a user's field with one of those names means what the store takes it for, and stays. */
  readonly fits?: (name: string, value: Data) => boolean;
  /** Where the fields go that are neither moved nor the line's own. */
  readonly group?: readonly string[];
}

/** A closing line owns these, but they stay where the other lines of its unit have them. */
const ALWAYS_GROUPED = ['method', 'path'];
const HEAD = ['timestamp', 'level', 'message'];

/** The object at `path`, made where it is missing. */
function descend(root: DataRecord, path: readonly string[]): DataRecord {
  let holder = root;
  for (const key of path) {
    if (!Object.hasOwn(holder, key)) put(holder, key, {});
    holder = holder[key] as DataRecord;
  }
  return holder;
}

/**
 * Removes and returns the value at `path`, and any objects that this leaves empty. Other loggers
 * join some of a path's keys with dots.
 */
function take(holder: DataRecord, path: readonly string[]): Data | undefined {
  let key = '';
  for (const [at, part] of path.entries()) {
    key = at === 0 ? part : `${key}.${part}`;
    if (!Object.hasOwn(holder, key)) continue;
    const value = holder[key];
    const isLast = at === path.length - 1;
    const taken = isLast ? value : isRecord(value) ? take(value, path.slice(at + 1)) : undefined;
    if (taken === undefined) continue;
    if (isLast || Object.keys(value as DataRecord).length === 0) delete holder[key];
    return taken;
  }
  return undefined;
}

/** The two objects as one, unless they have a value in the same place. */
function merged(ours: Data | undefined, theirs: Data): Data | undefined {
  if (ours === undefined) return theirs;
  if (!isRecord(ours) || !isRecord(theirs)) return undefined;
  const both = { ...ours };
  for (const [name, value] of Object.entries(theirs)) {
    const part = merged(Object.hasOwn(ours, name) ? ours[name] : undefined, value);
    if (part === undefined) return undefined;
    put(both, name, part);
  }
  return both;
}

/** Renames and groups a line's fields for a log store. */
export class Schema {
  /** Top-level names that the schema or the store uses. They keep one meaning on every line. */
  private readonly reserved: Set<string>;

  constructor(private readonly layout: Layout) {
    const paths = [...layout.moves.map(({ to }) => to), layout.group ?? []];
    this.reserved = new Set([
      ...paths.flatMap((path) => path.slice(0, 1)),
      ...(layout.objects ?? []),
      ...(layout.reserved ?? []),
    ]);
  }

  apply(record: DataRecord, isOwnName: (name: string) => boolean): DataRecord {
    const { moves, add, objects, fits, group } = this.layout;
    const shaped: DataRecord = {};
    const rest = new Set(
      [...HEAD, ...Object.keys(record)].filter((name) => Object.hasOwn(record, name)),
    );
    for (const { from, to, convert } of moves) {
      if (!rest.has(from)) continue;
      const value = convert ? convert(record[from] as Data, record) : record[from];
      if (value === undefined) continue;
      put(descend(shaped, to.slice(0, -1)), to.at(-1) as string, value);
      rest.delete(from);
    }
    Object.assign(shaped, add?.(record));
    for (const name of rest) {
      const value = record[name] as Data;
      const isObject = objects?.includes(name) && [value].flat().every(isRecord);
      const joined = isObject ? merged(shaped[name], value) : undefined;
      if (joined !== undefined) {
        shaped[name] = joined;
        continue;
      }
      const isOwn = HEAD.includes(name) || (isOwnName(name) && !ALWAYS_GROUPED.includes(name));
      const holder = group && !isOwn ? descend(shaped, group) : shaped;
      const isUsed = (key: string): boolean =>
        Object.hasOwn(holder, key) || (holder === shaped && this.reserved.has(key));
      const key =
        isUsed(name) && !fits?.(name, value)
          ? displacedName(name, (other) => isUsed(other) || rest.has(other))
          : name;
      put(holder, key, value);
    }
    return shaped;
  }

  /** Turns a line in this schema back into our own names. It takes `shaped` apart. */
  revert(shaped: DataRecord): DataRecord {
    const record: DataRecord = {};
    for (const { from, to, revert } of this.layout.moves) {
      let value = take(shaped, to);
      if (value === undefined && to[0]?.includes('.'))
        value = take(shaped, to.join('.').split('.'));
      if (value !== undefined) record[from] = revert ? revert(value) : value;
    }
    for (const [name, value] of Object.entries(shaped)) {
      const original = name.replace(/^field_/, '');
      const isFree = this.reserved.has(original) && !(original in record) && !(original in shaped);
      const key = isFree ? original : name;
      const isUsed = (other: string): boolean => Object.hasOwn(record, other);
      put(record, isUsed(key) ? displacedName(key, isUsed) : key, value);
    }
    return record;
  }
}

/** The schema for a map such as `{ timestamp: 'ts', method: 'http.verb', '*': 'fields' }`. */
export function schemaFromMap(map: Readonly<Record<string, string>>): Schema {
  const places = Object.entries(map).map(([from, to]) => ({ from, to: to.split('.') }));
  for (const place of places) {
    const isWithin = (other: Move): boolean => place.to.every((key, at) => other.to[at] === key);
    // The group may hold moved fields, but nothing can be inside a moved field.
    const clash = places.find((other) => other !== place && place.from !== '*' && isWithin(other));
    if (!clash) continue;
    throw new TypeError(
      `winston-scope: schema puts "${clash.from}" at "${clash.to.join('.')}", where ` +
        `"${place.from}" already is. Give each field a place of its own.`,
    );
  }
  const head = HEAD.filter((name) => !Object.hasOwn(map, name))
    .filter((name) => !places.some(({ to }) => to[0] === name))
    .map((name) => ({ from: name, to: [name] }));
  const moves = [...head, ...places.filter(({ from }) => from !== '*')];
  const rank = ({ from }: Move): number => (HEAD.includes(from) ? HEAD.indexOf(from) : HEAD.length);
  return new Schema({
    moves: moves.sort((a, b) => rank(a) - rank(b)),
    group: places.find(({ from }) => from === '*')?.to,
  });
}
