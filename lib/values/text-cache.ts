import { detached } from './text';

const MOST_OF_ONE_LENGTH = 8;

/**
 * Remembers something about long texts, within a bound. It finds a text by its length, because a
 * `Map` would read the whole of each text to hash it, and comparing texts is many times quicker.
 */
export class LongTextCache<T> {
  private readonly byLength = new Map<number, [text: string, value: T][]>();
  private characters = 0;

  constructor(private readonly mostCharacters: number) {}

  get(text: string): T | undefined {
    return this.byLength.get(text.length)?.find((entry) => entry[0] === text)?.[1];
  }

  /** A text that would take more than an eighth of the cache is not kept. */
  set(text: string, value: T): void {
    const { length } = text;
    if (length > this.mostCharacters / 8) return;
    if (this.characters + length > this.mostCharacters) {
      this.byLength.clear();
      this.characters = 0;
    }
    const entries = this.byLength.get(length) ?? [];
    if (entries.unshift([detached(text), value]) > MOST_OF_ONE_LENGTH) entries.pop();
    else this.characters += length;
    this.byLength.set(length, entries);
  }
}
