import type { LineLevel } from '../levels';
import { toJson } from '../values/text';

let second = NaN;
/** `2026-01-05T09:14:33.` */
let secondText = '';

/** The same as `toISOString`, which is slow, and so runs once a second. */
function timestampAt(ms: number): string {
  const thousandths = ms % 1000;
  if (!Number.isInteger(ms) || ms < 0) return new Date(ms).toISOString();
  if (ms - thousandths !== second) {
    secondText = new Date(ms).toISOString().slice(0, -4);
    second = ms - thousandths;
  }
  return `${secondText}${String(thousandths).padStart(3, '0')}Z`;
}

/** One millisecond's timestamp, and the start of a line's JSON for it. */
class Moment {
  readonly timestamp: string;
  private lastLevel: LineLevel | undefined = undefined;
  private lastOpening = '';

  constructor(readonly ms: number) {
    this.timestamp = timestampAt(ms);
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
