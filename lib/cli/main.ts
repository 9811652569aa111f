#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../values/reading';
import { idCommand } from './id';
import { prettyCommand } from './pretty';
import { statsCommand } from './stats';
import { clearProgress, notice, print } from './terminal';
import { traceCommand } from './trace';
import { HELP, UsageError } from './usage';

const COMMANDS = new Map([
  ['pretty', prettyCommand],
  ['trace', traceCommand],
  ['stats', statsCommand],
  ['id', idCommand],
]);

function version(): string {
  const manifest = readFileSync(join(__dirname, '../../package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

async function run(args: string[]): Promise<number> {
  const [name, ...rest] = args;
  const flags = args.slice(0, args.includes('--') ? args.indexOf('--') : undefined);
  const asks = (...names: string[]): boolean => flags.some((flag) => names.includes(flag));
  if (name === 'help' || asks('--help', '-h')) return print(HELP).then(() => 0);
  if (asks('--version', '-v')) return print(`${version()}\n`).then(() => 0);
  const command = COMMANDS.get(name ?? '');
  if (command) return command(rest);
  const problem = name === undefined ? 'no command given' : `unknown command "${name}"`;
  throw new UsageError(`${problem}. Use one of: ${[...COMMANDS.keys()].join(', ')}.`);
}

function fail(error: unknown): number {
  const { code = '' } = error as NodeJS.ErrnoException;
  const isUsage = error instanceof UsageError || code.startsWith('ERR_PARSE_ARGS');
  // Node goes on about `--`, which only a file whose name starts with `-` needs.
  const message = messageOf(error).replace(/(?<=\.) To specify a positional argument.*/s, '');
  notice(message + (isUsage ? ' See winston-scope --help.' : ''));
  return isUsage ? 2 : 1;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  clearProgress();
  // A reader such as `head` has what it wanted.
  process.exit(error.code === 'EPIPE' ? 0 : fail(error));
});

void run(process.argv.slice(2))
  .catch(fail)
  .then((code) => (process.exitCode = code));
