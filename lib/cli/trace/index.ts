import { parseArgs } from 'node:util';
import { Input } from '../read/input';
import { notice, print, stdoutView } from '../terminal';
import { UsageError } from '../usage';
import { gather } from './gather';
import { branchesOf, treesOf } from './tree';
import { Waterfall } from './waterfall';

/** `winston-scope trace` */
export async function traceCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { all: { type: 'boolean' } },
  });
  const [query, ...files] = positionals;
  if (!query) throw new UsageError('trace needs a request ID or a trace ID.');
  const input = new Input(files);
  const gathered = await gather(input, query);
  if (gathered.kind === 'found') {
    const trees = branchesOf(treesOf(gathered.lines), gathered.id);
    await print(new Waterfall(trees, stdoutView(values.all)).draw());
    return input.hasFailed ? 1 : 0;
  }
  if (gathered.kind === 'none') notice(`no request or trace matches "${query}".`);
  else
    notice(`"${query}" is ambiguous. Give more of the ID. It matches ${gathered.ids.join(', ')}.`);
  return 1;
}
