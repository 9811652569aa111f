import type { Collector, Links } from '../context/links';
import { levelNamed, OFF } from '../levels';
import { processWide } from '../process-wide';
import type { Child, EffectiveOptions } from './child';
import type { Core } from './core';
import type { DebugBuffer } from './debug-buffer';

/** How one unit's lines depart from the usual. */
export interface Routing {
  /** Where `log` writes within the unit. */
  readonly child: Child | undefined;
  /** A threshold more verbose than the logger's. */
  readonly threshold: number;
  readonly debugBuffer: DebugBuffer | undefined;
}

/** Until a context has had routing or a collector, a call below the level need not look at one. */
export const routingUse = processWide('routing', () => ({ isUsed: false }));

export function routingIn({ routing }: Links): Routing | undefined {
  return routing as Routing | undefined;
}

export function collectorIn({ collector }: Links): Collector | undefined {
  return collector?.isOpen ? collector : undefined;
}

/** The child that writes here: within a unit that has a logger, `log` is a child of that one. */
export function childIn(links: Links, child: Child): Child {
  const ofUnit = routingIn(links)?.child;
  return ofUnit && child.core.isLog ? child.within(ofUnit) : child;
}

/** Whether the level admits a line here. A test's collector gets every line. */
export function admits(links: Links, { threshold }: EffectiveOptions, rank: number): boolean {
  if (collectorIn(links)) return true;
  return threshold !== OFF && rank <= Math.max(threshold, routingIn(links)?.threshold ?? OFF);
}

/** Whether a line below the level is wanted still: by a transport's own level, or by `debugOnError`. */
export function isWantedBelow(
  links: Links,
  { threshold }: EffectiveOptions,
  rank: number,
  core: Core,
): boolean {
  if (threshold === OFF) return false;
  return routingIn(links)?.debugBuffer?.isOpen === true || rank <= core.destinations.ownThreshold;
}

/** Whether a call at that level would make a line for anyone. */
export function isWanted(links: Links, from: Child, name: string): boolean {
  const level = levelNamed(name);
  if (!level) return false;
  const { effective, core } = childIn(links, from);
  return admits(links, effective, level.rank) || isWantedBelow(links, effective, level.rank, core);
}
