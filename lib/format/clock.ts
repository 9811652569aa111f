import type { LineLevel } from '../levels';
import { toJson } from '../values/text';

/** One millisecond's timestamp, and the start of a line's JSON for it. */
class Moment {
  readonly timestamp: string;
  private lastLevel: LineLevel | undefined = undefined;
  private lastOpening = '';

  constructor(readonly ms: number) {
    this.timestamp = new Date(ms).toISOString();
  }

  /** `{"timestamp":"…","level":"…","message":"` */
  opening(level: LineLevel): string {
    if (level !== this.lastLevel) {
      this.lastLevel = level;
      // Unlike `+`, `join` gives one flat string, which is cheaper to copy into each line.
      const parts = [
        '{"timestamp":"',
        this.timestamp,
        '","level":',
        toJson(level.name),
        ',"message":"',
      ];
      this.lastOpening = parts.join('');
    }
    return this.lastOpening;
  }
}

let latest: Moment | undefined;

export function now(): Moment {
  const ms = Date.now();
  return ms === latest?.ms ? latest : (latest = new Moment(ms));
}
