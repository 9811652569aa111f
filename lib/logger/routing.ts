import type { Links } from '../context/scope';
import { OFF, thresholdOf } from '../levels';
import { processWide } from '../process-wide';
import type { Recipient } from '../transport/delivery';
import type { Child, Standing } from './child';
import type { Core } from './core';
import type { HeldLines } from './held';

/** How one unit's lines depart from the usual. */
export interface Routing {
  /** Where `log` writes within the unit. */
  readonly child: Child | undefined;
  /** A threshold more verbose than the logger's. */
  readonly threshold: number;
  readonly held: HeldLines | undefined;
}

/** Takes a test's lines in place of the destinations, while it is open. */
export interface Collector extends Recipient {
  readonly isOpen: boolean;
}

declare module '../context/scope' {
  interface Links {
    readonly lines?: Routing;
    readonly collector?: Collector;
  }
}

/** Until a context has had routing or a collector, a call below the level need not look at one. */
export const contextRouting = processWide('routing', () => ({ isUsed: false }));

export function collectorIn({ collector }: Links): Collector | undefined {
  return collector?.isOpen ? collector : undefined;
}

/** The child that writes here: within a unit that has a logger, `log` is a child of that one. */
export function childIn({ lines }: Links, child: Child): Child {
  return lines?.child && child.core.isLog ? child.within(lines.child) : child;
}

/** Whether the level admits a line here. A test's collector gets every line. */
export function admits(links: Links, { threshold }: Standing, severity: number): boolean {
  if (collectorIn(links)) return true;
  return threshold !== OFF && severity <= Math.max(threshold, links.lines?.threshold ?? OFF);
}

/** Whether a line below the level is wanted still: by a transport's own level, or to be held. */
export function isWantedBelow(
  { lines }: Links,
  { threshold }: Standing,
  severity: number,
  core: Core,
): boolean {
  if (threshold === OFF) return false;
  return lines?.held?.isOpen === true || severity <= core.destinations.ownThreshold;
}

/** Whether a call at that level would make a line for anyone. */
export function isWanted(links: Links, from: Child, level: string): boolean {
  const severity = thresholdOf(level) ?? OFF;
  if (severity === OFF) return false;
  const { standing, core } = childIn(links, from);
  return admits(links, standing, severity) || isWantedBelow(links, standing, severity, core);
}
