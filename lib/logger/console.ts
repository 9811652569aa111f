import { currentDepth } from '../context/depth';
import { STANDARD, type Level } from '../levels';
import { processWide } from '../process-wide';
import { describeScalar } from '../conversion/built-ins';
import { onFirstUse } from '../values/first-use';
import { currentStack } from './caller';
import { lastWords, takes } from './interpolate';
import { rootChild } from './log';
import { write } from './write';

// `table`, `count`, `group`, `time` and `assert` write through `log` and `warn`.
const METHODS = {
  error: 'error',
  warn: 'warn',
  log: 'info',
  info: 'info',
  dir: 'info',
  debug: 'debug',
  trace: 'debug',
} as const satisfies Record<string, Level>;

type Method = keyof typeof METHODS;

const consoleChild = onFirstUse(() => rootChild.named('console'));
const capture = processWide('console', () => ({ undo: undefined as (() => void) | undefined }));

/** `console.log('port', 80)` reads as one message. Objects stay data, so that they are masked. */
function joinWords(args: unknown[]): unknown[] {
  if (typeof args[0] === 'string' && takes(args[0], args[1])) return args;
  const firstObject = args.findIndex((arg) => typeof arg === 'object' && arg !== null);
  const words = firstObject === -1 ? args : args.slice(0, firstObject);
  if (words.length < 2) return args;
  const start = words.slice(0, -1).map(describeScalar).join(' ');
  const last = lastWords(start, words.at(-1), consoleChild().effective.rules);
  return [`${start} ${describeScalar(last)}`, ...args.slice(words.length)];
}

function replace(method: Method): () => void {
  const original = console[method] as (...args: unknown[]) => void;
  let isOn = true;
  const captured = (...args: unknown[]): void => {
    // A transport that prints through the console is writing a line, not logging a new one.
    if (!isOn || currentDepth() > 0) return original.apply(console, args);
    const lineOptions = method === 'trace' ? { lineFields: { stack: currentStack() } } : undefined;
    const given = method === 'dir' ? args.slice(0, 1) : joinWords(args);
    write(consoleChild(), STANDARD[METHODS[method]], given, captured, lineOptions);
  };
  console[method] = captured;
  return () => {
    isOn = false;
    if (console[method] === captured) console[method] = original;
  };
}

/**
 * Turns `console.*` calls, libraries' too, into lines of `log` under the name `console`.
 * Returns a function that undoes it.
 *
 * @example
 * const restoreConsole = captureConsole();
 */
export function captureConsole(): () => void {
  if (capture.undo) return capture.undo;
  const restores = (Object.keys(METHODS) as Method[]).map(replace);
  const restoreAll = (): void => {
    for (const restore of restores) restore();
    if (capture.undo === restoreAll) capture.undo = undefined;
  };
  return (capture.undo = restoreAll);
}
