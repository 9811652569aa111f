import type { Scope } from '../context/scope';
import type { Snapshot } from '../context/snapshot';
import { currentScope, snapshotOf } from '../context/store';
import type { Format } from '../record';

/** The context that a line was logged in. */
export interface LineContext {
  readonly scope: Scope;
  /** Its fields at that moment. The encoder writes one snapshot once, for all the lines that have it. */
  readonly snapshot: Snapshot;
}

export function readContext(): LineContext {
  const scope = currentScope();
  return { scope, snapshot: snapshotOf(scope) };
}

/** The first format: it reads the context's keys into the slot's call. It runs inside the log call. */
export function contextReader(slot: {
  readonly call: { context: LineContext | undefined };
}): Format {
  return {
    transform(record) {
      slot.call.context = readContext();
      return record;
    },
  };
}
