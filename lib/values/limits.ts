/** Sizes past which a value is cut, with a visible marker. */
export interface Limits {
  /** Levels of nesting. Default 20. */
  depth: number;
  /** Entries per array or object. Default 1,000. */
  entries: number;
  /** Bytes per string. Default 64 KiB. */
  stringBytes: number;
  /** Bytes per line of JSON. Default 256 KiB. */
  lineBytes: number;
  /** Bytes that wait for one slow transport. Default 64 MiB. */
  queueBytes: number;
}

export type SomeLimits = { [Name in keyof Limits]?: Limits[Name] | undefined };

export function resolveLimits(given: SomeLimits = {}): Limits {
  return {
    depth: given.depth ?? 20,
    entries: given.entries ?? 1000,
    stringBytes: given.stringBytes ?? 64 * 1024,
    lineBytes: given.lineBytes ?? 256 * 1024,
    queueBytes: given.queueBytes ?? 64 * 1024 * 1024,
  };
}

/** The key under which a cut object says how much it lost. */
export const TRUNCATED_KEY = '[Truncated]';

/** The marker for whatever a limit removed. */
export function truncated(what: string): string {
  return `[Truncated: ${what}]`;
}
