import { AsyncResource } from 'node:async_hooks';
import { sizeOf, type Line, type Recipient } from '../line';

const MOST_LINES = 100;
const MOST_BYTES = 256 * 1024;

interface Waiting {
  readonly recipient: Recipient;
  readonly line: Line;
  readonly depth: number;
  readonly bytes: number;
  /** OpenTelemetry's transport may read its own context when it gets the line. */
  readonly origin: AsyncResource;
}

/** The last lines below the level in one unit, kept in case it fails. */
export class DebugBuffer {
  isOpen = true;
  /** How many lines were missing from the front of those that were released. */
  missing = 0;
  private lines: Waiting[] = [];
  private bytes = 0;
  private forgotten = 0;

  add(recipient: Recipient, line: Line, depth: number): void {
    const bytes = sizeOf(line);
    const origin = new AsyncResource('winston-scope');
    this.lines.push({ recipient, line, depth, bytes, origin });
    this.bytes += bytes;
    while (this.lines.length > MOST_LINES || (this.bytes > MOST_BYTES && this.lines.length > 1)) {
      this.bytes -= this.lines.shift()?.bytes ?? 0;
      this.forgotten++;
    }
  }

  /** Writes the lines, oldest first. */
  release(): void {
    const { lines } = this;
    this.lines = [];
    this.bytes = 0;
    this.missing += this.forgotten;
    this.forgotten = 0;
    for (const { recipient, line, depth, origin } of lines)
      origin.runInAsyncScope(() => recipient.accept(line, depth));
  }

  close(): void {
    this.isOpen = false;
    this.lines = [];
  }
}
