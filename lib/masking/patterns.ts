import type { OnFound } from './mask';

/** Shorter numbers are statuses and counts, which a pattern for digits would match by chance. */
const LEAST_NUMBER = 100_000;

/** `%40` */
const ESCAPE = /%[2-7][\dA-F]/i;
const ESCAPE_OR_CHARACTER = new RegExp(`${ESCAPE.source}|[^]`, 'gi');

/** The user's own regular expressions, from `redact.patterns`. */
export class Patterns {
  private readonly patterns: RegExp[];

  /** It keeps copies, so that the user's `g`, `y` and `lastIndex` neither count nor change. */
  constructor(patterns: readonly RegExp[]) {
    this.patterns = patterns.map(
      ({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, '')}g`),
    );
  }

  /** Searches the text as it is, and as a URL means it, where `ada%40example.com` is an email. */
  find(text: string, onFound: OnFound): void {
    this.findIn(text, onFound);
    if (!text.includes('%') || text.search(ESCAPE) === -1) return;
    /** For each character of the decoded text, its place in `text`. */
    const places: number[] = [];
    const decoded = text.replace(ESCAPE_OR_CHARACTER, (found, at: number) => {
      places.push(at);
      return found.length > 1 ? String.fromCharCode(parseInt(found.slice(1), 16)) : found;
    });
    this.findIn(decoded, ([start, end], reason) =>
      onFound([places[start] ?? 0, places[end] ?? text.length], reason),
    );
  }

  private findIn(text: string, onFound: OnFound): void {
    this.patterns.forEach((pattern, at) => {
      if (text.search(pattern) === -1) return;
      // The reason has the pattern's place in the list, as its source may spell out a secret.
      for (const { 0: found, index } of text.matchAll(pattern))
        if (found !== '') onFound([index, index + found.length], `pattern ${at + 1}`);
    });
  }

  mayMatch(text: string): boolean {
    return this.patterns.some((pattern) => text.search(pattern) !== -1);
  }

  /** The reason to mask a number, such as an account number, if there is one. */
  reasonForNumber(value: number): string | undefined {
    if (!Number.isInteger(value) || Math.abs(value) < LEAST_NUMBER) return undefined;
    let first: string | undefined;
    this.find(String(value), (_range, reason) => (first ??= reason));
    return first;
  }
}
