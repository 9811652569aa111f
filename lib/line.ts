import type { LineLevel } from './levels';
import type { Info } from './record';

/** What the log call was given, by the names under which the line has it. */
export interface ArgumentShape {
  /** Whether the field `error` was the call's only argument, or one of several. */
  readonly error: 'alone' | 'argument' | undefined;
  readonly hasArgs: boolean;
  /** Whether it is a summary, or ends a span. */
  readonly isClosing?: boolean;
  readonly fieldNames: readonly string[] | undefined;
}

/**
 * A finished line. It is masked text, with none of the values that were logged. So while it waits,
 * its size is known and nothing can change it.
 */
export interface Line {
  readonly level: LineLevel;
  /** An audit line ranks with errors when a queue must drop lines. */
  readonly isAudit: boolean;
  /** The fields under our own names, from which a record can be made again. */
  readonly json: string;
  /** The same before the user's format. Control characters in it were logged, and are not safe. */
  readonly logged: string;
  /** What transports write. */
  readonly text: string;
  /** What the output writes. */
  readonly styled: string;
  readonly argumentShape: ArgumentShape;
  /** The class of each field that was an error. */
  readonly errorClasses: ReadonlyMap<string, unknown> | undefined;
  /** What the record has and the JSON leaves out: others' symbols, and a format's colours. */
  readonly extras: Partial<Info> | undefined;
}

export interface Recipient {
  /**
   * `depth` is how many log calls the line is an effect of. `record` has the line's fields, for this
   * recipient to keep and change. It saves parsing `json`.
   */
  accept(line: Line, depth: number, record?: Info): void;
}

/** The counts for one destination. */
export interface DestinationStats {
  /** The name of the output or the transport. */
  name: string;
  /** Lines handed over. */
  written: number;
  /** Lines not known to be written yet. */
  pending: number;
  /** Memory held by the lines that wait here. */
  pendingBytes: number;
  /** Lines lost, since the start. */
  dropped: number;
}

/** About what the objects around a waiting line's text take. */
const OVERHEAD_BYTES = 400;

function memoryOf(text: string): number {
  // One character beyond ASCII can make the engine store two bytes for each.
  return Buffer.byteLength(text) === text.length ? text.length : text.length * 2;
}

/** About how much memory a line takes while it waits. */
export function sizeOf({ json, logged, text, styled }: Line): number {
  let bytes = OVERHEAD_BYTES + memoryOf(json);
  if (logged !== json) bytes += memoryOf(logged);
  if (text !== json) bytes += memoryOf(text);
  return styled === text ? bytes : bytes + memoryOf(styled);
}
