/** What has become of the lines that one logger gave to one transport. */
export class Tally {
  dropped = 0;
  /** Lines called back for since the transport was last seen to hold none. */
  unconfirmed = 0;
  private calledBack = 0;
  private atLastFlush = 0;
  private doubted = 0;

  noteCallback(): void {
    this.calledBack++;
    this.unconfirmed++;
  }

  /** Counts lines that were called back for as dropped after all. */
  lose(lines: number): void {
    const lost = Math.min(lines, this.calledBack);
    this.calledBack -= lost;
    this.unconfirmed = Math.max(this.unconfirmed - lost, 0);
    this.dropped += lost;
  }

  /** After a flush that failed, no line since the last good one is known to be written. */
  noteFlush(hasWorked: boolean): void {
    if (hasWorked) this.atLastFlush = this.calledBack;
    this.doubted = Math.max(this.calledBack - this.atLastFlush, 0);
  }

  /** Splits the lines that were called back for, given how many the transport says that it holds. */
  split(held: number): { written: number; unknown: number } {
    const unknown = Math.min(Math.min(held, this.unconfirmed) + this.doubted, this.calledBack);
    return { written: this.calledBack - unknown, unknown };
  }
}
