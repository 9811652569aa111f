import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { parseLines, ROOT } from './files';

export const COMMAND = join(ROOT, 'dist/cli/main.js');

const UNSET = {
  LOG_LEVEL: undefined,
  AWS_LAMBDA_LOG_LEVEL: undefined,
  LOG_FORMAT: undefined,
  FORCE_COLOR: undefined,
  NO_COLOR: undefined,
};

/** Starts Node in the checkout, where `require('winston-scope')` is the build. */
export function startNode(args, { env = {}, ...options } = {}) {
  return spawn(process.execPath, args, {
    cwd: ROOT,
    env: { ...process.env, ...UNSET, TZ: 'UTC', ...env },
    ...options,
  });
}

export async function finished(child) {
  const stdout = [];
  const stderr = [];
  child.stdout?.on('data', (chunk) => stdout.push(chunk));
  child.stderr?.on('data', (chunk) => stderr.push(chunk));
  const [code, signal] = await once(child, 'close');
  const text = Buffer.concat(stdout).toString();
  return {
    code,
    signal,
    stdout: text,
    stderr: Buffer.concat(stderr).toString(),
    lines: () => parseLines(text),
  };
}

/** Starts a script that has the package's exports in scope. */
export function startScript(script, { flags = [], before = '', ...options } = {}) {
  const prelude = `const { bind, captureConsole, captureCrashes, configure, context, createLogger, job, log, span } = require('winston-scope');`;
  return startNode([...flags, '-e', `${before}\n${prelude}\n${script}`], options);
}

export const runScript = (script, options = {}) => finished(startScript(script, options));

export function runCommand(args, { input = '', ...options } = {}) {
  const child = startNode([COMMAND, ...args], options);
  child.stdin.on('error', () => undefined).end(input);
  return finished(child);
}
