import type { Writable } from 'node:stream';
import { quirk, type QuirkRules, type QuirkHost } from './quirk';

// winston's Console and Stream ignore the back-pressure and the errors of their streams.

/** Those that write to each stream. They share its listeners, so that stdout does not gather any. */
const writers = new WeakMap<Writable, Set<WeakRef<QuirkHost>>>();
const forgotten = new FinalizationRegistry<() => void>((leave) => leave());

function tell(stream: Writable, news: (driver: QuirkHost) => void): void {
  for (const writer of writers.get(stream) ?? []) {
    const driver = writer.deref();
    if (!driver) continue;
    news(driver);
    driver.wake();
  }
}

const LISTENERS = Object.entries({
  drain(this: Writable): void {
    tell(this, () => undefined);
  },
  error(this: Writable, error?: NodeJS.ErrnoException): void {
    // The standard streams survive an error, and a full disk may have room again.
    const isFinal = this.destroyed || error?.code === 'EPIPE';
    tell(this, ({ onBroken, failed }) => (isFinal ? onBroken(error) : failed(error, Infinity)));
  },
  close(this: Writable): void {
    if (this.destroyed && !this.writableFinished)
      tell(this, ({ onBroken }) => onBroken(new Error('its stream is closed')));
  },
});

function listen(stream: Writable, writer: WeakRef<QuirkHost>): () => void {
  const all = writers.get(stream) ?? new Set();
  if (all.size === 0) for (const [event, listener] of LISTENERS) stream.on(event, listener);
  writers.set(stream, all.add(writer));
  return () => {
    // A write that is still under way may yet fail, and an unheard `error` ends the process.
    if (stream.writableLength > 0 || stream.errored || !all.delete(writer) || all.size > 0) return;
    for (const [event, listener] of LISTENERS) stream.off(event, listener);
  };
}

function ofStreams(streams: Writable[], driver: QuirkHost): QuirkRules {
  return {
    use() {
      const leaves = streams.map((stream) => listen(stream, new WeakRef(driver)));
      for (const leave of leaves) forgotten.register(driver, leave);
      return () => leaves.forEach((leave) => leave());
    },
    hasRoom: () => !streams.some((stream) => stream.writableNeedDrain),
    buffered: () =>
      streams.some((each) => each.writableLength > 0 || each.errored) ? Infinity : 0,
    before() {
      // A destroyed stream takes writes without a word.
      if (streams.some((stream) => stream.destroyed && !stream.errored))
        throw new Error('its stream is closed');
    },
  };
}

export const toStream = quirk<{ _stream: Writable }>(
  ['_stream', 'isObjectMode'],
  ({ _stream }, driver) => ofStreams([_stream], driver),
);

export const toConsole = quirk<{ stderrLevels: object; consoleWarnLevels: object }>(
  ['stderrLevels', 'consoleWarnLevels'],
  ({ stderrLevels, consoleWarnLevels }, driver) => {
    const usesStderr = Object.keys({ ...stderrLevels, ...consoleWarnLevels }).length > 0;
    return ofStreams([process.stdout, ...(usesStderr ? [process.stderr] : [])], driver);
  },
);
