import { unescape } from 'node:querystring';
import { isObject } from '../values/kinds';
import { detached } from '../values/text';
import { maskFor } from './mask';
import type { SecretNames } from './names';

// A pattern may be rebuilt from a client's path, so there can be any number, of any length.
const CACHED_PATTERNS = 2048;
const CACHED_PATTERN_LENGTH = 512;

/**
 * A parameter: `:token`, `*token`, `{token}`, `[token]` or `...token`. A hyphen is part of a name
 * in some routers and ends it in others, so `:token-id` gives both `token-id` and `token`.
 */
const PARAMETER = /(?:[:*{[]|\.\.\.)((\w+)[\w-]*)/g;

/** Whether a segment of the path has a parameter's value in it, or one segment of that value. */
function holdsValue(segment: string, value: unknown): boolean {
  return [value]
    .flat()
    .join('/')
    .split('/')
    .some((part) => part !== '' && (part.length < 4 ? segment === part : segment.includes(part)));
}

function declares(patternSegment: string | undefined, name: string): boolean {
  return patternSegment !== undefined && new RegExp(`[:{[]${name}\\b`).test(patternSegment);
}

/** Masks the parts of a request's path that its route gives secret names, as `/reset/:token` does. */
export class RouteSecrets {
  private readonly byPattern = new Map<string, string[]>();

  constructor(
    private readonly names: SecretNames,
    private readonly explains: boolean,
  ) {}

  maskPath(path: string, pattern: string | undefined, params: () => unknown): string {
    const secretNames =
      pattern === undefined
        ? Object.keys(params() ?? {}).filter((name) => this.secretNamesIn(`:${name}`).length > 0)
        : this.secretNamesIn(pattern);
    if (secretNames.length === 0) return path;
    const patternSegments = pattern?.split('/') ?? [];
    const values = (params() ?? {}) as Record<string, unknown>;
    // After a wildcard or an optional part, only the value tells which segment it is.
    const mask = (written: string, at: number): string => {
      const segment = unescape(written);
      const rule = this.names.ruleForAny(
        secretNames.filter(
          (name) => declares(patternSegments[at], name) || holdsValue(segment, values[name]),
        ),
      );
      return segment !== '' && rule?.test(segment) ? maskFor(rule.reason, this.explains) : written;
    };
    return path.split('/').map(mask).join('/');
  }

  /** Masks the parameters whose values `shown` hides, because another route called them secrets. */
  maskParams(params: unknown, path: string, shown: string): unknown {
    if (shown === path || !isObject(params)) return params;
    const [before, after] = [unescape(path), unescape(shown)];
    const isHidden = (part: unknown): boolean =>
      typeof part === 'string' && before.includes(part) && !after.includes(part);
    const mask = maskFor('secret in the path', this.explains);
    return Object.fromEntries(
      Object.entries(params).map(([name, value]: [string, unknown]) => [
        name,
        // A secret name is masked with the rest of the line, under its own reason.
        !this.names.ruleFor(name) && [value].flat().some(isHidden) ? mask : value,
      ]),
    );
  }

  private secretNamesIn(given: string): string[] {
    const known = this.byPattern.get(given);
    if (known) return known;
    const pattern = detached(given);
    const secretNames = [...pattern.matchAll(PARAMETER)]
      .flatMap((found) => found.slice(1))
      .filter((name) => this.names.ruleFor(name));
    if (pattern.length <= CACHED_PATTERN_LENGTH) {
      if (this.byPattern.size >= CACHED_PATTERNS) this.byPattern.clear();
      this.byPattern.set(pattern, secretNames);
    }
    return secretNames;
  }
}
