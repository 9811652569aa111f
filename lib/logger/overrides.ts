/** What can be assigned on a logger. */
export interface OverrideValues {
  readonly level?: string;
  readonly silent?: boolean;
  readonly defaultMeta?: object | null;
}

/** What is assigned on one logger. Where nothing is, its parent's holds, however late it changes. */
export class Overrides {
  private inherited: OverrideValues = {};
  private revision = -1;

  constructor(
    public own: OverrideValues,
    readonly parent?: Overrides,
  ) {}

  /** `revision` must change with every assignment on this logger or one above it. */
  resolve(revision: number): OverrideValues {
    const stale: Overrides[] = [this];
    for (let { parent } = this; parent && parent.revision !== revision; { parent } = parent)
      stale.push(parent);
    for (const each of stale.reverse()) {
      const { own } = each;
      const above = each.parent?.inherited ?? {};
      each.revision = revision;
      each.inherited = {
        level: own.level ?? above.level,
        silent: own.silent || above.silent,
        defaultMeta: own.defaultMeta === undefined ? above.defaultMeta : own.defaultMeta,
      };
    }
    return this.inherited;
  }
}
