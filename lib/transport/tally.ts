/** What has become of the lines that one logger gave to one transport. */
export class Tally {
  dropped = 0;
  /** Lines called back for since the transport was last seen to hold none. */
  unconfirmed = 0;
  private calledBack = 0;
  /** Lines called back for since the transport's own `flush` last ended. */
  private unflushed = 0;
  /** Lines that it may have had when that failed. Nothing will tell whether they were written. */
  private doubted = 0;

  noteCallback(): void {
    this.calledBack++;
    this.unconfirmed++;
    this.unflushed++;
  }

  /** Counts lines that were called back for as dropped after all. */
  lose(lines: number): void {
    const lost = Math.min(lines, this.calledBack);
    this.calledBack -= lost;
    this.unconfirmed = Math.max(this.unconfirmed - lost, 0);
    this.unflushed = Math.max(this.unflushed - lost, 0);
    this.dropped += lost;
  }

  noteFlush(hasWorked: boolean): void {
    if (!hasWorked) this.doubted += this.unflushed;
    this.unflushed = 0;
  }

  /** Splits the lines that were called back for, by what the transport holds or is flushing. */
  split(held: number, isFlushing: boolean): { written: number; unknown: number } {
    const underWay = isFlushing ? this.unflushed : Math.min(held, this.unconfirmed);
    const unknown = Math.min(underWay + this.doubted, this.calledBack);
    return { written: this.calledBack - unknown, unknown };
  }
}
