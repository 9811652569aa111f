export const LONGEST_ROW = 16 * 1024 * 1024;

/** Cuts text into rows, holding no more than one row of bounded size. */
export class RowSplitter {
  private partial = '';
  private partialBytes = 0;
  private number = 0;
  private wasCarriageReturn = false;

  constructor(private readonly onTooLong: (rowNumber: number) => void) {}

  push(text: string): string[] {
    if (text === '') return [];
    const fresh = this.wasCarriageReturn && text.startsWith('\n') ? text.slice(1) : text;
    this.wasCarriageReturn = text.endsWith('\r');
    const pieces = fresh.includes('\r') ? fresh.split(/\r\n?|\n/) : fresh.split('\n');
    const last = pieces.pop() as string;
    if (pieces.length > 0) {
      this.extend(pieces[0] as string);
      pieces[0] = this.end();
      this.number += pieces.length - 1;
    }
    this.extend(last);
    return pieces;
  }

  /** The row in hand, which has no line break after it. */
  end(): string {
    const { partial, partialBytes } = this;
    this.partial = '';
    this.partialBytes = 0;
    this.number++;
    if (partialBytes > LONGEST_ROW) this.onTooLong(this.number);
    return partial;
  }

  private extend(piece: string): void {
    this.partialBytes += Buffer.byteLength(piece);
    this.partial = this.partialBytes > LONGEST_ROW ? '' : this.partial + piece;
  }
}
