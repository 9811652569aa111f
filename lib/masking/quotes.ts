import { FIRST_FRAME } from '../values/text';
import type { Range } from './mask';

// Finds where a quoted or bracketed value ends, in JSON, SQL and the like.

/** A quote with its backslashes: `"`, or `\"` in JSON within JSON. */
const OPENING = /(\\{0,7})(["'`])/y;

export const WHITE = /\s*/y;

/** Where a sticky pattern's match at `start` ends, or `start` if there is none. */
export function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Where an error's message ends within its stack. In other text, that is the end. */
export function endOfMessage(text: string, start: number): number {
  const stack = text.indexOf(FIRST_FRAME, start);
  return stack === -1 ? text.length : stack;
}

/**
 * The inside of the quoted value at `start`. In JSON within JSON its quotes have backslashes, and
 * those of quotes inside it have more. One that is not closed runs to the end, or to a stack.
 */
export function quoted(text: string, start: number): Range | undefined {
  const [opening, slashes = '', quote] = matchAt(OPENING, text, start) ?? [];
  if (!opening) return undefined;
  let run = 0;
  for (let at = start + opening.length; at < text.length; at++) {
    const isClosing = text[at] === quote && run % (2 * opening.length) === slashes.length;
    // SQL doubles a quote to escape it.
    if (isClosing && quote === "'" && text[at + 1] === quote) at++;
    else if (isClosing) return [start + opening.length, at - slashes.length];
    run = text[at] === '\\' ? run + 1 : 0;
  }
  return [start + opening.length, endOfMessage(text, start)];
}

/** The position after the closing quote of what `quoted` found. */
export function afterQuote(text: string, [, end]: Range): number {
  return endOf(OPENING, text, end);
}

/** The position after the bracket that closes the `{` or `[` at `start`. */
export function endOfBrackets(text: string, start: number): number {
  let open = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string;
    const inside = '"\\'.includes(character) ? quoted(text, at) : undefined;
    if (inside) {
      at = afterQuote(text, inside) - 1;
      // After a quote that is not closed, no bracket counts.
      if (at < inside[1]) break;
    } else if ('{['.includes(character)) open++;
    else if ('}]'.includes(character) && --open === 0) return at + 1;
  }
  return text.length;
}
