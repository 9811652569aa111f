/** Each bucket is this much wider than the last, so its middle is within 0.5% of all in it. */
const GROWTH = Math.log(1.01);
const [SHORTEST_MS, LONGEST_MS] = [1e-4, 1e10];

/**
 * Percentiles of durations, in bounded memory. Node's own histogram cannot count a value 2.5 times,
 * as a summary that is sampled at 0.4 needs.
 */
export class Percentiles {
  private readonly weights = new Map<number, number>();
  private least = Infinity;
  private most = 0;

  add(ms: number, weight: number): void {
    this.put(
      Math.round(Math.log(Math.min(Math.max(ms, SHORTEST_MS), LONGEST_MS)) / GROWTH),
      weight,
    );
    this.least = Math.min(this.least, ms);
    this.most = Math.max(this.most, ms);
  }

  merge(other: Percentiles): void {
    for (const [bucket, weight] of other.weights) this.put(bucket, weight);
    this.least = Math.min(this.least, other.least);
    this.most = Math.max(this.most, other.most);
  }

  /** The shortest duration that at least this share of all are no longer than. */
  at(share: number): number {
    const buckets = [...this.weights].sort(([a], [b]) => a - b);
    // The factor makes up for the rounding in sums of fractions.
    let left = share * buckets.reduce((sum, [, weight]) => sum + weight, 0) * (1 - 1e-12);
    const [bucket = 0] = buckets.find(([, weight]) => (left -= weight) <= 0) ?? [];
    const ms = Math.exp(bucket * GROWTH);
    if (ms <= SHORTEST_MS * 1.01) return this.least;
    return Math.min(Math.max(Number(ms.toPrecision(4)), this.least), this.most);
  }

  private put(bucket: number, weight: number): void {
    this.weights.set(bucket, (this.weights.get(bucket) ?? 0) + weight);
  }
}
