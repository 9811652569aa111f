import { parseArgs } from 'node:util';
import { pretty, type Request } from '../format/pretty/line';
import { Page } from '../format/pretty/page';
import type { View } from '../format/pretty/view';
import type { Data, DataRecord } from '../values/data';
import { escapeControls, escapeJson } from '../values/text';
import { Filter, FILTER_OPTIONS } from './filter';
import { entryIn, withoutColour, type Entry } from './read/entry';
import { Input } from './read/input';
import { print, stdoutView } from './terminal';

const REMEMBERED_REQUESTS = 4096;

function plainText(row: string, width: number): string {
  const parts = withoutColour(row).split('\t').map(escapeControls);
  if (width === Infinity) return `${parts.join('\t')}\n`;
  return `${new Page(width, false).row('', '    ').words([[parts.join('    ')]]).text}\n`;
}

/**
 * A saved line does not say which of its fields are its context's. So a request's method and path
 * are taken from its first line, and a later line that has others shows them.
 */
class Requests {
  private readonly known = new Map<Data, Request>();

  of({ request_id: id, span_id: span, method, path }: DataRecord): Request | undefined {
    if (typeof id !== 'string' || typeof method !== 'string' || typeof path !== 'string')
      return undefined;
    // A request ID goes on into other services, and a span's ID does not.
    const key = typeof span === 'string' ? span : id;
    let request = this.known.get(key);
    if (!request && path.startsWith('/')) {
      if (this.known.size >= REMEMBERED_REQUESTS) this.known.clear();
      this.known.set(key, (request = { method, path }));
    }
    return request;
  }
}

function render({ record, json }: Entry, view: View, request: Request | undefined): string {
  try {
    return `${pretty(record, view, request)}\n`;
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
  const input = new Input(positionals);
  for await (const { rows } of input.batches()) {
    let results = '';
    for (const row of rows) {
      const entry = entryIn(row);
      const text = entry ? entry.remnant : row;
      if (!filter.isEmpty) filter.leaveOut(text);
      // Plain text would break a reader of JSON.
      else if (text?.trim() && values.json) process.stderr.write(plainText(text, Infinity));
      else if (text?.trim()) results += plainText(text, view.width);
      if (!entry) continue;
      const request = values.json ? undefined : requests.of(entry.record);
      if (!filter.keeps(entry)) continue;
      results += values.json ? `${escapeJson(entry.json)}\n` : render(entry, view, request);
    }
    await print(results);
  }
  filter.report();
  return input.hasFailed ? 1 : 0;
}
