import { headerEntries, type HeaderSource } from '../values/headers';
import { isObject } from '../values/kinds';

/** One of a message's attributes on AWS. */
interface Attribute {
  /** From the SDK's `ReceiveMessage`. */
  readonly StringValue?: unknown;
  readonly BinaryValue?: unknown;
  /** In Lambda's SQS event. */
  readonly stringValue?: unknown;
  readonly binaryValue?: unknown;
  /** In an SNS notification. */
  readonly Type?: unknown;
  readonly Value?: unknown;
}

const bytesOf = (value: unknown): unknown =>
  typeof value === 'string' ? Buffer.from(value, 'base64') : value;

/** A header's text or bytes, out of whatever its queue has put them in. */
function unwrap(value: unknown): unknown {
  // Lambda's Kafka event has each value as a list of bytes.
  if (Array.isArray(value)) return typeof value[0] === 'number' ? Buffer.from(value) : value;
  if (!isObject(value)) return value;
  const { StringValue, BinaryValue, stringValue, binaryValue, Type, Value } = value as Attribute;
  if (Value !== undefined) return Type === 'Binary' ? bytesOf(Value) : Value;
  return StringValue ?? stringValue ?? bytesOf(BinaryValue ?? binaryValue) ?? value;
}

/** The names and values in a carrier or a message's headers. It throws if `carrier` is neither. */
export function* messageHeaders(carrier: unknown): Iterable<readonly [string, unknown]> {
  for (const item of headerEntries(carrier as HeaderSource) as Iterable<unknown>) {
    if (!isObject(item)) continue;
    // Kafka's headers are a list of objects with one key each: `[{ traceparent: … }]`.
    const pairs = Array.isArray(item) ? [item as [string, unknown]] : Object.entries(item);
    for (const [name, value] of pairs) yield [name, unwrap(value)];
  }
}
