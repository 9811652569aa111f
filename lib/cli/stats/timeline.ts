/** Round lengths of time, each a multiple of the one before. After the last they double. */
const STEPS_MS = [
  1, 10, 50, 100, 500, 1e3, 5e3, 1e4, 3e4, 6e4, 3e5, 6e5, 18e5, 36e5, 108e5, 216e5, 432e5, 864e5,
];
const MOST_SLOTS = 256;

/** The time that a log covers, which is known only at its end, in slots that grow to fit it. */
export class Timeline {
  first = Infinity;
  last = -Infinity;
  slotMs = 1;

  include(time: number): void {
    this.first = Math.min(this.first, time);
    this.last = Math.max(this.last, time);
    while (this.last - this.first > this.slotMs * MOST_SLOTS)
      this.slotMs = STEPS_MS.find((step) => step > this.slotMs) ?? this.slotMs * 2;
  }

  /** How to draw it in `most` bars or fewer. Each has the same number of whole slots. */
  bars(most: number): Bars {
    const { slotMs } = this;
    const start = Math.floor(this.first / slotMs) * slotMs;
    const slots = Math.floor((this.last - start) / slotMs) + 1;
    const barMs = Math.ceil(slots / most) * slotMs;
    return { start, barMs, count: Math.ceil((slots * slotMs) / barMs) };
  }
}

export interface Bars {
  readonly start: number;
  readonly barMs: number;
  readonly count: number;
}

/** Counts along a timeline. */
export class Series {
  /** By the time at which each slot starts. */
  private counts = new Map<number, number>();
  private slotMs = 1;

  constructor(private readonly timeline: Timeline) {}

  add(time: number, count: number): void {
    const { slotMs } = this.timeline;
    if (slotMs !== this.slotMs) {
      const finer = this.counts;
      this.counts = new Map();
      this.slotMs = slotMs;
      for (const [start, each] of finer) this.add(start, each);
    }
    const start = Math.floor(time / slotMs) * slotMs;
    this.counts.set(start, (this.counts.get(start) ?? 0) + count);
  }

  merge(other: Series): void {
    for (const [start, count] of other.counts) this.add(start, count);
  }

  heights({ start, barMs, count }: Bars): number[] {
    const heights = Array.from({ length: count }, () => 0);
    for (const [time, each] of this.counts) {
      const at = Math.floor((time - start) / barMs);
      heights[at] = (heights[at] ?? 0) + each;
    }
    return heights;
  }
}
