import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import { LEVEL } from '../../record';
import type { Done } from '../../pending-callbacks';
import { soon } from '../../timers';
import { finishAfter } from '../contract';
import { quirk, wrap } from './quirk';

// What is left for one vendor after the general rules. docs/delivery.md has the tested versions.

const dailyRotateFile = quirk<{
  logStream: NodeJS.EventEmitter & { write(text: string, done: (error?: Error) => void): void };
}>(['logStream.write', 'options'], (transport, { track, failed }) => {
  transport.logStream.on('error', (error) => failed(error));
  // Its file is out of reach, but passes a callback on.
  wrap(transport.logStream, 'write', (write) => (text) => void track(promisify(write)(text), 1));
  return { close: () => finishAfter(transport, () => transport.close?.()) };
});

const loki = quirk<{
  batcher: {
    batch: { streams: { entries: unknown[] }[] };
    options: { clearOnError?: boolean };
    sendBatchToLoki(entry?: object): Promise<void>;
  };
}>(
  ['batcher.batch.streams', 'batcher.options', 'batcher.sendBatchToLoki'],
  ({ batcher }, { track }) => {
    const buffered = (): number =>
      batcher.batch.streams.reduce((sum, { entries }) => sum + entries.length, 0);
    wrap(batcher, 'sendBatchToLoki', (send) => (entry) => {
      const lines = entry ? 1 : buffered();
      return track(send(entry), lines, !entry && !batcher.options.clearOnError);
    });
    // Its own `flush` only waits for the next interval.
    return { buffered, flush: () => batcher.sendBatchToLoki() };
  },
);

const elasticsearch = quirk<{
  bulkWriter: {
    bulk: unknown[];
    options: { buffering: boolean; bufferLimit: number | null };
    write(body: unknown[]): Promise<void>;
  };
}>(
  ['bulkWriter.bulk', 'bulkWriter.options', 'bulkWriter.write'],
  (transport, { track, failed }) => {
    const { bulkWriter: writer } = transport;
    const { buffering, bufferLimit } = writer.options;
    wrap(writer, 'write', (write) => (body) => track(write(body), body.length / 2));
    transport.on('warning', (error) => failed(error, buffering ? 0 : 1));
    return {
      buffered: () => writer.bulk.length,
      before() {
        if (buffering && writer.bulk.length >= (bufferLimit ?? Infinity))
          throw new Error('its buffer is full');
      },
    };
  },
);

const cloudWatch = quirk<{
  logEvents: unknown[];
  submit(done: Done): void;
  kthxbye(done: Done): void;
}>(['logEvents', 'submit', 'kthxbye'], (transport, { failed }) => {
  let buffered = 0;
  let isUploading = false;
  wrap(transport, 'submit', (submit) => (done) => {
    if (isUploading) return done();
    isUploading = true;
    submit((error) => {
      isUploading = false;
      if (error) failed(error, Math.max(buffered - transport.logEvents.length, 0));
      buffered = transport.logEvents.length;
      done(error);
    });
  });
  return {
    buffered: () => buffered,
    before({ message }) {
      if (!message) throw new Error('it discards a line that has no message');
      buffered++;
    },
    flush: () => new Promise((resolve) => transport.submit(resolve)),
    close: () => new Promise((resolve) => transport.kthxbye(resolve)),
  };
});

const logtail = quirk<{
  _logtail: { _batch(line: object): Promise<unknown>; flush(): Promise<void> };
}>(['_logtail._batch', '_logtail.flush'], ({ _logtail: client }, driver) => {
  let latest: Promise<unknown>;
  wrap(client, '_batch', (batch) => (line) => (latest = driver.track(batch(line), 1)));
  // A flush that fails waits for a timer, which the next flush clears. Then it never settles.
  const flush = (): Promise<unknown> =>
    Promise.race([client.flush(), Promise.allSettled([latest])]);
  return { flush: () => driver.sending > 0 && flush() };
});

const axiom = quirk<{
  batch: unknown[];
  client: {
    onError(error: unknown): void;
    ingest(dataset: string, lines: unknown[]): Promise<{ ingested?: number; failed?: number }>;
  };
}>(['batch', 'client.ingest', 'client.onError', 'flush'], (transport, { track, failed }) => {
  // Its client tells `onError` of a failure, and resolves as if it had been given no lines.
  const errors: unknown[] = [];
  wrap(transport.client, 'onError', (onError) => (error) => {
    errors.push(error);
    return onError(error);
  });
  wrap(transport.client, 'ingest', (ingest) => (dataset, lines) => {
    const checked = ingest(dataset, lines).then((result) => {
      if (errors.length > 0 && result?.ingested === 0) failed(errors.shift(), lines.length);
      else if (result?.failed) failed(new Error('the server refused lines'), result.failed);
      return result;
    });
    return track(checked, lines.length);
  });
  const buffered = (): number => transport.batch.length;
  return { buffered, flush: () => buffered() > 0 && transport.flush?.() };
});

const seq = quirk<{
  logger: { _queue: unknown[]; _post(batch: unknown[], bytes: number): Promise<unknown> };
}>(['logger._queue', 'logger._post'], ({ logger }, { track }) => {
  wrap(logger, '_post', (post) => (batch, bytes) => track(post(batch, bytes), batch.length));
  return { buffered: () => logger._queue.length };
});

/** It refuses the levels that syslog lacks. */
const SYSLOG_LEVELS: Record<string, string> = { http: 'info', verbose: 'debug', silly: 'debug' };

const syslog = quirk<{
  queue: unknown[];
  socket: Socket | null;
  setupEvents(): void;
  _sendChunk(bytes: Buffer, options: object, done: Done): void;
}>(['queue', 'setupEvents', '_sendChunk'], (transport, { track, failed }) => {
  const watch = (): unknown => transport.socket?.on('error', (error) => failed(error));
  watch();
  wrap(transport, 'setupEvents', (setUp) => () => {
    setUp();
    watch();
  });
  wrap(transport, '_sendChunk', (send) => (bytes, options, done) => {
    void track(new Promise((resolve) => send(bytes, options, (error) => resolve(done(error)))), 1);
  });
  return {
    buffered: () => (transport.socket?.writableLength ? Infinity : transport.queue.length),
    before: (info) => void (info[LEVEL] = SYSLOG_LEVELS[info[LEVEL] as string] ?? info[LEVEL]),
  };
});

/** While it is not connected it buffers, and loses that buffer without a word. */
const papertrail = quirk<{ stream?: Socket | null }>(
  ['_reconnectStream', 'loggingEnabled'],
  (transport, { wake }) => {
    transport.on('connect', () => soon(wake));
    return { hasRoom: () => transport.stream?.writable === true && !transport.stream.connecting };
  },
);

/** Sentry's client discards events beyond the 64 that it has under way. */
const SENTRY_BURST = 32;

const sentry = quirk<{
  sentry: {
    flush(timeoutMs: number): Promise<boolean>;
    getClient():
      | {
          on?(
            hook: string,
            see: (event: { extra?: object }, answer?: { statusCode?: number }) => void,
          ): void;
        }
      | undefined;
  };
}>(['sentry.flush', 'sentry.getClient', 'levelsMap'], ({ sentry: sdk }, driver) => {
  let unflushed = 0;
  const flush = (): Promise<boolean> => {
    const lines = unflushed;
    unflushed = 0;
    return driver.track(sdk.flush(30_000), lines);
  };
  sdk.getClient()?.on?.('afterSendEvent', ({ extra = {} }, { statusCode: status } = {}) => {
    if ('timestamp' in extra && !(status && status < 300))
      driver.failed(new Error(status ? `HTTP ${status}` : 'the event was not sent'), 1);
  });
  return {
    hasRoom: () => unflushed < SENTRY_BURST && driver.sending === 0,
    before: () => void (++unflushed === SENTRY_BURST && soon(() => void flush())),
    flush,
  };
});

export const VENDORS = [
  dailyRotateFile,
  loki,
  elasticsearch,
  cloudWatch,
  logtail,
  axiom,
  seq,
  syslog,
  papertrail,
  sentry,
];
