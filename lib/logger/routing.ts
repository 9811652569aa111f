import type { Collector, Links } from '../context/links';
import { OFF } from '../levels';
import { processWide } from '../process-wide';
import type { Child, EffectiveOptions } from './child';
import type { Core } from './core';
import type { DebugBuffer } from './debug-buffer';

/** How one unit's lines depart from the usual. */
export interface Routing {
  /** Where `log` writes within the unit. */
  readonly child: Child | undefined;
  /** A level that raises the detail above the logger's. */
  readonly level: string | undefined;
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
export function admits(
  links: Links,
  { threshold, settings }: EffectiveOptions,
  rank: number,
): boolean {
  if (collectorIn(links)) return true;
  if (threshold === OFF) return false;
  const ofUnit = rank > threshold ? routingIn(links)?.level : undefined;
  return (
    rank <= threshold ||
    (ofUnit !== undefined && rank <= (settings.levelSet.thresholdOf(ofUnit) ?? OFF))
  );
}

/** Whether a line below the level is wanted still: by a transport's own level, or by `debugOnError`. */
export function isWantedBelow(
  links: Links,
  { threshold, settings }: EffectiveOptions,
  rank: number,
  core: Core,
): boolean {
  if (threshold === OFF) return false;
  return (
    routingIn(links)?.debugBuffer?.isOpen === true ||
    rank <= core.destinations.ownThreshold(settings.levelSet)
  );
}

/** Whether a call at that level would make a line for anyone. */
export function isWanted(links: Links, from: Child, name: string): boolean {
  const { effective, core } = childIn(links, from);
  const level = effective.settings.levelSet.named(name);
  if (!level) return false;
  return admits(links, effective, level.rank) || isWantedBelow(links, effective, level.rank, core);
}
