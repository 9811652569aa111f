import { atExit, cancelAtExit } from '../exit';
import type { Report } from '../faults';
import type { DestinationStats } from '../line';
import { clearInterval, setInterval } from '../timers';

/** What the watchdog needs of a transport's queue. */
interface Watched {
  readonly oldestOrder: number;
  readonly nextOrder: number;
  stats(): DestinationStats;
  reportOnce(code: 'transport', problem: string): void;
}

interface Host {
  readonly report: Report;
  isolate(depth: number, fn: () => void): void;
}

const LOOK_MS = 100;
/** A transport that takes no line for this many looks, which is 10 seconds, is reported. */
const STALLED_LOOKS = 100;

/** Reports a transport that has stalled, and the lines that still wait for it at exit. */
export class Watchdog {
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly queued: Watched,
    private readonly host: Host,
  ) {}

  /** It stops by itself once nothing is pending. */
  start(): void {
    if (this.timer) return;
    const { queued } = this;
    let seen = queued.oldestOrder;
    let looks = 0;
    const look = (): void => {
      if (queued.stats().pending === 0) return this.stop();
      const isStill = seen === queued.oldestOrder && seen < queued.nextOrder;
      looks = isStill ? looks + 1 : 0;
      if (looks === STALLED_LOOKS) queued.reportOnce('transport', 'has stopped taking lines');
      seen = queued.oldestOrder;
    };
    atExit(this.reportAtExit);
    this.host.isolate(0, () => (this.timer = setInterval(look, LOOK_MS).unref()));
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    cancelAtExit(this.reportAtExit);
  }

  private readonly reportAtExit = (): void => {
    const { pending, name } = this.queued.stats();
    if (pending === 0) return;
    this.host.report(
      'dropped',
      `the process is exiting with up to ${pending} lines unwritten by transport ` +
        `"${name}". Await log.close() first.`,
    );
  };
}
