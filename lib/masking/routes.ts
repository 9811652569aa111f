import { unescape } from 'node:querystring';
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
