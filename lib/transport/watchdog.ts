import { atExit, cancelAtExit } from './exit';
import type { Host, QueuedTransport } from './queued-transport';

/** A transport that takes no line for this long is reported. */
const STALL_MS = 10_000;

/** Reports a transport that has stalled, and the lines that still wait for it at exit. */
export class Watchdog {
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly queued: QueuedTransport,
    private readonly host: Host,
  ) {}

  /** It stops by itself once nothing is pending. */
  start(): void {
    if (this.timer) return;
    const { queued } = this;
    let seen = queued.oldest;
    const look = (): void => {
      if (queued.stats().pending === 0) return this.stop();
      if (seen === queued.oldest && seen < queued.mark)
        queued.ail('transport', 'has stopped taking lines');
      seen = queued.oldest;
    };
    atExit(this.reportAtExit);
    this.host.isolate(0, () => (this.timer = setInterval(look, STALL_MS).unref()));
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
