import { Buffer } from 'node:buffer';
import fs from 'node:fs';

// Looking these up for each line is slow enough to measure.
const { writeSync } = fs;
const { byteLength } = Buffer;
const NEWLINE = 10;
const SCRATCH_BYTES = 256 * 1024;
const sleeper = new Int32Array(new SharedArrayBuffer(4));
/** Encoding here costs one pass, and tells the length that a complete write must have. */
const scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);

/** One attempt. A full pipe holds the caller for a moment and writes nothing. */
function attempt(descriptor: number, bytes: Buffer, start: number, end: number): number {
  try {
    return writeSync(descriptor, bytes, start, end - start);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EAGAIN' && code !== 'EBUSY' && code !== 'EINTR') throw error;
    Atomics.wait(sleeper, 0, 0, 1);
    return 0;
  }
}

/** Writes bytes that are no line of ours. A failure will show at their owner's next write, or ours. */
export function writeBytes(descriptor: number, bytes: Buffer): void {
  try {
    for (let written = 0; written < bytes.length;)
      written += attempt(descriptor, bytes, written, bytes.length);
  } catch {
    // There is no line to count as lost.
  }
}

/** What a write that failed left behind. */
export interface Failure {
  readonly error: unknown;
  readonly lostLines: number;
  /** Whether the file now ends in the middle of a line. */
  readonly isTorn: boolean;
}

/** Where a write from `start` ends: after the last line that fits in `most` bytes, or the first. */
function endOfWrite(bytes: Buffer, start: number, end: number, most: number): number {
  if (end - start <= most) return end;
  const last = bytes.lastIndexOf(NEWLINE, start + most - 1);
  return (last >= start ? last : bytes.indexOf(NEWLINE, start)) + 1;
}

/**
 * Gives `text` and a line break to the operating system, through EAGAIN and partial writes. Lines
 * that fit in `most` bytes are not split between two writes. `written` bytes are there already.
 */
export function writeFully(
  descriptor: number,
  text: string,
  most: number,
  written = 0,
): Failure | undefined {
  const fits = text.length * 3 < SCRATCH_BYTES;
  const bytes = fits ? scratch : Buffer.allocUnsafe(byteLength(text) + 1);
  const end = bytes.write(text) + 1;
  bytes[end - 1] = NEWLINE;
  try {
    while (written < end)
      written += attempt(descriptor, bytes, written, endOfWrite(bytes, written, end, most));
    return undefined;
  } catch (error) {
    const lostLines = bytes.subarray(written, end).filter((byte) => byte === NEWLINE).length;
    return { error, lostLines, isTorn: written > 0 && bytes[written - 1] !== NEWLINE };
  }
}

/** The same for a single line. Node encodes that quicker than we do, and one write is nearly always enough. */
export function writeLine(descriptor: number, text: string, most: number): Failure | undefined {
  // A pretty line may have several rows.
  if (text.length * 3 >= most && text.includes('\n')) return writeFully(descriptor, text, most);
  const row = text + '\n';
  let written = 0;
  try {
    written = writeSync(descriptor, row);
  } catch {
    // Nothing was written. The next attempt waits for a full pipe, or gives the reason.
  }
  if (written === byteLength(row)) return undefined;
  return writeFully(descriptor, text, most, written);
}
