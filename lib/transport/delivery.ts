import type { Info } from '../record';
import type { Given } from './shown';

/** A finished line. It is text, so while it waits its size is known and nothing can change it. */
export interface Delivery {
  readonly severity: number;
  /** Ranks with errors when a queue must drop lines. */
  readonly isAudit: boolean;
  /** How many log calls this line is an effect of. */
  readonly depth: number;
  /** The fields under our own names, from which a record can be made again. */
  readonly json: string;
  /** The same before the user's format. Control characters in it were logged, and are not safe. */
  readonly logged: string;
  /** What transports write. */
  readonly text: string;
  /** What the output writes. */
  readonly styled: string;
  readonly given: Given;
  /** The class of each field that was an error. */
  readonly errorClasses: ReadonlyMap<string, unknown> | undefined;
  /** What the record has and the JSON leaves out: others' symbols, and a format's colours. */
  readonly extras: Partial<Info> | undefined;
}

export interface Recipient {
  /** `fields` are the line's, for this recipient to keep and change. It saves parsing `json`. */
  accept(line: Delivery, fields?: Info): void;
}

/** The counts for one destination. */
export interface DestinationStats {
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
const OVERHEAD_BYTES = 360;

/** A copy to keep. It lets go of the values and the context that the line was made from. */
export function keep(line: Delivery): Delivery {
  const { severity, isAudit, depth, json, logged, text, styled, given, errorClasses, extras } =
    line;
  return { severity, isAudit, depth, json, logged, text, styled, given, errorClasses, extras };
}

function memoryOf(text: string): number {
  // One character beyond ASCII can make the engine store two bytes for each.
  return Buffer.byteLength(text) === text.length ? text.length : text.length * 2;
}

export function sizeOf({ json, logged, text, styled }: Delivery): number {
  let bytes = OVERHEAD_BYTES + memoryOf(json);
  if (logged !== json) bytes += memoryOf(logged);
  if (text !== json) bytes += memoryOf(text);
  return styled === text ? bytes : bytes + memoryOf(styled);
}
