import { shortId } from '../format/pretty/line';
import { STANDARD_SET } from '../levels';
import { isRecord, type Data } from '../values/data';
import { momentOf } from './moment';
import type { Entry } from './read/entry';
import { parseExactly, tryStringify } from './read/json';
import { timeOf } from './read/time';
import { counted, notice } from './terminal';
import { UsageError } from './usage';

export const FILTER_OPTIONS = {
  level: { type: 'string' },
  id: { type: 'string' },
  where: { type: 'string', multiple: true },
  since: { type: 'string' },
  until: { type: 'string' },
} as const;

interface Flags {
  level?: string;
  id?: string;
  where?: string[];
  since?: string;
  until?: string;
}

type Test = (entry: Entry) => boolean;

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
  // A comparison such as `>=` would match nothing, which reads as good news.
  if (at < 1 || /[<>!~]/.test(condition.charAt(at - 1)))
    throw new UsageError(`--where needs field=value, such as status_code=500, not "${condition}".`);
  const [path, wanted] = [condition.slice(0, at), condition.slice(at + 1)];
  const matches = (line: Data | undefined): boolean => {
    const value = valueAt(line, path);
    return (typeof value === 'string' ? value : tryStringify(value)) === wanted;
  };
  return ({ record, json, isTranslated }) =>
    matches(record) || (isTranslated && matches(parseExactly(json)));
}

/** Tells the user of rows that might have been wanted. */
export function noticeUnread(rows: number): void {
  if (rows > 0)
    notice(`left out ${counted(rows, 'row')} that ${rows === 1 ? 'was' : 'were'} not understood`);
}

/** Picks the lines that the flags ask for, and counts the rows that it cannot judge. */
export class Filter {
  private readonly tests: Test[];
  private unread = 0;
  private untimed = 0;

  constructor({ level, id, where = [], since, until }: Flags) {
    const tests = (this.tests = where.map(whereTest));
    if (id !== undefined)
      tests.push(
        ({ record }) => matchesId(record.request_id, id) || matchesId(record.trace_id, id),
      );
    if (level !== undefined) {
      const threshold = STANDARD_SET.thresholdOf(level);
      if (threshold === undefined) throw new UsageError(STANDARD_SET.unknown(level));
      // A level that we do not know could be any, so it is shown.
      tests.push(({ record }) => (STANDARD_SET.thresholdOf(record.level) ?? 0) <= threshold);
    }
    if (since !== undefined || until !== undefined) tests.push(this.timeTest(since, until));
  }

  get isEmpty(): boolean {
    return this.tests.length === 0;
  }

  keeps(entry: Entry): boolean {
    return this.tests.every((test) => test(entry));
  }

  /** Counts text that is no line, and so has no fields to test. */
  leaveOut(text: string | undefined): void {
    if (text?.trim()) this.unread++;
  }

  report(): void {
    noticeUnread(this.unread);
    if (this.untimed > 0)
      notice(`left out ${counted(this.untimed, 'line')} whose time was not understood`);
  }

  private timeTest(since: string | undefined, until: string | undefined): Test {
    const now = new Date();
    const first = since === undefined ? -Infinity : momentOf('--since', since, now);
    const last = until === undefined ? Infinity : momentOf('--until', until, now);
    if (first > last) throw new UsageError(`--since ${since} is later than --until ${until}.`);
    return ({ record }) => {
      const time = timeOf(record);
      if (Number.isNaN(time)) this.untimed++;
      return first <= time && time <= last;
    };
  }
}
