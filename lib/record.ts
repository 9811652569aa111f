import type { Level } from './levels';

/** winston's own symbols: the level that routes a line, and its finished text. */
export const LEVEL: unique symbol = Symbol.for('level');
export const MESSAGE: unique symbol = Symbol.for('message');

/** A winston record. */
export interface Info {
  level: string;
  message: unknown;
  [name: string | symbol]: unknown;
}

export interface Format {
  transform(info: Info, options?: unknown): Info | boolean | null | undefined;
  options?: unknown;
}

/** Which destinations a line is for. */
export const Audience = {
  /** The output, and transports that follow the logger's level. */
  Followers: 1,
  /** Transports with a level of their own, which then decides. */
  Independents: 2,
  Everyone: 3,
} as const;

/** A finished line, as the fan-out sees it. */
export interface Parcel {
  readonly level: Level;
  readonly severity: number;
  /** A bit set of {@link Audience}. */
  readonly audience: number;
  /** Ranks with errors when a queue must drop lines. */
  readonly isAudit: boolean;
  /** How many log calls this line is an effect of. */
  readonly echo: number;
  /** Takes the line in place of the usual destinations. */
  readonly recipient: Recipient | undefined;
  /** The line's fields as JSON, from which a transport's `info` can be made again. */
  readonly json: string;
  /** What transports write. */
  readonly text: string;
  /** What the output writes. */
  readonly styled: string;
}

export interface Recipient {
  accept(parcel: Parcel, info: Info, ownsInfo: boolean): void;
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

export type FaultCode = 'output' | 'transport' | 'dropped' | 'format' | 'hook' | 'misuse';

/** Reports a fault of the logger's own. Never throws. */
export type Report = (code: FaultCode, message: string, cause?: unknown) => void;
