import type { Fields, FieldValues } from './fields';
import type { Key } from './key';
import type { Links } from './links';
import type { Snapshot } from './snapshot';
import { check } from '../checks';
import { warnIgnored, warnOnce } from '../faults';
import { RELEASE } from '../process-wide';
import type { Uninferred } from '../values/inference';

/** The fields and keys of one request, job or step. */
export interface Context {
  /** A read-only view of the logged fields. A field that was bound with `lazy` is not computed. */
  readonly fields: Readonly<Partial<Fields> & Record<string, unknown>>;
  /** Fires when the client goes away. Outside a request it never fires. */
  readonly signal: AbortSignal;
  /** The key's value in this context, or `undefined`. */
  get<T>(key: Key<T>): T | undefined;
  /** Like `get`, but throws an error that names the key when it has no value. */
  require<T>(key: Key<T>): T;
  /** Sets the key's value in this context. `undefined` removes it. */
  set<T>(key: Key<T>, value: Uninferred<T> | undefined): void;
  /** A copy of this context with more fields. From then on, neither changes the other. */
  child(fields?: FieldValues): Context;
}

const hasName = (key: unknown): boolean => typeof (key as Key<never> | null)?.name === 'string';

/** Whether a method was given a key, and not a field's name. If not, it warns. */
function isKey(key: unknown, method: 'get' | 'set'): boolean {
  if (hasName(key)) return true;
  warnOnce(
    `ctx.${method}`,
    `ctx.${method}() takes a key, as in const userId = context.key('user_id'). ` +
      'For a plain field, write bind({ user_id }), and read ctx.fields.user_id.',
  );
  return false;
}

/**
 * The one implementation of {@link Context}. Another copy of this release may read it, so it has
 * no `#private` members and is never recognised with `instanceof`.
 */
export class Scope implements Context {
  /** The same for all the scopes of one unit, or of one outermost `run`. */
  readonly family: object;
  /** Its place in the order in which the family's scopes were opened. */
  readonly serial: number;
  /** On a family's first scope, how many more it has. */
  private opened = 0;
  readonly isBackground: boolean;
  /** What stands for it in the store, once it has been entered. */
  stored: object | undefined = undefined;

  constructor(
    public snapshot: Snapshot,
    public privateValues: ReadonlyMap<symbol, unknown> | undefined,
    readonly links: Links,
    parent?: Scope | 'background',
  ) {
    this.isBackground = parent === 'background';
    const inherits = typeof parent === 'object' && !parent.isBackground;
    this.family = inherits ? parent.family : this;
    this.serial = inherits ? ++(this.family as Scope).opened : 0;
  }

  get madeBy(): string {
    return RELEASE;
  }

  get fields(): Readonly<Record<string, unknown>> {
    return Object.freeze(Object.fromEntries(this.snapshot.fields));
  }

  get signal(): AbortSignal {
    // A new one each time, so that listeners do not pile up on a signal that never fires.
    return this.links.unit?.signal ?? this.links.outerSignal?.() ?? new AbortController().signal;
  }

  get<T>(key: Key<T>): T | undefined {
    if (!isKey(key, 'get')) return undefined;
    const { identity, name } = key;
    return (identity ? this.privateValues?.get(identity) : this.snapshot.fields.get(name)) as T;
  }

  require<T>(key: Key<T>): T {
    check('the argument of ctx.require', key, [hasName, "a key, as in context.key('user_id')"]);
    const value = this.get(key);
    if (value !== undefined) return value;
    throw new Error(
      `winston-scope: the context has no value for key "${key.name}". Set it first, or use get().`,
    );
  }

  set<T>(key: Key<T>, value: T | undefined): void {
    if (!isKey(key, 'set')) return;
    if (!key.identity) this.bind({ [key.name]: value });
    else if (this.acceptsChange()) {
      this.privateValues = new Map(this.privateValues).set(key.identity, value);
    }
  }

  bind(fields: object): void {
    if (this.acceptsChange()) this.snapshot = this.snapshot.replacedWith(fields);
  }

  child(fields?: object, links = this.links): Scope {
    if (fields && typeof fields !== 'object')
      warnIgnored('ctx.child', `a ${typeof fields}`, 'ctx.child({ name: value })');
    links.unit?.owner?.onChildContext();
    const snapshot =
      fields && typeof fields !== 'string' ? this.snapshot.with(fields) : this.snapshot.taken();
    return new Scope(snapshot, this.privateValues, links, this);
  }

  /** This very context under other links: what is bound to either is bound to both. */
  withLinks(links: Links): Scope {
    const shared = (name: 'snapshot' | 'privateValues'): PropertyDescriptor => ({
      get: () => this[name],
      set: (value: unknown) => Reflect.set(this, name, value),
    });
    return Object.create(this, {
      links: { value: links },
      stored: { value: undefined, writable: true },
      snapshot: shared('snapshot'),
      privateValues: shared('privateValues'),
    }) as Scope;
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
