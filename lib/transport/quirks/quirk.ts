import type { Info } from '../../record';
import type { Transport } from '../contract';

/** What is known of a transport beyond winston's contract. Each member replaces a general rule. */
export interface QuirkRules {
  /** How many lines it has called back for and not yet written. `Infinity` is some or all. */
  buffered?(): number;
  /** While this is false, lines wait in our queue. Call `wake` when that may have changed. */
  hasRoom?(): boolean;
  /** How many lines it may have in flight. */
  width?: number;
  /** True if a line is on its way once `log` returns, and may fail before its callback. */
  takesAtOnce?: boolean;
  /** Sees each record first. It throws if the transport would discard the line in silence. */
  before?(info: Info): void;
  flush?(): unknown;
  /** `false` leaves it open. */
  close?: (() => unknown) | false;
  /** Called when the first logger starts to use it. Returns what undoes that after the last. */
  use?(): () => void;
}

/** How a quirk tells of what it sees. */
export interface QuirkHost {
  /** The lines in the sends that `track` is waiting for. */
  readonly sending: number;
  /** Something failed, and cost that many lines which it had taken. `Infinity` is all it held. */
  failed(this: void, error: unknown, lines?: number): void;
  /** The transport will never write again. */
  onBroken(this: void, error: unknown): void;
  wake(this: void): void;
  /** Runs the transport's code outside any request. */
  isolate(this: void, fn: () => void): void;
  /** Counts the lines as held until `send` settles, and as lost if it rejects, unless `areKept`. */
  track<T extends PromiseLike<unknown>>(this: void, send: T, lines: number, areKept?: boolean): T;
  /** What is known of another transport, which this one writes to. */
  inner(this: void, transport: Transport): { readonly buffered: number; flush(): Promise<void> };
}

export interface Quirk {
  /** The private members that it reads, as dotted paths. Without them all, it does not apply. */
  readonly needs: readonly string[];
  attach(transport: Transport, driver: QuirkHost): QuirkRules;
}

/** A quirk for transports that have the members `T`. */
export function quirk<T>(
  needs: readonly string[],
  attach: (transport: Transport & T, driver: QuirkHost) => QuirkRules,
): Quirk {
  return { needs, attach };
}

type Method = (...args: never[]) => unknown;

/** Replaces a method of one object. `replace` gets the original, bound. */
export function wrap<K extends string, T extends Record<K, Method>>(
  owner: T,
  name: K,
  replace: (original: T[K]) => T[K],
): void {
  owner[name] = replace(owner[name].bind(owner) as T[K]);
}
