// Finds the pattern that matched in Express. The router of Express 5.3 keeps a mount's pattern.
// Earlier ones do not, so there we rebuild it from the parameters: `/users/7` with `id = 7` becomes
// `/users/:id`.

import { pathOf } from '../../http/paths';

export type Params = Record<string, unknown>;

type Path = string | RegExp | Path[];

export interface ExpressRoute {
  readonly path: Path;
  readonly stack?: Layer[];
}

export interface Layer {
  readonly handle?: unknown;
  readonly route?: ExpressRoute;
  /** From Express 5.3. */
  readonly rawPath?: Path;
  /** In Express 4. */
  readonly regexp?: RegExp & { fast_slash?: boolean };
  /** In Express 5, whether it matches every path. In Express 4, `fast_slash` says so. */
  readonly slash?: boolean;
  match?(path: string): boolean | Match;
}

interface Match {
  readonly params?: Params;
  /** From Express 5.3. */
  readonly pattern?: Path;
}

/** How Express 4 ends the expression that it makes of a mount's pattern. */
const MOUNT_END = /\(\?=\\\/\|\$\)$/;
/** An expression that matches one path alone, such as `/^\/api\/v1/`. */
const FIXED_TEXT = /^\^?(\\\/|[\w-])*$/;

export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Asks a layer for its match, and leaves the layer as it is. */
function matchOf(layer: Layer | undefined, path: string): Match | undefined {
  const copy = Object.create(layer ?? null) as Layer & Match;
  try {
    const result = copy.match?.(path);
    // Before Express 5.3, a layer keeps the match in itself.
    return result === true ? copy : result || undefined;
  } catch {
    return undefined;
  }
}

const alternativesOf = new WeakMap<ExpressRoute, [path: Path, layer: Layer][]>();

/** Of a route's list of paths, the first that matches `path`. */
function firstMatching(route: ExpressRoute, path: string): Path | undefined {
  let alternatives = alternativesOf.get(route);
  const sample = route.stack?.[0];
  if (!alternatives && sample) {
    const LayerClass = sample.constructor as new (...args: unknown[]) => Layer;
    const paths = ([route.path] as unknown[]).flat(Infinity) as Path[];
    alternatives = paths.map((each) => [each, new LayerClass(each, {}, () => undefined)]);
    alternativesOf.set(route, alternatives);
  }
  return alternatives?.find(([, layer]) => matchOf(layer, path))?.[0];
}

/** The pattern of a route that matched `url`. A regular expression has none. */
export function routePatternOf(route: ExpressRoute, url: string): string | undefined {
  const pattern = Array.isArray(route.path) ? firstMatching(route, pathOf(url)) : route.path;
  return typeof pattern === 'string' ? pattern : undefined;
}

/** Every place where `value` starts in `text`, with the last first, and whole segments before parts. */
function placesOf(value: string, text: string): number[] {
  const places: number[] = [];
  for (let at = text.indexOf(value); at !== -1; at = text.indexOf(value, at + 1))
    places.unshift(at);
  const isWhole = (at: number): boolean =>
    text[at - 1] === '/' && (text[at + value.length] ?? '/') === '/';
  return [...places.filter(isWhole), ...places.filter((at) => !isWhole(at))];
}

/** A value may stand in several places, as in `/users/users`. A few are tried, as a client picks them. */
const MOST_TRIES = 8;

function rebuild(matched: string, params: Params, layer: Layer | undefined): string {
  const text = matched.split('/').map(decode).join('/');
  let end = text.length;
  let pattern = '';
  for (const [name, given] of Object.entries(params).reverse()) {
    const value = ([given ?? ''].flat() as string[]).join('/');
    const places =
      value === '' ? [] : placesOf(value, text).filter((at) => at + value.length <= end);
    // It is in the place where a change to the path changes the parameter.
    const isIn = (at: number): boolean => {
      const changed = text.slice(0, at) + value.charAt(0) + text.slice(at);
      const found = matchOf(layer, encodeURI(changed.toWellFormed()))?.params?.[name];
      return found !== undefined && JSON.stringify(found) !== JSON.stringify(given);
    };
    const at =
      (places.length > 1 ? places.slice(0, MOST_TRIES).find(isIn) : undefined) ?? places[0];
    if (at === undefined) continue;
    const isUnnamed = /^\d+$/.test(name);
    const mark = isUnnamed ? '*' : `${Array.isArray(given) ? '*' : ':'}${name}`;
    pattern = mark + text.slice(at + value.length, end) + pattern;
    end = at;
  }
  return text.slice(0, end) + pattern;
}

/**
 * The pattern of a mount that matched the text `matched`. A regular expression has none. Without
 * `layer`, which is when the mount is in a copy of Express that is not hooked yet, `params` serve.
 */
export function mountPatternOf(
  matched: string,
  layer: Layer | undefined,
  params: Params,
): string | undefined {
  const { rawPath, regexp } = layer ?? {};
  const given = Array.isArray(rawPath) ? matchOf(layer, matched)?.pattern : rawPath;
  if (typeof given === 'string') return given.replace(/\/+$/, '');
  const expression = given ?? (regexp && !MOUNT_END.test(regexp.source) ? regexp : undefined);
  if (expression) return FIXED_TEXT.test((expression as RegExp).source) ? matched : undefined;
  if (Object.keys(params).length === 0) return matched;
  // With `mergeParams`, `params` has those of the outer mounts too.
  return rebuild(matched, matchOf(layer, matched)?.params ?? params, layer);
}
