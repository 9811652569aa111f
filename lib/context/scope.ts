import type { FieldValues } from './fields';
import type { Key } from './key';
import type { Snapshot } from './snapshot';
import { warnOnce } from '../faults';

/** The fields and keys of one request, job or step. */
export interface Context {
  /** A read-only view of the logged fields. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** Fires when the client goes away. Outside a request it never fires. */
  readonly signal: AbortSignal;
  get<T>(key: Key<T>): T | undefined;
  /** Like `get`, but throws an error that names the key when it has no value. */
  require<T>(key: Key<T>): T;
  set<T>(key: Key<T>, value: NoInfer<T> | undefined): void;
  /** A copy of this context with more fields. From then on, neither changes the other. */
  child(fields?: FieldValues): Context;
}

/** What the layers above keep on a context. Each casts its own entries; children share them. */
export interface Links {
  readonly unit?: { readonly signal: AbortSignal };
  /** The innermost open span or unit. */
  readonly step?: unknown;
  /** Where the logger sends this context's lines, when not to the usual place. */
  readonly routing?: unknown;
  /** The test that collects this context's lines. */
  readonly capture?: unknown;
  /** Trace flags, `tracestate` and baggage, to be sent on. */
  readonly traceHeaders?: unknown;
  /** The OpenTelemetry context that holds this context's span. */
  readonly telemetry?: unknown;
  /** How many log calls this code is an effect of: 1 inside a transport. */
  readonly echo?: number;
}

/**
 * The one implementation of {@link Context}. Another copy of the package may read it, so it has
 * no `#private` members and is never recognised with `instanceof`.
 */
export class Scope implements Context {
  /** The same for all the scopes of one unit, or of one outermost `run`. */
  readonly family: object;
  /** The distance from the family's first scope; -1 for a background context. */
  readonly depth: number;

  constructor(
    public snapshot: Snapshot,
    public privateValues: ReadonlyMap<symbol, unknown> | undefined,
    readonly links: Links,
    parent?: Scope | 'background',
  ) {
    const inherits = typeof parent === 'object' && parent.depth >= 0;
    this.family = inherits ? parent.family : this;
    this.depth = inherits ? parent.depth + 1 : parent === 'background' ? -1 : 0;
  }

  get isBackground(): boolean {
    return this.depth < 0;
  }

  get fields(): Readonly<Record<string, unknown>> {
    return Object.freeze(Object.fromEntries(this.snapshot.fields));
  }

  get signal(): AbortSignal {
    // A new one each time, so that listeners do not pile up on a signal that never fires.
    return this.links.unit?.signal ?? new AbortController().signal;
  }

  get<T>(key: Key<T>): T | undefined {
    const { identity, name } = key;
    return (identity ? this.privateValues?.get(identity) : this.snapshot.fields.get(name)) as T;
  }

  require<T>(key: Key<T>): T {
    const value = this.get(key);
    if (value !== undefined) return value;
    throw new Error(
      `winston-scope: the context has no value for key "${key.name}". Set it first, or use get().`,
    );
  }

  set<T>(key: Key<T>, value: T | undefined): void {
    if (!key.identity) this.bind({ [key.name]: value });
    else if (this.acceptsChange()) {
      this.privateValues = new Map(this.privateValues).set(key.identity, value);
    }
  }

  bind(fields: object): void {
    if (this.acceptsChange()) this.snapshot = this.snapshot.with(fields);
  }

  child(fields?: object, links = this.links): Scope {
    const snapshot = fields ? this.snapshot.with(fields) : this.snapshot;
    return new Scope(snapshot, this.privateValues, links, this);
  }

  /** What a logged context shows. Private keys are never written. */
  toJSON(): object {
    return this.fields;
  }

  private acceptsChange(): boolean {
    if (this.isBackground) {
      warnOnce(
        'background',
        'bind() or set() was called outside any context, and did nothing. ' +
          'Wrap the work in context.run(fields, fn), job() or requestContext().',
      );
    }
    return !this.isBackground;
  }
}
