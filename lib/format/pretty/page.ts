import { onFirstUse } from '../../values/first-use';
import { DIM } from './colour';

/** Text without control characters, and its colour. */
export type Piece = readonly [text: string, colour?: string];

const NOT_ASCII = /[^ -~]/;
/** U+FE0F is left out: it makes the character before it wide. */
const NO_WIDTH = String.raw`(?![\ufe0f\xad])[\p{Mn}\p{Me}\p{Cf}]`;
const WIDE = String.raw`[\p{Emoji_Presentation}\u1100-\u115f\u2329\u232a\u2e80-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1faff}\u{20000}-\u{3ffff}]`;
/** As literals, these would add a millisecond to the import. */
const widths = onFirstUse(() => ({ none: new RegExp(NO_WIDTH, 'u'), wide: new RegExp(WIDE, 'u') }));
const BREAKS_AFTER = ' ,/&';
const JOINTS = '.=()|;';

function cellsOf(character: string): number {
  if (character < '\u0300') return 1;
  const { none, wide } = widths();
  return none.test(character) ? 0 : wide.test(character) ? 2 : 1;
}

/** The columns that text takes. For joined emoji it errs on the wide side, so rows still fit. */
export function widthOf(text: string): number {
  if (!NOT_ASCII.test(text)) return text.length;
  let width = 0;
  for (const character of text) width += cellsOf(character);
  return width;
}

/** The length of the longest start of `text` that fits. */
function fitting(text: string, columns: number): number {
  let length = 0;
  for (const character of text) {
    if ((columns -= cellsOf(character)) < 0) break;
    length += character.length;
  }
  return length;
}

/** Whether a row may break before `text[at]`. A quoted value has its line breaks as `\n`. */
function isBreak(text: string, at: number): boolean {
  const before = text[at - 1] as string;
  const isEscapedSpace = text[at - 2] === '\\' && (before === 'n' || before === 't');
  return text[at] === ' ' || BREAKS_AFTER.includes(before) || isEscapedSpace;
}

/** The last place up to `end` where a row may break without cutting a word, or 0. */
function breakBefore(text: string, end: number): number {
  let at = end;
  while (at > 0 && !isBreak(text, at)) at--;
  return at;
}

/** Where to cut what has no break up to `end`: after its last joint, as in `orders.id`, if it has one. */
function cutBefore(text: string, end: number): number {
  let at = end;
  while (at > 0 && !JOINTS.includes(text[at - 1] as string)) at--;
  return at || end;
}

/** Rows of text, none wider than `width`. A row that is full goes on after a margin. */
export class Page {
  text = '';
  private column = 0;
  private margin = '';
  private isFresh = true;
  /** The lead of a row that starts only if something is put on it. */
  private waiting: string | undefined = undefined;

  constructor(
    readonly width: number,
    private readonly hasColour: boolean,
  ) {}

  /** The columns that a row has after a margin of that length. */
  roomAfter(margin: number): number {
    // However deep the indent, a third of each row is left for its text.
    return Math.max(this.width - margin, Math.ceil(this.width / 3));
  }

  /** What is added next starts a row, after `lead`. If that row has to go on, it does so after `margin`. */
  row(lead = '', margin = lead): this {
    this.waiting = this.bounded(lead);
    this.margin = this.bounded(margin);
    this.isFresh = true;
    return this;
  }

  emptyRow(): this {
    this.text += '\n';
    return this.row();
  }

  /** Adds pieces that stay together, on the next row if need be. If no row holds them, their first word does. */
  word(pieces: readonly Piece[], gap = 1): this {
    if (this.width !== Infinity) {
      const whole = pieces.map(([text]) => text).join('');
      const left = this.width - this.column - gap;
      if (!this.isFresh && widthOf(whole) > left) {
        const isWorthARow = widthOf(whole) <= this.roomAfter(this.margin.length);
        const wouldBeCut = breakBefore(whole, fitting(whole, left)) === 0;
        if (isWorthARow || wouldBeCut) this.start(this.margin);
      }
    }
    return this.words(pieces, gap);
  }

  /** Adds pieces that may break wherever the row ends, between words if they can. */
  words(pieces: readonly Piece[], gap = 1): this {
    let space = gap;
    for (const [text, colour] of pieces) {
      if (text === '') continue;
      this.flow(text, colour, space);
      space = 0;
    }
    return this;
  }

  private flow(text: string, colour: string | undefined, gap: number): void {
    if (this.waiting !== undefined) this.start(this.waiting);
    let space = this.isFresh ? 0 : gap;
    let rest = text;
    while (this.width !== Infinity) {
      const most = fitting(rest, this.width - this.column - space);
      if (most === rest.length) break;
      const mayCut = this.isFresh || space === 0 || this.isCutAnyway(rest);
      const end = breakBefore(rest, most) || (mayCut ? cutBefore(rest, most) : 0);
      if (end > 0) this.put(rest.slice(0, end).trimEnd(), colour, space);
      // The terminal is narrower than one character.
      else if (this.isFresh) break;
      rest = rest.slice(end).trimStart();
      if (rest === '') return;
      this.start(this.margin);
      space = 0;
    }
    this.put(rest, colour, space);
  }

  /** Whether the first word of `text` is longer than a whole row. */
  private isCutAnyway(text: string): boolean {
    const most = fitting(text, this.roomAfter(this.margin.length));
    return most < text.length && breakBefore(text, most) === 0;
  }

  private put(text: string, colour: string | undefined, space: number): void {
    if (space > 0) this.text += space === 1 ? ' ' : ' '.repeat(space);
    this.text += colour && this.hasColour ? `\x1b[${colour}m${text}\x1b[0m` : text;
    if (this.width !== Infinity) this.column += space + widthOf(text);
    this.isFresh = false;
  }

  private start(lead: string): void {
    if (this.text !== '') this.text += '\n';
    this.column = 0;
    this.waiting = undefined;
    if (lead !== '') this.put(lead, lead.trim() === '' ? undefined : DIM, 0);
    this.isFresh = true;
  }

  private bounded(margin: string): string {
    if (this.width === Infinity) return margin;
    return margin.slice(0, this.width - this.roomAfter(margin.length));
  }
}
