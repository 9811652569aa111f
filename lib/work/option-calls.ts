import { requireSync, callHook } from '../faults';
import { childOf } from '../logger/custom-logger';
import { rootChild } from '../logger/log';
import type { UnitOptions } from './options';

/** Reports a fault to the `onFault` of the logger that a unit writes to. */
export function reportHook({ logger }: UnitOptions, problem: string, cause?: unknown): void {
  (logger ? childOf(logger) : rootChild).core.faults.report('hook', problem, cause);
}

/** Calls a function from a unit's options. A throw is reported, and never fails the unit. */
export function callOption<T>(options: UnitOptions, name: string, call: () => T): T | undefined {
  return callHook(call, (error) => reportHook(options, `option "${name}" threw`, error));
}

/** Like {@link callOption}, for a function whose answer is needed now. A promise is a fault. */
export function askOption<T>(options: UnitOptions, name: string, ask: () => T): T | undefined {
  return callOption(options, name, () => requireSync(ask()));
}
