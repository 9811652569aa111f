import { endOfTurn } from '../timers';
import { Deadline } from './deadline';
import type { QueuedTransport } from './queued-transport';

/** How soon a transport that still holds lines is first asked to flush again. */
const RETRY_MS = 100;

/** Waits until none of a transport's own operations is running, and says whether that was in time. */
async function waitUntilIdle({ driver }: QueuedTransport, deadline: Deadline): Promise<boolean> {
  // Most are over at once, and must count as in time even when the limit is 0.
  await endOfTurn();
  return deadline.until(() => !driver.lifecycle.isRunning);
}

/** Has the transport write what it has gathered. Newer lines wait meanwhile, or it might never end. */
async function flushGathered(queued: QueuedTransport, deadline: Deadline): Promise<boolean> {
  const { driver } = queued;
  const isEmpty = (): boolean => queued.isStopped || !driver.isWriting;
  driver.noteIfEmpty();
  const resume = isEmpty() && !driver.isFlushing ? undefined : driver.pause();
  try {
    for (let waitMs = RETRY_MS; ; waitMs *= 2) {
      driver.isolate(() => void driver.flush());
      if (!(await waitUntilIdle(queued, deadline))) return false;
      if (!resume || (await deadline.until(isEmpty, waitMs))) return true;
      if (deadline.isOver) return false;
    }
  } finally {
    // This comes first, because the lines of another logger may be about to fill the transport.
    driver.noteIfEmpty();
    resume?.();
    driver.wake();
  }
}

/** Waits until a transport has really written the lines that it has had so far, or reports it. */
export async function flushTransport(
  queued: QueuedTransport,
  deadline: Deadline,
): Promise<boolean> {
  const { nextOrder, driver } = queued;
  const isWritten =
    (await deadline.until(() => queued.oldestOrder >= nextOrder)) &&
    (queued.isStopped || (await flushGathered(queued, deadline)));
  if (!isWritten) {
    const problem = `did not finish writing within ${deadline.ms} ms${driver.lifecycle.advice}`;
    queued.reportOnce('transport', problem);
  } else if (queued.nextOrder === nextOrder) queued.counts.noteAllFlushed();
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
    queued.reportOnce('transport', `did not close within ${limit.ms} ms${driver.lifecycle.advice}`);
}
