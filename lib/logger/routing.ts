import type { Links } from '../context/scope';
import { Audience, type Recipient } from '../record';
import { OFF } from '../levels';
import { processWide } from '../process-wide';
import type { HeldLines } from './held';
import type { Source } from './child';

/** How one unit's lines depart from the usual. Kept in a context's `links.routing`. */
export interface Routing {
  /** Where `log` writes within the unit. */
  readonly source: Source | undefined;
  /** A threshold more verbose than the logger's. */
  readonly threshold: number;
  readonly held: HeldLines | undefined;
}

/** A test's collector. Kept in a context's `links.capture`. */
export interface Capture extends Recipient {
  readonly isOpen: boolean;
}

/** Until a context has had routing or a capture, a call below the level need not look at one. */
export const contextRouting = processWide('routing', () => ({ isUsed: false }));

/** Beside the bits of {@link Audience}: the line is kept in case its unit fails. */
export const HOLD = 4;

export function captureIn(links: Links): Capture | undefined {
  const capture = links.capture as Capture | undefined;
  return capture?.isOpen ? capture : undefined;
}

export function sourceIn(links: Links, source: Source): Source {
  const other = (links.routing as Routing | undefined)?.source;
  return other && source.followsUnit ? source.within(other) : source;
}

/** Who wants a line of this severity from this source here. Zero is nobody. */
export function audienceIn(links: Links, source: Source, severity: number): number {
  const { threshold } = source;
  if (captureIn(links)) return Audience.Everyone;
  if (threshold === OFF) return 0;
  const routing = links.routing as Routing | undefined;
  if (severity <= threshold || (routing && severity <= routing.threshold)) return Audience.Everyone;
  const independents = severity <= source.core.destinations.independentThreshold;
  return (independents ? Audience.Independents : 0) | (routing?.held?.isOpen ? HOLD : 0);
}
