import { LEVELS, OFF, severityOf } from '../levels';
import { show } from '../checks';

/** What people type, from habits with other loggers. */
const ALIASES = new Map([
  ['fatal', 'error'],
  ['critical', 'error'],
  ['warning', 'warn'],
  ['log', 'info'],
  ['trace', 'silly'],
  ['silent', 'off'],
  ['none', 'off'],
]);

/** The threshold for a level's name as people type it, or `undefined` for an unknown one. */
export function thresholdOf(typed: unknown): number | undefined {
  if (typeof typed !== 'string') return undefined;
  const name = typed.trim().toLowerCase();
  const level = ALIASES.get(name) ?? name;
  return level === 'off' ? OFF : severityOf(level);
}

export function unknownLevel(given: unknown): string {
  return `unknown level ${show(given)}. Use one of: ${LEVELS.join(', ')}, off.`;
}

/** A parsed `warn,db=debug,db.pool=off`. */
export class LevelTable {
  private readonly byName = new Map<string, number>([['', severityOf('info')]]);

  /** Throws on an unknown level. */
  constructor(spec: string) {
    for (const entry of spec.split(',')) {
      if (entry.trim() === '') continue;
      const at = entry.lastIndexOf('=');
      const level = entry.slice(at + 1);
      const threshold = thresholdOf(level);
      if (threshold === undefined)
        throw new TypeError(`winston-scope: ${unknownLevel(level.trim())}`);
      const name = entry.slice(0, Math.max(at, 0)).trim().toLowerCase();
      this.byName.set(name === '*' ? '' : name, threshold);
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
