import { parseArgs } from 'node:util';
import { BOLD, DIM } from '../format/pretty/colour';
import { isClosing, isOutgoingCall } from '../format/pretty/headline';
import { pretty, type Request } from '../format/pretty/line';
import { Page } from '../format/pretty/page';
import type { View } from '../format/pretty/view';
import type { DataRecord } from '../values/data';
import { escapeControls, escapeJson } from '../values/text';
import { Filter, FILTER_OPTIONS } from './filter';
import { entryIn, uncoloured, type Entry } from './read/entry';
import { Input } from './read/input';
import { timeOf } from './read/time';
import { dateOf, print, stdoutView } from './terminal';

const REMEMBERED_REQUESTS = 4096;

function plainText(row: string, width: number): string {
  const parts = uncoloured(row).split('\t').map(escapeControls);
  if (width === Infinity) return `${parts.join('\t')}\n`;
  return `${new Page(width, false).row('', '    ').words([[parts.join('    ')]]).text}\n`;
}

/**
 * A saved line does not say which of its fields are its context's. A closing line tells, if it has
 * been read yet. Until then, a request's method and path are taken from its first line.
 */
class Requests {
  /** By span, because a request ID goes on into other services. */
  private readonly known = new Map<string, Request>();

  learn({ span_id: span, method, path }: DataRecord): void {
    if (typeof span !== 'string') return;
    if (this.known.size >= REMEMBERED_REQUESTS) this.known.clear();
    this.known.set(span, { method, path });
  }

  of(record: DataRecord): Request | undefined {
    const { span_id: span, method, path } = record;
    if (typeof span !== 'string' || method === undefined) return undefined;
    if (!this.known.has(span) && typeof path === 'string' && path.startsWith('/'))
      this.learn(record);
    return this.known.get(span);
  }
}

/** A line shows only its time of day, so a row of its own tells when the day changes. */
class Days {
  private start = NaN;
  private end = NaN;
  private hasChanged = false;

  constructor(private readonly view: View) {}

  /** The row to print before a line of that time, or nothing. */
  rowBefore(time: number): string {
    if (Number.isNaN(time) || (this.start <= time && time < this.end)) return '';
    const before = this.start;
    this.start = new Date(time).setHours(0, 0, 0, 0);
    this.end = new Date(time).setHours(24, 0, 0, 0);
    if (Number.isNaN(before)) return '';
    // Only now is it known that the log has several days, so the first was not named.
    const above = this.hasChanged ? '' : ` (the lines above are from ${dateOf(before)})`;
    this.hasChanged = true;
    const page = new Page(this.view.width, this.view.hasColour).row('', '   ');
    return `${
      page.words([
        [`── ${dateOf(time)}`, BOLD],
        [above, DIM],
      ]).text
    }\n`;
  }
}

function render(
  { record, json, source }: Entry,
  view: View,
  days: Days,
  request: Request | undefined,
): string {
  const time = timeOf(record);
  const timed = Number.isNaN(time) ? record : { ...record, timestamp: time };
  try {
    const text = pretty(view.showsAll && source ? { source, ...timed } : timed, view, request);
    return `${days.rowBefore(time)}${text}\n`;
  } catch {
    // JSON can be nested more deeply than it can be printed.
    return plainText(json, view.width);
  }
}

/** `winston-scope pretty` */
export async function prettyCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...FILTER_OPTIONS, json: { type: 'boolean' }, all: { type: 'boolean' } },
  });
  const filter = new Filter(values);
  const view = stdoutView(values.all);
  const requests = new Requests();
  const days = new Days(view);
  const input = new Input(positionals);
  for await (const { rows } of input.batches()) {
    let results = '';
    const entries = rows.map(entryIn);
    for (const entry of entries)
      if (entry && isClosing(entry.record) && !isOutgoingCall(entry.record))
        requests.learn(entry.record);
    for (const [at, entry] of entries.entries()) {
      const text = entry ? entry.remnant : rows[at];
      if (!filter.isEmpty) filter.leaveOut(text);
      // Plain text would break a reader of JSON.
      else if (text?.trim() && values.json) process.stderr.write(plainText(text, Infinity));
      else if (text?.trim()) results += plainText(text, view.width);
      if (!entry) continue;
      const request = requests.of(entry.record);
      if (!filter.keeps(entry)) continue;
      results += values.json ? `${escapeJson(entry.json)}\n` : render(entry, view, days, request);
    }
    await print(results);
  }
  filter.report();
  return input.hasFailed ? 1 : 0;
}
