import type { Writable } from 'node:stream';
import { quirk, type Known, type Watcher } from './quirk';

// winston's Console and Stream ignore the back-pressure and the errors of their streams.

/** Those that write to each stream. They share its listeners, so that stdout does not gather any. */
const writers = new WeakMap<Writable, Set<WeakRef<Watcher>>>();
const forgotten = new FinalizationRegistry<() => void>((leave) => leave());

function tell(stream: Writable, news: (watcher: Watcher) => void): void {
  for (const writer of writers.get(stream) ?? []) {
    const watcher = writer.deref();
    if (!watcher) continue;
    news(watcher);
    watcher.wake();
  }
}

const LISTENERS = Object.entries({
  drain(this: Writable): void {
    tell(this, () => undefined);
  },
  error(this: Writable, error?: NodeJS.ErrnoException): void {
    // The standard streams survive an error, and a full disk may have room again.
    const isFinal = this.destroyed || error?.code === 'EPIPE';
    tell(this, ({ broke, failed }) => (isFinal ? broke(error) : failed(error, Infinity)));
  },
  close(this: Writable): void {
    if (this.destroyed && !this.writableFinished)
      tell(this, ({ broke }) => broke(new Error('its stream is closed')));
  },
});

function listen(stream: Writable, writer: WeakRef<Watcher>): () => void {
  const all = writers.get(stream) ?? new Set();
  if (all.size === 0) for (const [event, listener] of LISTENERS) stream.on(event, listener);
  writers.set(stream, all.add(writer));
  return () => {
    // A write that is still under way may yet fail, and an unheard `error` ends the process.
    if (stream.writableLength > 0 || stream.errored || !all.delete(writer) || all.size > 0) return;
    for (const [event, listener] of LISTENERS) stream.off(event, listener);
  };
}

function ofStreams(streams: Writable[], watcher: Watcher): Known {
  return {
    use() {
      const leaves = streams.map((stream) => listen(stream, new WeakRef(watcher)));
      for (const leave of leaves) forgotten.register(watcher, leave);
      return () => leaves.forEach((leave) => leave());
    },
    hasRoom: () => !streams.some((stream) => stream.writableNeedDrain),
    held: () => (streams.some((each) => each.writableLength > 0 || each.errored) ? Infinity : 0),
    before() {
      // A destroyed stream takes writes without a word.
      if (streams.some((stream) => stream.destroyed && !stream.errored))
        throw new Error('its stream is closed');
    },
  };
}

export const toStream = quirk<{ _stream: Writable }>(
  ['_stream', 'isObjectMode'],
  ({ _stream }, watcher) => ofStreams([_stream], watcher),
);

export const toConsole = quirk<{ stderrLevels: object; consoleWarnLevels: object }>(
  ['stderrLevels', 'consoleWarnLevels'],
  ({ stderrLevels, consoleWarnLevels }, watcher) => {
    const usesStderr = Object.keys({ ...stderrLevels, ...consoleWarnLevels }).length > 0;
    return ofStreams([process.stdout, ...(usesStderr ? [process.stderr] : [])], watcher);
  },
);
