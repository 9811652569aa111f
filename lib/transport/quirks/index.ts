import { read } from '../../values/reading';
import type { Transport } from '../contract';
import type { Quirk } from './quirk';
import { VENDORS } from './vendors';
import { WINSTON } from './winston';

export type { QuirkRules, QuirkHost } from './quirk';

function has(transport: Transport, path: string): boolean {
  const step = (holder: unknown, name: string): unknown =>
    holder ? read(holder, name) : undefined;
  return path.split('.').reduce(step, transport) !== undefined;
}

/** A quirk is chosen by the members that it reads, and not by a name or version. */
export function quirkOf(transport: Transport): Quirk | undefined {
  return [...WINSTON, ...VENDORS].find(({ needs }) => needs.every((path) => has(transport, path)));
}
