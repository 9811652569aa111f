import { shortId } from '../format/pretty';
import { thresholdOf, unknownLevel } from '../levels';
import { isRecord, type Data, type DataRecord } from '../values/data';
import { UsageError } from './usage';

export type Test = (record: DataRecord) => boolean;

/** Whether `query` is an ID, its start, or the short form that the pretty style shows. */
export function matchesId(id: Data | undefined, query: string): id is string {
  return typeof id === 'string' && (id.startsWith(query) || shortId(id) === query);
}

function valueAt(holder: Data | undefined, path: string): Data | undefined {
  if (!isRecord(holder)) return undefined;
  if (Object.hasOwn(holder, path)) return holder[path];
  const dot = path.indexOf('.');
  return dot === -1 ? undefined : valueAt(holder[path.slice(0, dot)], path.slice(dot + 1));
}

function whereTest(condition: string): Test {
  const at = condition.indexOf('=');
  if (at < 1)
    throw new UsageError(`--where needs field=value, such as status_code=500, not "${condition}".`);
  const [path, wanted] = [condition.slice(0, at), condition.slice(at + 1)];
  return (record) => {
    const value = valueAt(record, path);
    return (typeof value === 'string' ? value : JSON.stringify(value)) === wanted;
  };
}

/** The tests that a line must all pass. */
export function testsFor(filters: { level?: string; id?: string; where?: string[] }): Test[] {
  const { level, id, where = [] } = filters;
  const tests = where.map(whereTest);
  if (id !== undefined)
    tests.push((record) => matchesId(record.request_id, id) || matchesId(record.trace_id, id));
  if (level !== undefined) {
    const threshold = thresholdOf(level);
    if (threshold === undefined) throw new UsageError(unknownLevel(level));
    // A level that we do not know could be any, so it is shown.
    tests.push((record) => (thresholdOf(record.level) ?? 0) <= threshold);
  }
  return tests;
}
