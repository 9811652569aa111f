import type { DataRecord } from '../../values/data';
import { matchesId, noticeUnread } from '../filter';
import { entryIn } from '../read/entry';
import type { Input } from '../read/input';
import { notice } from '../terminal';

export interface Found {
  readonly record: DataRecord;
  /** Its file, or the container that its prefix names. */
  readonly file: string;
}

export type Gathered =
  | { readonly kind: 'none' }
  | { readonly kind: 'ambiguous'; readonly ids: string[] }
  | { readonly kind: 'found'; readonly id: string; readonly lines: Found[] };

const MOST_LINES = 50_000;
const MOST_CANDIDATES = 10;

/**
 * Calls `take` with each line whose text holds one of `needles`, as parsing is most of the cost.
 * Gives the number of such rows that are no line.
 */
async function scan(
  input: Input,
  needles: string[],
  take: (found: Found) => void,
): Promise<number> {
  let unread = 0;
  for await (const { file, rows } of input.batches()) {
    for (const row of rows) {
      if (!needles.some((needle) => row.includes(needle))) continue;
      const entry = entryIn(row);
      if (entry) take({ record: entry.record, file: entry.source?.replaceAll('/', ':') ?? file });
      else unread++;
    }
  }
  return unread;
}

function keep(lines: Found[], found: Found): void {
  if (lines.length < MOST_LINES) lines.push(found);
}

/** A callee may have a request ID of its own, and then only the trace leads to it. */
async function withCallees(input: Input, id: string, lines: Found[]): Promise<Found[]> {
  const traceIds = new Set(
    lines.flatMap(({ record }) => (typeof record.trace_id === 'string' ? record.trace_id : [])),
  );
  const all: Found[] = [];
  if (
    traceIds.has(id) ||
    traceIds.size === 0 ||
    traceIds.size > MOST_CANDIDATES ||
    !input.isRereadable
  )
    return lines;
  await scan(input, [id, ...traceIds], (found) => {
    if (found.record.request_id === id || traceIds.has(found.record.trace_id as string))
      keep(all, found);
  });
  return all;
}

/** The lines of the one request or trace that `query` names. A whole ID beats a prefix. */
export async function gather(input: Input, query: string): Promise<Gathered> {
  const candidates = new Map<string, Found[]>();
  const unread = await scan(input, [query], (found) => {
    const ids = [found.record.request_id, found.record.trace_id].filter((id) =>
      matchesId(id, query),
    );
    const id = ids.includes(query) ? query : ids[0];
    if (id === undefined) return;
    const isFirst = !candidates.has(id);
    if (isFirst && (id === query || candidates.size < MOST_CANDIDATES)) candidates.set(id, []);
    if (id === query || candidates.size === 1) keep(candidates.get(id) as Found[], found);
  });
  noticeUnread(unread);
  const ids = candidates.has(query) ? [query] : [...candidates.keys()];
  const [id] = ids;
  if (id === undefined) return { kind: 'none' };
  if (ids.length > 1) return { kind: 'ambiguous', ids };
  const lines = await withCallees(input, id, candidates.get(id) as Found[]);
  if (lines.length === MOST_LINES) notice(`only the first ${MOST_LINES} lines are drawn`);
  return { kind: 'found', id, lines };
}
