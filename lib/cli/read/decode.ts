import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { createGunzip } from 'node:zlib';

type Bytes = AsyncIterable<Buffer>;

/** The first bytes of a stream, and the whole stream again. */
async function peek(bytes: Bytes): Promise<[start: Buffer, all: Bytes]> {
  const iterator = bytes[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < 2) {
    const next = await iterator.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* all(): Bytes {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [start, all()];
}

/** From the byte-order mark, or from the zero bytes of ASCII in UTF-16 that has none. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Unpacks gzip. What came before a cut or damaged part is given before the error. */
async function* gunzip(bytes: Bytes): Bytes {
  const source = Readable.from(bytes, { objectMode: false });
  const unpacked = source.pipe(createGunzip());
  let failure: Error | undefined;
  const waiting: Buffer[] = [];
  source.on('error', (error) => unpacked.destroy(error));
  // A stream's iterator throws at once, and leaves the stream's buffer unread.
  unpacked.on('error', () => {
    if (unpacked.readableLength > 0) waiting.push(unpacked.read(unpacked.readableLength) as Buffer);
  });
  try {
    yield* unpacked as Bytes;
  } catch (error) {
    failure = error as Error;
  }
  yield* waiting;
  if (failure) throw failure;
}

/** How many bytes at the end begin a character that is not finished. */
function unfinished(bytes: Buffer): number {
  for (let count = 1; count <= 3 && count <= bytes.length; count++) {
    const byte = bytes[bytes.length - count] as number;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) > count ? count : 0;
  }
  return 0;
}

const STAND_IN = 0xdc00;
const CHARACTER =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** UTF-8 as text. A byte that is in no character is kept, as a lone surrogate, for {@link mended}. */
function withStandIns(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(CHARACTER, (found) => {
    const some = Buffer.from(found, 'latin1');
    return isUtf8(some)
      ? some.toString()
      : String.fromCharCode(...some.toJSON().data.map((byte) => STAND_IN + byte));
  });
}

/**
 * A row with its stray bytes decoded. A container runtime splits rows anywhere, so the bytes of one
 * character may have met again only when the pieces were joined.
 */
export function mended(row: string, onInvalid: () => void): string {
  if (row.isWellFormed()) return row;
  const joined = row.replace(/[\udc80-\udcff]+/gu, (standIns) => {
    const bytes = Buffer.from(standIns, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : standIns;
  });
  if (!joined.isWellFormed()) onInvalid();
  return joined.toWellFormed();
}

async function* fromUtf8(bytes: Bytes): AsyncIterable<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    const all = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = all.length - unfinished(all);
    rest = all.subarray(end);
    yield withStandIns(all.subarray(0, end));
  }
  yield withStandIns(rest);
}

async function* fromUtf16(bytes: Bytes, encoding: string): AsyncIterable<string> {
  // Unlike a `TextDecoder`, this keeps a lone surrogate, so that the user is told of it.
  const decoder = new StringDecoder('utf16le');
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    const all = Buffer.concat([rest, chunk]);
    const pairs = all.subarray(0, all.length - (all.length % 2));
    rest = all.subarray(pairs.length);
    yield decoder.write(encoding === 'utf-16be' ? pairs.swap16() : pairs);
  }
  yield decoder.end();
}

/** A saved log as text, whether it is gzip, UTF-16 or UTF-8. Its rows are yet to be {@link mended}. */
export async function* decode(bytes: Bytes): AsyncIterable<string> {
  let [start, all] = await peek(bytes);
  if (start[0] === 0x1f && start[1] === 0x8b) [start, all] = await peek(gunzip(all));
  const encoding = encodingOf(start);
  let isFirst = true;
  for await (const text of encoding === 'utf-8' ? fromUtf8(all) : fromUtf16(all, encoding)) {
    yield isFirst && text.startsWith('\ufeff') ? text.slice(1) : text;
    isFirst &&= text === '';
  }
}
