import type { Snapshot } from '../context/snapshot';
import { readInto } from '../values/reading';
import type { Core } from './core';
import type { Settings } from './settings';

/** What one logger or child adds to its core: fields, a name, and so a level. */
export class Source {
  private settings: Settings | undefined = undefined;
  private cachedBase: Snapshot | undefined = undefined;
  private cachedThreshold = 0;
  private redirected: [into: Source, source: Source] | undefined = undefined;

  constructor(
    readonly core: Core,
    /** True for `log` and its children, which write to a unit's own logger where it has one. */
    readonly followsUnit = false,
    /** An `undefined` value removes a configured field. */
    private readonly fields: ReadonlyMap<string, unknown> = new Map(),
    private readonly name = '',
    readonly callerSkip = 0,
  ) {}

  /** The configured fields and this child's. */
  get base(): Snapshot {
    const settings = this.refresh();
    return (this.cachedBase ??=
      this.fields.size === 0
        ? settings.fields
        : settings.fields.with(Object.fromEntries(this.fields)));
  }

  get threshold(): number {
    this.refresh();
    return this.cachedThreshold;
  }

  child(fields: unknown, callerSkip = 0, name = this.name): Source {
    const merged = new Map(this.fields);
    if (typeof fields === 'object' && fields !== null) readInto(merged, fields);
    return new Source(this.core, this.followsUnit, merged, name, this.callerSkip + callerSkip);
  }

  named(name: string): Source {
    const full = [this.name, name].filter((part) => part !== '').join('.');
    return full === this.name ? this : this.child({ logger: full }, 0, full);
  }

  /** This source as a child of another logger. */
  within(other: Source): Source {
    if (this.redirected?.[0] !== other) {
      const fields = Object.fromEntries(this.fields);
      this.redirected = [other, other.child(fields, this.callerSkip).named(this.name)];
    }
    return this.redirected[1];
  }

  private refresh(): Settings {
    const { settings } = this.core;
    if (settings !== this.settings) {
      this.settings = settings;
      this.cachedBase = undefined;
      this.cachedThreshold = settings.levels.thresholdFor(this.name);
    }
    return settings;
  }
}
