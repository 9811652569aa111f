import { now } from './timers';

export type Done = (error?: unknown) => void;

/** How long a function that has never called back is given to show that it does. */
const GRACE_MS = 1000;

/** Counts the lines whose callbacks have not come yet. */
export class PendingCallbacks {
  private lines = 0;
  private lastCall = 0;

  /** Without `areCertain`, they go to a function that is free to ignore them. */
  constructor(private areCertain: boolean) {}

  get awaited(): number {
    if (this.areCertain || this.lines === 0) return this.lines;
    return now() - this.lastCall < GRACE_MS ? this.lines : 0;
  }

  /** A callback for that many lines. Only its first call counts. */
  expect(lines: number, onError: Done): Done {
    this.lines += lines;
    if (!this.areCertain) this.lastCall = now();
    let hasCome = false;
    return (error) => {
      if (hasCome) return;
      hasCome = this.areCertain = true;
      this.lines -= lines;
      if (error) onError(error);
    };
  }
}
