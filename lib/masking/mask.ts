import { COLOUR, withoutColours } from '../values/text';

// What replaces a secret, and how the secrets that were found in a text are replaced.

export const MASK = '[REDACTED]';

/** `reason` names a rule, such as `card number`. It never holds any part of a value. */
export function maskFor(reason: string, explains: boolean): string {
  return explains ? `[REDACTED: ${reason}]` : MASK;
}

/** The reason for a rule that has a name or a path: `name "password"`. */
export function reasonOf(kind: 'name' | 'key' | 'path', text: string): string {
  return `${kind} "${text
    .slice(0, 100)
    .replaceAll('[', '.')
    .replace(/[\]"\\\x00-\x1f]/g, '')}"`;
}

/** A part of a text, and the quote that goes around a mask there. */
export type Range = readonly [start: number, end: number, quote?: string];

/** Is told of each secret in a text. The ranges may overlap, and come in any order. */
export type OnFound = (range: Range, reason: string) => void;

/** `: card number` in `[REDACTED: card number]`, and `: name "pin"` with or without backslashes. */
const EXPLANATION =
  /(?<=\[REDACTED): (?:(?:name|key|path) \\*"[^\]"]{1,110}"|[A-Za-z ]{1,40}\d{0,4})(?=\])/;
const COLOUR_OR_EXPLANATION = new RegExp(`${COLOUR.source}|${EXPLANATION.source}`, 'g');

/** A text as the rules read it: without its colours, and with every mask in its short form. */
export function visibleText(text: string, explains: boolean): string {
  return explains ? text.replace(COLOUR_OR_EXPLANATION, '') : withoutColours(text);
}

/** Turns positions in the visible text into positions in `text`. Ask for them in rising order. */
function positionsIn(text: string, explains: boolean): (at: number, isEnd: boolean) => number {
  const hidden = text.matchAll(explains ? COLOUR_OR_EXPLANATION : COLOUR);
  let next = hidden.next().value;
  let shift = 0;
  return (at, isEnd) => {
    // What is hidden just before or just after a secret stays.
    for (; next && next.index - shift <= at - Number(isEnd); next = hidden.next().value)
      shift += next[0].length;
    return at + shift;
  };
}

function isInMask(text: string, [start, end]: Range): boolean {
  return text.slice(Math.max(end - MASK.length, 0), start + MASK.length).includes(MASK);
}

/**
 * Replaces each secret that `search` finds. Every rule reads the same text, so no rule hides a
 * secret from another. Secrets that overlap get one mask, which has the reason of the first.
 */
export function maskFound(
  text: string,
  explains: boolean,
  search: (visible: string, onFound: OnFound) => void,
): string {
  const visible = visibleText(text, explains);
  const found: { range: Range; reason: string }[] = [];
  search(visible, (range, reason) => {
    if (!isInMask(visible, range)) found.push({ range, reason });
  });
  if (found.length === 0) return text;

  found.sort((one, other) => one.range[0] - other.range[0] || other.range[1] - one.range[1]);
  const positionOf = visible === text ? (at: number) => at : positionsIn(text, explains);
  // The quotes of a reason must not end a string of JSON.
  const isJson = explains && /^\s*(\{|\[(?!RED))/.test(text);
  let masked = '';
  /** The end of the last secret, in the visible text. */
  let done = -1;
  for (const { range, reason } of found) {
    const [start, end, quote = ''] = range;
    if (start >= done) {
      const kept = text.slice(done < 0 ? 0 : positionOf(done, true), positionOf(start, false));
      masked +=
        kept + quote + maskFor(isJson ? reason.replaceAll('"', '\\"') : reason, explains) + quote;
    }
    done = Math.max(done, end);
  }
  return masked + text.slice(positionOf(done, true));
}
