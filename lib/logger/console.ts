import { currentScope } from '../context/store';
import { severityOf, type Level } from '../levels';
import { describeScalar } from '../values/built-ins';
import { currentStack } from './caller';
import { echoIn } from '../context/depth';
import { rootChild } from './log';
import { submit } from './write';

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

const source = rootChild.named('console');
let undo: (() => void) | undefined;

/** `console.log('port', 80)` reads as one message. Objects stay data, so that they are masked. */
function joinWords(args: unknown[]): unknown[] {
  if (typeof args[0] === 'string' && /%[sdjo]/.test(args[0])) return args;
  const firstObject = args.findIndex((arg) => typeof arg === 'object' && arg !== null);
  const words = firstObject === -1 ? args : args.slice(0, firstObject);
  if (words.length < 2) return args;
  return [words.map(describeScalar).join(' '), ...args.slice(words.length)];
}

function replace(method: Method): () => void {
  const original = console[method] as (...args: unknown[]) => void;
  let isOn = true;
  const captured = (...args: unknown[]): void => {
    // A transport that prints through the console is writing a line, not logging a new one.
    if (!isOn || echoIn(currentScope()) > 0) return original.apply(console, args);
    const special = method === 'trace' ? { own: { stack: currentStack() } } : undefined;
    const given = method === 'dir' ? args.slice(0, 1) : joinWords(args);
    submit(source, severityOf(METHODS[method]), given, captured, special);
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
  if (undo) return undo;
  const restores = (Object.keys(METHODS) as Method[]).map(replace);
  const restoreAll = (): void => {
    for (const restore of restores) restore();
    if (undo === restoreAll) undo = undefined;
  };
  return (undo = restoreAll);
}
