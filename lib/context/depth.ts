import { processWide } from '../process-wide';
import type { Scope } from './scope';
import { backgroundScope, currentScope, runInScope } from './store';

// Logging runs users' code: getters, formats, hooks, transports. If that code logs, its line is one
// deeper than the first. Counting the depth is what stops a loop, whether synchronous or not.

/** Lines deeper than this are dropped. */
export const DEEPEST = 2;

/** The depth of a log call made right now, as far as the call stack tells. */
export const nesting = processWide('nesting', () => ({ depth: 0 }));

/** How many log calls the running code is an effect of. */
export function currentDepth(scope = currentScope()): number {
  return Math.max(nesting.depth, scope.links.depth ?? 0);
}

/** Runs `fn` as an effect of a line with that depth. */
export type Isolate = (depth: number, fn: () => void) => void;

const scopes: Scope[] = [];

/** Runs a transport or hook outside any request, since it may serve one while another runs. */
export const isolate: Isolate = (depth, fn) => {
  runInScope((scopes[depth] ??= backgroundScope({ depth: depth + 1 })), fn);
};

/**
 * An {@link isolate} for the writes that a stream has under way at one time. It runs a buffered
 * write in the context of an earlier one, so they share a context, which takes the greatest depth.
 */
export function sharedIsolate(): Isolate {
  const links = { depth: 0 };
  const scope = backgroundScope(links);
  return (depth, fn) => {
    links.depth = Math.max(links.depth, depth + 1);
    runInScope(scope, fn);
  };
}
