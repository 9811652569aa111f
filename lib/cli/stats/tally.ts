import { isClosing } from '../../format/pretty/headline';
import { frameIn, type Frame } from '../../format/pretty/stack';
import { isRecord, type Data, type DataRecord } from '../../values/data';
import { timeOf } from '../read/time';
import { Percentiles } from './percentiles';
import { Series, Timeline } from './timeline';

const MOST_ROUTES = 400;
/** Paths have a limit of their own, so that they cannot crowd out routes and jobs. */
const MOST_PATHS = 100;
/** Beyond those limits, there is still room for this many that fail. */
const MOST_LATE = 100;
const MOST_ERRORS = 200;
const LONGEST_TEXT = 1000;
const ID_SEGMENT = /(?<=\/)(\d+|[\da-f-]{16,}|(?=[\w-]*\d)[\w-]{20,})(?=\/|$)/gi;

/** A request has a method and a route, and a job has a name. */
export interface Subject {
  readonly method: string | null;
  readonly route: string | null;
  readonly name: string | null;
}

const OTHER = 'other';

/** The summaries of one route or job. */
export class Group {
  count = 0;
  failed = 0;
  slowest: { ms: number; id: string | null } = { ms: -Infinity, id: null };
  /** The ID of a failure that has no error, and so is not among the errors. */
  failedId: string | null = null;
  readonly durations = new Percentiles();
  readonly all: Series;
  readonly failures: Series;

  constructor(
    timeline: Timeline,
    readonly subject: Subject = { method: null, route: OTHER, name: OTHER },
  ) {
    this.all = new Series(timeline);
    this.failures = new Series(timeline);
  }

  merge(other: Group): void {
    this.count += other.count;
    this.failed += other.failed;
    if (other.slowest.ms > this.slowest.ms) this.slowest = other.slowest;
    this.failedId ??= other.failedId;
    this.durations.merge(other.durations);
    this.all.merge(other.all);
    this.failures.merge(other.failures);
  }
}

/** The errors of one type from one place. */
export interface ErrorGroup {
  readonly name: string;
  readonly message: string;
  /** The frame, or for an error without a stack, the first route or job that had it. */
  readonly place: string;
  readonly id: string | null;
  count: number;
}

function text(value: Data | undefined): string | null {
  const isText = typeof value === 'string' || typeof value === 'number';
  return isText ? String(value).slice(0, LONGEST_TEXT) : null;
}

export function titleOf({ method, route, name }: Subject): string {
  if (name !== null) return route === null ? `job ${name}` : name;
  return [method, route ?? '(no route)'].filter(Boolean).join(' ');
}

/** A server without a router has no routes, so there the path stands in, without its IDs. */
function subjectOf(record: DataRecord): Subject {
  if (record.log_type === 'job')
    return { method: null, route: null, name: text(record.name) ?? '' };
  const path = record.status_code === 404 ? null : text(record.path);
  const route = text(record.route) ?? path?.replace(ID_SEGMENT, ':id') ?? null;
  return { method: text(record.method), route, name: null };
}

/** The first frame of the user's own, or else the first of all. */
function originOf(stack: Data | undefined): Frame | undefined {
  const frames =
    typeof stack === 'string' ? stack.split(/\r?\n/).flatMap((row) => frameIn(row) ?? []) : [];
  return frames.find(({ owner }) => owner === undefined) ?? frames[0];
}

/** What a log's summaries add up to. It holds a bounded number of groups, and no line. */
export class Tally {
  readonly timeline = new Timeline();
  requests = 0;
  jobs = 0;
  isSampled = false;
  private readonly groups = new Map<string, Group>();
  private readonly room = { routes: MOST_ROUTES, paths: MOST_PATHS, late: MOST_LATE };
  private readonly otherRoutes = new Group(this.timeline);
  private readonly errorGroups = new Map<string, ErrorGroup>();
  private otherErrors: ErrorGroup | undefined = undefined;

  /** Whether there were more routes than it keeps apart. */
  get isCapped(): boolean {
    return this.otherRoutes.count > 0;
  }

  static isSummary(record: DataRecord): boolean {
    return record.log_type !== 'span' && isClosing(record);
  }

  add(record: DataRecord): void {
    const rate = record.sample_rate;
    const weight = typeof rate === 'number' && rate >= 1e-12 && rate < 1 ? 1 / rate : 1;
    const ms = Math.min(Math.max(record.duration_ms as number, 0), Number.MAX_SAFE_INTEGER);
    const id = text(record.request_id) ?? text(record.trace_id);
    const hasFailed = record.outcome === 'error';
    const subject = subjectOf(record);
    const group = this.groupFor(
      subject,
      subject.route !== null && record.route === undefined,
      hasFailed,
    );
    this.isSampled ||= weight > 1;
    this[record.log_type === 'job' ? 'jobs' : 'requests'] += weight;
    group.count += weight;
    if (hasFailed) group.failed += weight;
    if (hasFailed && record.error === undefined) group.failedId ??= id;
    if (ms > group.slowest.ms) group.slowest = { ms, id };
    group.durations.add(ms, weight);
    const time = timeOf(record);
    if (!Number.isNaN(time)) {
      this.timeline.include(time);
      group.all.add(time, weight);
      if (hasFailed) group.failures.add(time, weight);
    }
    if (record.error !== undefined) this.errorGroupFor(record.error, subject, id).count += weight;
  }

  /** Those that fail most come first, then the slowest. Any beyond `most` are counted as "other". */
  routes(most: number): Group[] {
    const sorted = [...this.groups.values()]
      .map((group) => ({ group, p95: group.durations.at(0.95) }))
      .sort((a, b) => b.group.failed - a.group.failed || b.p95 - a.p95)
      .map(({ group }) => group);
    const other = new Group(this.timeline);
    for (const group of [this.otherRoutes, ...sorted.splice(most)]) other.merge(group);
    return other.count > 0 ? [...sorted, other] : sorted;
  }

  /** The most frequent come first. Any beyond `most` are counted as "other". */
  errors(most: number): ErrorGroup[] {
    const sorted = [...this.errorGroups.values()].sort((a, b) => b.count - a.count);
    const rest = sorted.splice(most).concat(this.otherErrors ?? []);
    const count = rest.reduce((sum, group) => sum + group.count, 0);
    return rest[0] ? [...sorted, { ...rest[0], name: OTHER, place: '', count }] : sorted;
  }

  private groupFor(subject: Subject, isPath: boolean, hasFailed: boolean): Group {
    const key = JSON.stringify([subject.method, subject.route, subject.name]);
    let group = this.groups.get(key);
    if (group) return group;
    const usual = isPath ? 'paths' : 'routes';
    const kind = this.room[usual] === 0 && hasFailed ? 'late' : usual;
    if (this.room[kind] === 0) return this.otherRoutes;
    this.room[kind]--;
    this.groups.set(key, (group = new Group(this.timeline, subject)));
    return group;
  }

  private errorGroupFor(error: Data, subject: Subject, id: string | null): ErrorGroup {
    const fields = isRecord(error) ? error : { message: error };
    const name = text(fields.name) ?? 'Error';
    const message = text(fields.message) ?? '';
    const origin = originOf(fields.stack);
    const frame = text(origin?.text);
    const place = frame === null ? `in ${titleOf(subject)}` : `at ${frame}`;
    const key = JSON.stringify([
      name,
      // One place has several names: a function may be called as a method, or be awaited.
      frame?.replace(/^[^(]*\(|^async |\)$/g, ''),
      // A validator or a driver throws all its errors from one place.
      origin && origin.owner === undefined ? '' : message.replace(/\b[\w-]{0,40}\d[\w-]*/g, '#'),
    ]);
    const known = this.errorGroups.get(key);
    if (known) return known;
    const group = { name, message, place, id, count: 0 };
    if (this.errorGroups.size >= MOST_ERRORS) return (this.otherErrors ??= group);
    this.errorGroups.set(key, group);
    return group;
  }
}
