import { reasonOf } from './mask';
import { normalizeName } from './names';

// Paths such as `users.*.email` and `**.email`. A cursor follows them all at once, as a walk goes
// down through a line's values, so a value that no path leads to costs next to nothing.

const ANY_ONE = '*';
const ANY_DEPTH = '**';

export interface Path {
  /** Each is `*`, `**` or a normalized name, in which `*` stands for any characters. */
  readonly steps: readonly string[];
  readonly reason: string;
}

export const isPath = (entry: string): boolean => /[.[*]/.test(entry);

function normalizeStep(step: string): string {
  return step === ANY_DEPTH ? step : step.split(/\*+/).map(normalizeName).join('*');
}

/** Reads `a.b`, `a[0].b`, `a[].b`, `a["b"]`, and JSONPath's `$.a` and `$..b`. */
export function parsePath(text: string, reason = reasonOf('path', text)): Path {
  const steps = text
    .replace(/^\$\.\./, '**.')
    .split(/[.[\]]+/)
    .filter((step) => step !== '')
    .map(normalizeStep);
  return { steps, reason };
}

/** A key such as `user.email` or `card_*`, which counts at any depth. */
export const parseKey = (key: string): Path => parsePath(`**.${key}`, reasonOf('key', key));

export const hasAnyDepth = ({ steps }: Path): boolean => steps.includes(ANY_DEPTH);

/** Whether a path has one name or one `*` for each of `depth` steps. */
export const isSpeltOut = ({ steps }: Path, depth: number): boolean =>
  steps.length === depth && steps.every((step) => step === ANY_ONE || !step.includes('*'));

function fits(step: string, name: string): boolean {
  if (!step.includes('*')) return step === name;
  const parts = step.split('*');
  const [first = '', last = ''] = [parts.shift(), parts.pop()];
  let at = first.length;
  for (const part of parts) {
    const found = name.indexOf(part, at);
    if (found === -1) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/** A path, and the index of its next step. */
type Place = readonly [path: Path, at: number];

/** How far each of some paths has come at one value. */
export class Cursor {
  static atTop(paths: readonly Path[]): Cursor {
    // `$` is the top in JSONPath, and may also be a field's name.
    const isRooted = ({ steps }: Path): boolean => steps[0] === '' && steps.length > 1;
    const rooted = paths.filter(isRooted).map((path) => ({ ...path, steps: path.steps.slice(1) }));
    return new Cursor([...paths, ...rooted].map((path) => [path, 0]));
  }

  private constructor(private readonly places: readonly Place[]) {}

  /** The paths that end at this value. */
  get ended(): Path[] {
    return this.places.filter(([path, at]) => at === path.steps.length).map(([path]) => path);
  }

  /** Whether a path may end inside this value. */
  get leadsOn(): boolean {
    return this.places.some(([path, at]) => at < path.steps.length);
  }

  /** The cursor at a property. */
  into(name: string): Cursor {
    if (this.places.length === 0) return this;
    const normalized = normalizeName(name);
    const next: Place[] = [];
    const advance = (path: Path, at: number): void => {
      const step = path.steps[at];
      if (step === ANY_DEPTH) {
        next.push([path, at]);
        if (at === path.steps.length - 1) next.push([path, at + 1]);
        else advance(path, at + 1);
      } else if (step !== undefined && fits(step, normalized)) next.push([path, at + 1]);
    };
    for (const [path, at] of this.places) advance(path, at);
    return new Cursor([]).with(next);
  }

  /** The same, but a flat name such as `user.email` also counts as the path that it spells. */
  intoDotted(name: string): Cursor {
    const whole = this.into(name);
    if (this.places.length === 0 || !name.includes('.')) return whole;
    const parts = name.split('.').reduce<Cursor>((cursor, part) => cursor.into(part), this);
    return whole.with(parts.places);
  }

  /** The cursor at an item of a list. A path may leave the index out: `users.email`. */
  intoItem(index: number): Cursor {
    if (this.places.length === 0) return this;
    const isAtName = ([path, at]: Place): boolean => /[^\d*]/.test(path.steps[at] ?? '');
    return this.into(String(index)).with(this.places.filter(isAtName));
  }

  private with(more: readonly Place[]): Cursor {
    const places = [...this.places];
    for (const place of more)
      if (!places.some(([path, at]) => path === place[0] && at === place[1])) places.push(place);
    return new Cursor(places);
  }
}
