import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import { globalValue, RELEASE } from '../process-wide';
import type { Key } from './key';
import { Scope } from './scope';
import { Snapshot } from './snapshot';

// Two releases of the package may be in one process. They share one store, so that each has the
// fields of the other's contexts, and nothing else. This file is all that one knows of another.

/**
 * What any release puts in the store. Releases 0.1 and 0.2 have these members, so they never change.
 * They are all that we use of another release's context.
 */
export interface Stored {
  /** Missing in 0.1 and 0.2. */
  readonly release?: string;
  readonly isBackground: boolean;
  /** It is another object after each change. */
  readonly snapshot: { readonly fields: ReadonlyMap<string, unknown> };
  readonly privateValues: ReadonlyMap<symbol, unknown> | undefined;
  /** The state of 0.1 and 0.2. No other release reads inside it. */
  readonly links: object;
  /** The state of each later release, which it needs again below another's child context. */
  readonly linksByRelease?: Readonly<Record<string, object>>;
  /** The same for all the contexts of one unit. */
  readonly family: object;
  /** It grows as contexts are opened in the family. Missing in 0.1. */
  readonly serial?: number;
  readonly signal: AbortSignal;
  bind(fields: object): void;
  set(key: Key<unknown>, value: unknown): void;
}

export const storage = globalValue('winston-scope.storage', () => new AsyncLocalStorage<Stored>());

const NO_LINKS = {};

/** A snapshot of ours, with a place for the cache that 0.1 and 0.2 each keep on one. */
class StoredSnapshot {
  readonly fields: ReadonlyMap<string, unknown>;

  constructor(readonly source: Snapshot) {
    this.fields = source.taken().fields;
  }

  with(added: object): StoredSnapshot {
    return new StoredSnapshot(this.source.with(added));
  }

  taken(): this {
    return this;
  }
}

/** A context of ours in the store. 0.1 and 0.2 take it for one of their own, and hand it to users. */
class StoredScope implements Stored {
  readonly release = RELEASE;
  private lastSnapshot: StoredSnapshot | undefined = undefined;

  constructor(readonly scope: Scope) {}

  get snapshot(): StoredSnapshot {
    const { snapshot } = this.scope;
    if (this.lastSnapshot?.source !== snapshot) this.lastSnapshot = new StoredSnapshot(snapshot);
    return this.lastSnapshot;
  }

  get links(): object {
    return this.scope.links.ofOtherRelease ?? NO_LINKS;
  }

  get linksByRelease(): Stored['linksByRelease'] {
    const { byRelease, ...ours } = this.scope.links;
    return { ...byRelease, [RELEASE]: ours };
  }

  get family(): object {
    const first = storedOf(this.scope.family as Scope);
    return first.release === RELEASE ? first : first.family;
  }

  get isBackground(): boolean {
    return this.scope.isBackground;
  }

  get privateValues(): Stored['privateValues'] {
    return this.scope.privateValues;
  }

  get serial(): number {
    const first = storedOf(this.scope.family as Scope);
    return this.scope.serial + (first.release === RELEASE ? 0 : (first.serial ?? 0));
  }

  get fields(): object {
    return this.scope.fields;
  }

  get signal(): AbortSignal {
    return this.scope.signal;
  }

  get(key: Key<unknown>): unknown {
    return this.scope.get(key);
  }

  require(key: Key<unknown>): unknown {
    return this.scope.require(key);
  }

  set(key: Key<unknown>, value: unknown): void {
    this.scope.set(key, value);
  }

  bind(fields: object): void {
    this.scope.bind(fields);
  }

  child(fields?: object, ofOtherRelease = this.links): Stored {
    return storedOf(this.scope.child(fields, { ...this.scope.links, ofOtherRelease }));
  }

  withLinks(ofOtherRelease: object): Stored {
    return storedOf(this.scope.withLinks({ ...this.scope.links, ofOtherRelease }));
  }

  toJSON(): object {
    return this.fields;
  }
}

const views = new WeakMap<Stored, Scope>();

/** Another release's context as one of ours. It follows that context, and passes changes on to it. */
function viewOf(theirs: Stored): Scope {
  let seen: object | undefined;
  let snapshot = new Snapshot(new Map());
  const byRelease = theirs.linksByRelease;
  const outerSignal = (): AbortSignal => theirs.signal;
  const links = { ...byRelease?.[RELEASE], ofOtherRelease: theirs.links, byRelease, outerSignal };
  const view = new Scope(
    snapshot,
    undefined,
    links,
    theirs.isBackground ? 'background' : undefined,
  );
  const getSnapshot = (): Snapshot => {
    if (seen !== theirs.snapshot) snapshot = new Snapshot(new Map(theirs.snapshot.fields));
    seen = theirs.snapshot;
    return snapshot;
  };
  view.stored = theirs;
  views.set(theirs, view);
  // Their child of one of our contexts is still a part of our request.
  const first = theirs.family as Stored;
  if (first !== theirs && first.release === RELEASE)
    Object.assign(view, { family: scopeOf(first), serial: theirs.serial ?? 0 });
  return Object.defineProperties(view, {
    snapshot: { get: getSnapshot },
    privateValues: { get: () => theirs.privateValues },
    bind: { value: theirs.bind.bind(theirs) },
    set: { value: theirs.set.bind(theirs) },
  });
}

/** What to put in the store for a context. */
export function storedOf(scope: Scope): Stored {
  return (scope.stored ??= new StoredScope(scope)) as Stored;
}

/** The context for what is in the store, whichever release put it there. */
export function scopeOf(stored: Stored): Scope {
  if (stored.release === RELEASE) return (stored as StoredScope).scope;
  // Another release puts one of our contexts there as it is, when a user enters it through that one.
  if ((stored as Partial<Scope>).madeBy === RELEASE) return stored as Stored & Scope;
  return views.get(stored) ?? viewOf(stored);
}

/** The context that a user has passed, from any release, or `undefined` for anything else. */
export function asScope(value: unknown): Scope | undefined {
  try {
    const { family, snapshot } = (value ?? {}) as Partial<Stored>;
    const isContext =
      !!family && (family as Stored).family === family && types.isMap(snapshot?.fields);
    return isContext ? scopeOf(value as Stored) : undefined;
  } catch {
    return undefined;
  }
}
