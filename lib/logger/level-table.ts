import type { LevelSet } from '../levels';

/** A parsed `warn,db=debug,db.pool=off`. */
export class LevelTable {
  private readonly byName = new Map<string, number>();
  /** The entries that have a name, as they were typed. */
  readonly namedEntries: string[] = [];

  /** Throws on an unknown level. */
  constructor(spec: string, set: LevelSet) {
    this.byName.set('', set.nearest.info.rank);
    for (const entry of spec.split(',')) {
      if (entry.trim() === '') continue;
      const at = entry.lastIndexOf('=');
      const typed = entry.slice(0, Math.max(at, 0)).trim().toLowerCase();
      const name = typed === '*' ? '' : typed;
      this.byName.set(name, set.requireThreshold(entry.slice(at + 1).trim()));
      if (name !== '') this.namedEntries.push(entry);
    }
  }

  /** The most verbose threshold of any name. */
  get ceiling(): number {
    return Math.max(...this.byName.values());
  }

  /** The threshold of the longest listed prefix of `name`, in whole dotted parts. */
  thresholdFor(name: string): number {
    let prefix = name.toLowerCase();
    while (!this.byName.has(prefix)) prefix = prefix.slice(0, Math.max(prefix.lastIndexOf('.'), 0));
    return this.byName.get(prefix) as number;
  }
}
