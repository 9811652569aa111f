import { now, setTimeout, sleep } from '../timers';

const POLL_MS = 2;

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
    this.end = now() + ms;
  }

  get isOver(): boolean {
    return now() >= this.end;
  }

  /** Waits until `isMet`, and says whether that was in time. Transports have no event for it. */
  async until(isMet: () => boolean, mostMs = Infinity): Promise<boolean> {
    const end = Math.min(this.end, now() + mostMs);
    while (!isMet()) {
      if (now() >= end) return false;
      await (this.keepsAlive ? sleep(POLL_MS) : pauseUnreferenced());
    }
    return true;
  }
}
