import type { Scope } from './scope';
import { backgroundScope, storage } from './store';

// Logging runs users' code: getters, formats, hooks, transports. If that code logs, its line is an
// echo of the first. Counting echoes is what stops a loop, whether synchronous or not.

/** Echoes deeper than this are dropped. */
export const DEEPEST_ECHO = 2;

/** The echo of a log call made right now, as far as the call stack tells. */
export const nesting = { depth: 0 };

export function echoIn(scope: Scope): number {
  return Math.max(nesting.depth, scope.links.echo ?? 0);
}

const scopes = Array.from({ length: DEEPEST_ECHO + 1 }, (_, echo) =>
  backgroundScope({ echo: echo + 1 }),
);

/** Runs a transport or hook outside any request, since it may serve one while another runs. */
export function isolate(echo: number, fn: () => void): void {
  storage.run(scopes[echo] as Scope, fn);
}
