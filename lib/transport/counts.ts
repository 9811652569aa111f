// The states of a line on its way to a transport, and who counts it in each:
//
//   waiting     in our queue, until the transport has room     QueuedTransport's `queue`
//   in flight   given to `log`, with no callback yet           QueuedTransport's `inFlight`
//   buffered    called back for, but still in the transport    Driver's `buffered`, and this file
//   written     called back for, and out of the transport      this file
//   unknown     in the transport when its own flush failed     this file
//   dropped     refused, pushed out of the queue, or failed    this file
//
// `stats()` shows the first three and `unknown` as `pending`.

/** What has become of the lines that one logger gave to one transport. */
export class DeliveryCounts {
  private lost = 0;
  /** Lines called back for since the transport was last seen to hold none. */
  private sinceEmpty = 0;
  private calledBack = 0;
  /** Lines called back for since the transport's own `flush` last ended. */
  private unflushed = 0;
  /** Lines that it may have had when that failed. Nothing will tell whether they were written. */
  private unknown = 0;
  private isFlushed = false;
  private isLastCalledBack = false;

  get dropped(): number {
    return this.lost;
  }

  /** The lines that the transport may still hold. */
  get unconfirmed(): number {
    return this.sinceEmpty;
  }

  /** What an error that names no line costs: one line, unless a flush has confirmed them all. */
  get linesPerError(): number {
    return this.isFlushed ? 0 : 1;
  }

  /** Whether a line was called back for since the last call, and none has failed after it. */
  takeSuccess(): boolean {
    const { isLastCalledBack } = this;
    this.isLastCalledBack = false;
    return isLastCalledBack;
  }

  /** A flush has waited for every line so far. */
  noteAllFlushed(): void {
    this.isFlushed = true;
  }

  /** Counts lines that never reached the transport as dropped. */
  drop(lines: number): void {
    this.lost += lines;
  }

  /** The transport was seen to hold no line. */
  noteEmpty(): void {
    this.sinceEmpty = 0;
  }

  noteCallback(): void {
    this.calledBack++;
    this.sinceEmpty++;
    this.unflushed++;
    this.isFlushed = false;
    this.isLastCalledBack = true;
  }

  /** Counts lines that were called back for as dropped after all. */
  lose(lines: number): void {
    const taken = Math.min(lines, this.calledBack);
    this.calledBack -= taken;
    this.sinceEmpty = Math.max(this.sinceEmpty - taken, 0);
    this.unflushed = Math.max(this.unflushed - taken, 0);
    this.lost += taken;
    if (taken > 0) this.isLastCalledBack = false;
  }

  noteFlush(hasWorked: boolean): void {
    if (!hasWorked) this.unknown += this.unflushed;
    this.unflushed = 0;
  }

  /** Splits the lines that were called back for, by what the transport holds or is flushing. */
  split(buffered: number, isFlushing: boolean): { written: number; unknown: number } {
    const underWay = isFlushing ? this.unflushed : Math.min(buffered, this.sinceEmpty);
    const unknown = Math.min(underWay + this.unknown, this.calledBack);
    return { written: this.calledBack - unknown, unknown };
  }
}
