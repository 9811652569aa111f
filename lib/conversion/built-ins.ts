import { types } from 'node:util';
import { classNameOf, tagOf } from '../values/kinds';

const PREVIEW_ITEMS = 16;
const HUGE_BIGINT = 10n ** 1000n;

/** The text for a primitive or function that JSON cannot hold. */
export function describeScalar(value: unknown): string {
  if (typeof value === 'function') return `[Function: ${value.name || 'anonymous'}]`;
  // Printing a BigInt takes more than linear time.
  if (typeof value === 'bigint' && (value > HUGE_BIGINT || value < -HUGE_BIGINT)) {
    return '[BigInt: over 1000 digits]';
  }
  return String(value);
}

function describeBinary(value: ArrayBufferView | ArrayBufferLike): object {
  const type = classNameOf(value);
  if (types.isTypedArray(value) && !types.isUint8Array(value)) {
    return { type, length: value.length, preview: [...value.subarray(0, PREVIEW_ITEMS)] };
  }
  const bytes = ArrayBuffer.isView(value)
    ? Buffer.from(value.buffer, value.byteOffset, value.byteLength)
    : Buffer.from(value);
  return { type, length: bytes.length, preview: bytes.toString('hex', 0, PREVIEW_ITEMS) };
}

/** Pairs in which a name may repeat. Reading one past the limit lets the cut be marked. */
function groupPairs(pairs: Iterable<[string, unknown]>, most: number): object {
  const grouped = new Map<string, unknown[]>();
  let count = 0;
  for (const [name, value] of pairs) {
    if (!grouped.get(name)?.push(value)) grouped.set(name, [value]);
    if (++count > most) break;
  }
  return Object.fromEntries(
    [...grouped].map(([name, all]) => [name, all.length > 1 ? all : all[0]]),
  );
}

/** The 64-bit integer of protobuf, gRPC and MongoDB, which is kept as two halves. */
function digitsOfLong(value: object): string | undefined {
  const { low, high, unsigned } = value as Record<string, unknown>;
  if (!Number.isInteger(low) || !Number.isInteger(high) || typeof unsigned !== 'boolean')
    return undefined;
  const bits = (BigInt(high as number) << 32n) | BigInt((low as number) >>> 0);
  return String(unsigned ? BigInt.asUintN(64, bits) : bits);
}

/** What to log for one of JavaScript's or the web's own classes, or `undefined` for any other. */
export function reduceBuiltIn(value: object, mostEntries: number): unknown {
  if (types.isDate(value)) {
    return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  }
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) return describeBinary(value);
  if (types.isRegExp(value)) return String(value);
  if (types.isBoxedPrimitive(value)) return value.valueOf();
  const tag = tagOf(value);
  switch (tag) {
    case 'URL':
      return (value as URL).href;
    case 'Headers':
    case 'URLSearchParams':
    case 'FormData':
      return groupPairs(value as Iterable<[string, unknown]>, mostEntries);
    case 'Blob':
    case 'File':
      return { type: tag, length: (value as Blob).size };
    case 'Promise':
    case 'WeakMap':
    case 'WeakSet':
    case 'WeakRef':
    case 'Generator':
    case 'AsyncGenerator':
    case 'ReadableStream':
    case 'WritableStream':
    case 'KeyObject':
    case 'CryptoKey':
      return `[${tag}]`;
    default:
      return 'unsigned' in value ? digitsOfLong(value) : undefined;
  }
}
