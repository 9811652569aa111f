import { once } from 'node:events';
import { clockTime } from '../format/pretty/line';
import { viewOf, type View } from '../format/pretty/view';
import { escapeControls } from '../values/text';

const QUIET_MS = 500;
const REDRAW_MS = 100;

let isProgressShown = false;

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write('\r\x1b[K');
  isProgressShown = false;
}

/** Tells the user of a problem, apart from the results. */
export function notice(message: string): void {
  clearProgress();
  process.stderr.write(`winston-scope: ${escapeControls(message)}\n`);
}

const noticed = new Set<string>();

/** Tells the user of a problem the first time that `topic` comes up. */
export function noticeOnce(topic: string, message = topic): void {
  if (!noticed.has(topic)) notice(message);
  noticed.add(topic);
}

/** Writes results, and waits while the reader is behind, so that memory stays flat. */
export async function print(text: string): Promise<void> {
  if (text === '') return;
  if (process.stdout.isTTY) clearProgress();
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Returns a function that shows how much of a file has been read, once that takes a while. */
export function progressOf(name: string, size: number): (bytesRead: number) => void {
  let nextAt = performance.now() + QUIET_MS;
  return (bytesRead) => {
    if (!process.stderr.isTTY || size === 0 || performance.now() < nextAt) return;
    nextAt = performance.now() + REDRAW_MS;
    const percent = Math.min(100, Math.floor((bytesRead / size) * 100));
    const text = `${percent}% of ${Math.ceil(size / 1e6)} MB: ${escapeControls(name)}`;
    process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    isProgressShown = true;
  };
}

export function stdoutView(showsAll?: boolean): View {
  return viewOf(process.stdout.isTTY ? process.stdout : undefined, showsAll);
}

/** A count, rounded, as in `12,345`. */
export function grouped(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

/** As in `1 row` and `2 rows`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${Math.round(count) === 1 ? '' : 's'}`;
}

/** The local date, in the form that `--since` takes. */
export function dateOf(ms: number): string {
  const local = new Date(ms - new Date(ms).getTimezoneOffset() * 60_000);
  return local.toJSON()?.split('T')[0] ?? '?';
}

/** The local date and time, in the form that `--since` takes. */
export function dateTime(ms: number): string {
  return `${dateOf(ms)} ${clockTime(ms)}`;
}
