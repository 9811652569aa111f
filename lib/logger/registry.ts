import type { Core } from './core';

const live = new Set<WeakRef<Core>>();
const sweeper = new FinalizationRegistry<WeakRef<Core>>((gone) => live.delete(gone));

/** Notes a core for the flush at a crash, without keeping it alive. */
export function track(core: Core): Core {
  const reference = new WeakRef(core);
  live.add(reference);
  sweeper.register(core, reference);
  return core;
}

export function liveCores(): Core[] {
  return [...live].flatMap((reference) => reference.deref() ?? []);
}
