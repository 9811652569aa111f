import { FIRST_FRAME } from '../values/text';
import { LongTextCache } from '../values/text-cache';
import { CARD_DIGITS } from './cards';
import type { OnFound } from './mask';
import { endOf } from './quotes';
import {
  findByPunctuation,
  findSecrets,
  MAY_HOLD_SECRET,
  MAY_HOLD_SQL,
  type TextOptions,
} from './text';

// In an outage the same few stacks come again and again, each time under another message. Most of
// an error's cost is the search of their frames, so frames that a search found clean are remembered.
// Frames are never passed for how they look, as a file's path can hold a token.

const CACHED_CHARACTERS = 128 * 1024;

/** A quote, `=` or `</`, which could complete a secret that the message begins. */
const MAY_JOIN_MESSAGE = /["'`=]|<\//;
/** `[`, `{`, `params` or `Secret`, which a rule could pair with something in the frames. */
const MAY_JOIN_FRAMES = /[[{│]|params: |[dD]ata|Secret/;

/** `TypeError: ` */
const ERROR_NAME = /[A-Za-z]{0,14}Error: /y;

/** Whoever remembers the short texts that held no secret under any name. */
export interface CleanTexts {
  isKnownClean(text: string): boolean;
}

/** One logger's search for secrets in text, with its memory of clean frames. */
export class StackSearch {
  private readonly cleanFrames = new LongTextCache<true>(CACHED_CHARACTERS);

  /** Finds what `findSecrets` finds. */
  find(text: string, options: TextOptions, onFound: OnFound, known: CleanTexts): void {
    const at = options.isCut ? -1 : text.indexOf(FIRST_FRAME);
    // A label at the message's end may take the first word of the frames as its value.
    const isClean =
      at !== -1 &&
      isCleanHeader(text.slice(0, at + FIRST_FRAME.length), options, known) &&
      this.areClean(text.slice(at), options);
    if (!isClean) findSecrets(text, options, onFound);
  }

  private areClean(frames: string, options: TextOptions): boolean {
    if (this.cleanFrames.get(frames)) return true;
    // What is remembered has to hold under every name, so the search is the strictest one.
    if (MAY_JOIN_MESSAGE.test(frames) || CARD_DIGITS.test(frames)) return false;
    if (holdsSecret(frames, { names: options.names, shapes: true })) return false;
    this.cleanFrames.set(frames, true);
    return true;
  }
}

function holdsSecret(text: string, options: TextOptions, find = findSecrets): boolean {
  let isFound = false;
  find(text, options, () => (isFound = true));
  return isFound;
}

/** `header` is `TypeError: the message`, and the first word of the frames. */
function isCleanHeader(header: string, options: TextOptions, known: CleanTexts): boolean {
  if (MAY_JOIN_FRAMES.test(header) || MAY_HOLD_SQL.test(header)) return false;
  // The error's own `message` was searched a moment ago.
  const start = endOf(ERROR_NAME, header, 0);
  const isKnown = start > 0 && known.isKnownClean(header.slice(start, -FIRST_FRAME.length));
  if (!isKnown && MAY_HOLD_SECRET.test(header)) return false;
  // `TypeError:` is a label like any other, and nearly always a harmless one.
  const isHarmlessName = start > 0 && !options.names.ruleFor(header.slice(0, start - 2));
  return !holdsSecret(
    isHarmlessName ? header.slice(start - 1) : header,
    options,
    findByPunctuation,
  );
}
