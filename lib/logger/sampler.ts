import { checkOptions, integer } from '../checks';
import type { LineLevel } from '../levels';

/** Thins out repeats of one message at one level. */
export interface Sampling {
  /** How many lines pass in each interval. Default 100. */
  first?: number | undefined;
  /** After those, every nth passes; with 0, none. Default 100. */
  thereafter?: number | undefined;
  /** Default 1,000. */
  intervalMs?: number | undefined;
}

const MOST_MESSAGES = 4096;
const KEY_LENGTH = 256;

export class Sampler {
  private readonly first: number;
  private readonly thereafter: number;
  private readonly intervalMs: number;
  private readonly counts = new Map<string, number>();
  private intervalStart = -Infinity;

  constructor(sampling: Sampling) {
    checkOptions('sampling', sampling, {
      first: integer(0),
      thereafter: integer(0),
      intervalMs: integer(1),
    });
    this.first = sampling.first ?? 100;
    this.thereafter = sampling.thereafter ?? 100;
    this.intervalMs = sampling.intervalMs ?? 1000;
  }

  /** Whether to write a line. Errors and warnings are always written. */
  keeps({ name, standard }: LineLevel, message: string): boolean {
    if (standard === 'error' || standard === 'warn') return true;
    const now = Date.now();
    const isOver = now - this.intervalStart >= this.intervalMs || now < this.intervalStart;
    if (isOver) this.intervalStart = now;
    // Forgetting errs on the side of writing.
    if (isOver || this.counts.size > MOST_MESSAGES) this.counts.clear();
    // Joining copies the characters, where a slice would keep a huge message alive.
    const key = [name, message.length, message.slice(0, KEY_LENGTH)].join(' ');
    const count = (this.counts.get(key) ?? 0) + 1;
    this.counts.set(key, count);
    return count <= this.first || (count - this.first) % this.thereafter === 0;
  }
}
