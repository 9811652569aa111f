// Imported, so that a test's fake timers cannot hold up a flush.
import { setImmediate, setTimeout } from 'node:timers';
import { performance } from 'node:perf_hooks';
import type { QueuedTransport } from './queued-transport';

const POLL_MS = 2;
/** How soon a transport that still holds lines is first asked to flush again. */
const RETRY_MS = 100;

const idlers = new Set<() => void>();
const wakeIdlers = (): void => idlers.forEach((wake) => wake());

/** A pause that keeps no process alive. One that is about to end by itself gets a last look. */
function pauseUnreferenced(): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      if (idlers.delete(wake) && idlers.size === 0) process.off('beforeExit', wakeIdlers);
      resolve();
    };
    if (idlers.add(wake).size === 1) process.on('beforeExit', wakeIdlers);
    setTimeout(wake, POLL_MS).unref();
  });
}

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
      await (this.keepsAlive
        ? new Promise((resolve) => setTimeout(resolve, POLL_MS))
        : pauseUnreferenced());
    }
    return true;
  }
}

/** Waits until none of a transport's own operations is running, and says whether that was in time. */
async function waitUntilIdle({ driver }: QueuedTransport, deadline: Deadline): Promise<boolean> {
  // Most are over at once, and must count as in time even when the limit is 0.
  await new Promise((resolve) => setImmediate(resolve));
  return deadline.until(() => !driver.lifecycle.isRunning);
}

/** Has the transport write what it has gathered. Newer lines wait meanwhile, or it might never end. */
async function flushGathered(queued: QueuedTransport, deadline: Deadline): Promise<boolean> {
  const { driver } = queued;
  const isEmpty = (): boolean => queued.isStopped || !driver.isWriting;
  const resume = isEmpty() && !driver.isFlushing ? undefined : driver.pause();
  try {
    for (let waitMs = RETRY_MS; ; waitMs *= 2) {
      driver.isolate(() => void driver.flush());
      if (!(await waitUntilIdle(queued, deadline))) return false;
      if (!resume || (await deadline.until(isEmpty, waitMs))) return true;
      if (deadline.isOver) return false;
    }
  } finally {
    resume?.();
    driver.wake();
  }
}

/** Waits until a transport has really written the lines that it has had so far, or reports it. */
export async function flushTransport(
  queued: QueuedTransport,
  deadline: Deadline,
): Promise<boolean> {
  const { nextOrder } = queued;
  const isWritten =
    (await deadline.until(() => queued.oldestOrder >= nextOrder)) &&
    (queued.isStopped || (await flushGathered(queued, deadline)));
  if (!isWritten) queued.reportOnce('transport', `did not finish writing within ${deadline.ms} ms`);
  return isWritten;
}

/**
 * Flushes, and then closes the transport if no other logger has it. `isStillWanted` is asked before
 * the step that cannot be undone.
 */
export async function closeTransport(
  queued: QueuedTransport,
  deadline: Deadline,
  isStillWanted = (): boolean => true,
): Promise<void> {
  const { driver, nextOrder } = queued;
  let isWritten = await flushTransport(queued, deadline);
  if (!isStillWanted()) return;
  const closes = driver.isOnlySender(queued) && driver.isClosable;
  if (isWritten && queued.nextOrder > nextOrder) {
    // The lines that came meanwhile are written too, but the application may never stop logging.
    if (closes) queued.refuseNewLines();
    isWritten = await flushTransport(queued, deadline);
  }
  // A transport that has failed may never say that it has finished.
  const limit = queued.isStopped && !driver.isClosed ? new Deadline(0) : deadline;
  if (driver.leave(queued)) {
    if (driver.isClosable) queued.stop('closed');
    const isLate = waitUntilIdle(queued, limit);
    driver.isolate(() => void driver.close(isLate));
    await isLate;
  }
  const isClosed = await waitUntilIdle(queued, limit);
  if (!isClosed && isWritten && limit === deadline)
    queued.reportOnce('transport', `did not close within ${limit.ms} ms`);
}
