// Imported, so that a test's fake timers cannot hold up a flush.
import { setImmediate, setTimeout } from 'node:timers';
import { performance } from 'node:perf_hooks';
import type { QueuedTransport } from './queued-transport';

const POLL_MS = 2;

/** A time limit that several waits share. */
export class Deadline {
  private readonly end: number;

  constructor(
    readonly ms: number,
    private readonly keepsAlive = true,
  ) {
    this.end = performance.now() + ms;
  }

  /** Waits until `isMet`, and says whether that was in time. Transports have no event for it. */
  async until(isMet: () => boolean): Promise<boolean> {
    while (!isMet()) {
      if (performance.now() >= this.end) return false;
      await new Promise((resolve) => {
        const timer = setTimeout(resolve, POLL_MS);
        if (!this.keepsAlive) timer.unref();
      });
    }
    return true;
  }

  /** Waits for a transport's own operation, and says whether it ended in time. */
  async operation(queued: QueuedTransport, start: () => Promise<void>): Promise<boolean> {
    let hasEnded = false;
    const run = async (): Promise<void> => {
      try {
        await start();
      } catch (error) {
        queued.failed(error);
      }
      hasEnded = true;
    };
    void run();
    // Most are over at once, and must count as in time even when the limit is 0.
    await new Promise((resolve) => setImmediate(resolve));
    return this.until(() => hasEnded);
  }
}

/** Waits until a transport has really written, or reports that it did not. */
export async function flushTransport(
  queued: QueuedTransport,
  deadline: Deadline,
): Promise<boolean> {
  const { driver } = queued;
  const isGone = (): boolean => queued.refusal !== undefined;
  const isWritten =
    (await deadline.until(() => isGone() || queued.isIdle)) &&
    (isGone() || (await deadline.operation(queued, () => driver.flush()))) &&
    (await deadline.until(() => isGone() || !driver.isBusy));
  if (!isWritten) queued.ail('transport', `did not finish writing within ${deadline.ms} ms`);
  return isWritten;
}

const closings = new WeakMap<QueuedTransport, Promise<void>>();

/** Closes a transport, once. One that has nothing to close stays in use. */
export async function closeTransport(queued: QueuedTransport, deadline: Deadline): Promise<void> {
  if (!queued.driver.isClosable) return;
  const close = async (): Promise<void> => {
    const hadFailed = queued.refusal !== undefined;
    const { pending } = queued.stats();
    // Lines that are still queued could only be written after the end.
    if (queued.isIdle) queued.refusal ??= 'is closed';
    else queued.abandon('is closed');
    // A transport that has failed will never say that it has finished.
    const limit = hadFailed ? new Deadline(0) : deadline;
    const isClosed = await limit.operation(queued, () => queued.driver.close());
    if (!isClosed && pending === 0) queued.ail('transport', `did not close within ${limit.ms} ms`);
  };
  if (!closings.has(queued)) closings.set(queued, close());
  return closings.get(queued);
}
