import { AsyncResource } from 'node:async_hooks';
import type { Line } from '../format/line';
import { Audience } from '../record';
import { sizeOf } from '../transport/record';
import type { Core } from './core';

const MOST_LINES = 100;
const MOST_BYTES = 256 * 1024;

interface Held {
  readonly core: Core;
  readonly line: Line;
  readonly bytes: number;
  /** OpenTelemetry reads its own context when the line is written, so the call's is kept. */
  readonly origin: AsyncResource;
}

/** The last lines below the level in one unit, kept in case it fails. */
export class HeldLines {
  isOpen = true;
  /** How many lines were missing from the front of those that were released. */
  missing = 0;
  private lines: Held[] = [];
  private bytes = 0;
  private forgotten = 0;

  hold(core: Core, original: Line): void {
    const line = original.compact();
    // Transports with a level of their own have had their chance at it.
    line.audience = Audience.Followers;
    const bytes = sizeOf(line);
    this.lines.push({ core, line, bytes, origin: new AsyncResource('winston-scope') });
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
    for (const { core, line, origin } of lines) origin.runInAsyncScope(() => core.write(line));
  }

  close(): void {
    this.isOpen = false;
    this.lines = [];
  }
}
