// Imported, so that a test's fake timers cannot hold up a flush.
import { setImmediate, setTimeout } from 'node:timers';
import { performance } from 'node:perf_hooks';
import type { Driver } from './driver';
import type { QueuedTransport } from './queued-transport';

const POLL_MS = 2;
/** How soon a transport that still holds lines is first asked to flush again. */
const RETRY_MS = 100;

/** A time limit that several waits share. */
export class Deadline {
  private readonly end: number;

  constructor(
    readonly ms: number,
    private readonly keepsAlive = true,
  ) {
    this.end = performance.now() + ms;
  }

  get isOver(): boolean {
    return performance.now() >= this.end;
  }

  /** Waits until `isMet`, and says whether that was in time. Transports have no event for it. */
  async until(isMet: () => boolean, mostMs = Infinity): Promise<boolean> {
    const end = Math.min(this.end, performance.now() + mostMs);
    while (!isMet()) {
      if (performance.now() >= end) return false;
      await new Promise((resolve) => {
        const timer = setTimeout(resolve, POLL_MS);
        if (!this.keepsAlive) timer.unref();
      });
    }
    return true;
  }
}

/** Runs a transport's own `flush` or `close`, and says whether it ended in time. */
async function operate(
  queued: QueuedTransport,
  deadline: Deadline,
  start: () => Promise<void>,
): Promise<boolean> {
  let hasEnded = false;
  const end = (error?: unknown): void => {
    hasEnded = true;
    if (error) queued.failed(error);
    if (error && !queued.driver.isWatched) queued.tally.noteFlush(false);
  };
  queued.host.isolate(
    0,
    () =>
      void start().then(
        () => end(),
        (error) => end(error ?? new Error('rejected')),
      ),
  );
  // Most are over at once, and must count as in time even when the limit is 0.
  await new Promise((resolve) => setImmediate(resolve));
  return deadline.until(() => hasEnded);
}

/** Has the transport write what it has gathered. Newer lines wait meanwhile, or it might never end. */
async function flushGathered(queued: QueuedTransport, deadline: Deadline): Promise<boolean> {
  const { driver, tally } = queued;
  const isEmpty = (): boolean => queued.isRefusing || driver.held === 0;
  const pause = isEmpty() ? 0 : 1;
  driver.pauses += pause;
  try {
    for (let waitMs = RETRY_MS; ; waitMs *= 2) {
      const flush = (): Promise<void> => driver.flush().then(() => tally.noteFlush(true));
      if (!(await operate(queued, deadline, flush))) return false;
      if (pause === 0 || (await deadline.until(isEmpty, waitMs))) return true;
      if (deadline.isOver) return false;
    }
  } finally {
    driver.pauses -= pause;
    driver.wake();
  }
}

/** Waits until a transport has really written the lines that it has had so far, or reports it. */
export async function flushTransport(
  queued: QueuedTransport,
  deadline: Deadline,
): Promise<boolean> {
  const { mark } = queued;
  const isWritten =
    (await deadline.until(() => queued.oldest >= mark)) &&
    (queued.isRefusing || (await flushGathered(queued, deadline)));
  if (!isWritten) queued.ail('transport', `did not finish writing within ${deadline.ms} ms`);
  return isWritten;
}

const closings = new WeakMap<Driver, Promise<unknown>>();

/**
 * Flushes, lines that come meanwhile too, and then closes the transport if no other logger has it.
 * `isStillWanted` is asked in between.
 */
export async function closeTransport(
  queued: QueuedTransport,
  deadline: Deadline,
  isStillWanted = (): boolean => true,
): Promise<void> {
  const { driver } = queued;
  let mark: number;
  do ({ mark } = queued);
  while ((await flushTransport(queued, deadline)) && queued.mark > mark && !deadline.isOver);
  if (!isStillWanted()) return;
  if (driver.leave(queued)) closings.set(driver, close(queued, deadline));
  await closings.get(driver);
}

async function close(queued: QueuedTransport, deadline: Deadline): Promise<void> {
  const { driver } = queued;
  const hadTrouble = queued.isRefusing || queued.stats().pending > 0;
  // A transport that has failed may never say that it has finished.
  const limit = queued.isRefusing ? new Deadline(0) : deadline;
  if (driver.isClosable) queued.stop('closed');
  const isClosed = await operate(queued, limit, () => driver.close());
  if (!isClosed && !hadTrouble) queued.ail('transport', `did not close within ${limit.ms} ms`);
}
