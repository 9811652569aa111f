import { parseArgs } from 'node:util';
import { toJson } from '../../values/text';
import { Filter, FILTER_OPTIONS } from '../filter';
import { entryIn } from '../read/entry';
import { Input } from '../read/input';
import { StandIns } from '../read/summaries';
import { counted, notice, print, stdoutView } from '../terminal';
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
  // An application with an adapter of ours and pino-http writes two lines for each request.
  const ours = new Tally();
  const others = new Tally();
  const standIns = new StandIns();
  const found = { jobs: 0, ours: 0, others: 0 };
  for await (const { rows } of input.batches()) {
    for (const row of rows) {
      const entry = entryIn(row);
      filter.leaveOut(entry ? entry.remnant : row);
      if (!entry) continue;
      const { record } = entry;
      if (Tally.isSummary(record)) {
        found[record.log_type === 'job' ? 'jobs' : 'ours']++;
        if (!filter.keeps(entry)) continue;
        ours.add(record);
        if (found.ours === 0) others.add(record);
        continue;
      }
      const summary = standIns.summaryOf(entry);
      if (!summary) continue;
      found.others++;
      if (found.ours === 0 && filter.keeps({ ...entry, record: summary, isTranslated: true }))
        others.add(summary);
    }
  }
  const tally = found.ours > 0 ? ours : others;
  const isEmpty = tally.requests + tally.jobs === 0;
  if (values.json) await print(asJson(tally));
  else if (!isEmpty) await print(report(tally, stdoutView(values.all)));
  filter.report();
  if (tally.isCapped)
    notice('there are too many routes to keep apart, so the later ones count as "other"');
  if (found.ours > 0 && found.others > 0)
    notice(
      `left out ${counted(found.others, 'request')} of another logger, which winston-scope may have summed up too`,
    );
  if (found.jobs + found.ours + found.others === 0)
    notice('found no summaries. An adapter or job() of winston-scope writes them.');
  else if (isEmpty) notice('no summary matches the filters');
  return input.hasFailed ? 1 : 0;
}
