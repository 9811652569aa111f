import { parseArgs } from 'node:util';
import { toJson } from '../../values/text';
import { Filter, FILTER_OPTIONS } from '../filter';
import { entryIn } from '../read/entry';
import { Input } from '../read/input';
import { notice, print, stdoutView } from '../terminal';
import { report } from './report';
import { Tally } from './tally';

function asJson(tally: Tally): string {
  const routes = tally.routes(Infinity).map(({ subject, count, failed, durations, slowest }) => ({
    ...subject,
    count: Math.round(count),
    failed: Math.round(failed),
    p50_ms: durations.at(0.5),
    p95_ms: durations.at(0.95),
    p99_ms: durations.at(0.99),
    slowest_id: slowest.id,
  }));
  const errors = tally.errors(Infinity).map(({ name, message, count, id }) => ({
    name,
    message,
    count: Math.round(count),
    example_id: id,
  }));
  return `${toJson({ routes, errors })}\n`;
}

/** `winston-scope stats` */
export async function statsCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...FILTER_OPTIONS, json: { type: 'boolean' }, all: { type: 'boolean' } },
  });
  const filter = new Filter(values);
  const input = new Input(positionals);
  const tally = new Tally();
  let summaries = 0;
  for await (const { rows } of input.batches()) {
    for (const row of rows) {
      const entry = entryIn(row);
      filter.leaveOut(entry ? entry.remnant : row);
      if (!entry || !Tally.isSummary(entry.record)) continue;
      summaries++;
      if (filter.keeps(entry)) tally.add(entry.record);
    }
  }
  const isEmpty = tally.requests + tally.jobs === 0;
  if (values.json) await print(asJson(tally));
  else if (!isEmpty) await print(report(tally, stdoutView(values.all)));
  filter.report();
  if (tally.isCapped)
    notice('there are too many routes to keep apart, so the later ones count as "other"');
  if (summaries === 0)
    notice('found no summaries. An adapter or job() of winston-scope writes them.');
  else if (isEmpty) notice('no summary matches the filters');
  return input.hasFailed ? 1 : 0;
}
