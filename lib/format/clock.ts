import { LEVELS } from '../levels';

/** One millisecond's timestamp, and the start of each level's JSON for it. */
class Moment {
  readonly timestamp: string;
  private readonly openings: (string | undefined)[] = LEVELS.map(() => undefined);

  constructor(readonly ms: number) {
    this.timestamp = new Date(ms).toISOString();
  }

  /** `{"timestamp":"…","level":"…","message":"` */
  opening(severity: number): string {
    return (this.openings[severity] ??= [
      '{"timestamp":"',
      this.timestamp,
      '","level":"',
      LEVELS[severity],
      '","message":"',
    ].join(''));
  }
}

let latest: Moment | undefined;

export function now(): Moment {
  const ms = Date.now();
  return ms === latest?.ms ? latest : (latest = new Moment(ms));
}
