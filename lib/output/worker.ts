import type { Writable } from 'node:stream';
import { patch } from '../patch';
import { processWide } from '../process-wide';

// A worker thread's stdout posts one write to the parent thread, and keeps later ones until the
// parent asks for more. A busy worker never hears that, and when it is stopped they are lost. So we
// ask in the parent's place, as Node itself does when a worker exits.

const ASK_FOR_MORE = 'kStdioWantsMoreDataCallback';

const links = processWide('links to the parent thread', () => new WeakMap<Writable, ParentLink>());

/** A worker's stdout or stderr, as far as it lets a write go to the parent thread at once. */
export class ParentLink {
  /** What was posted since the parent last asked for more. The parent may hold all of it. */
  private unansweredBytes = 0;
  /** Missing where Node has changed its internals, and then lines wait in the stream. */
  private readonly askForMore: (() => void) | undefined;

  private constructor(private readonly stream: Writable) {
    const methods = Object.getPrototypeOf(stream) as Record<symbol, () => void>;
    const name = Object.getOwnPropertySymbols(methods).find(
      ({ description }) => description === ASK_FOR_MORE,
    );
    this.askForMore = name && methods[name]?.bind(stream);
    if (!name) return;
    patch(stream, name, (method, self, args) => {
      this.unansweredBytes = 0;
      return method.apply(self, args);
    });
  }

  static of(stream: Writable): ParentLink {
    if (!links.has(stream)) links.set(stream, new ParentLink(stream));
    return links.get(stream) as ParentLink;
  }

  /** Empties the stream for a write of `bytes`, unless the parent is over `mostBytes` behind. */
  makeWay(bytes: number, mostBytes: number): void {
    if (this.unansweredBytes > mostBytes) return;
    this.unansweredBytes += bytes;
    // The first call ends the write under way and posts what waited. The second ends that write.
    if (this.stream.writableLength > 0) this.askForMore?.();
    if (this.stream.writableLength > 0) this.askForMore?.();
  }
}
