import type { Data, DataRecord } from '../values/data';
import { FIRST_FRAME, needsEscape, toJson } from '../values/text';
import { LongTextCache } from '../values/text-cache';

/**
 * An object or a list that a converter has written straight to JSON, in its data's place. Building
 * the data only to encode it would take a second pass.
 */
class Encoded {
  constructor(readonly json: string) {}

  /** Gives the data. It also lets `JSON.stringify` write data that has such a part. */
  toJSON(): Data {
    return JSON.parse(this.json) as Data;
  }
}

export const encoded = (json: string): Data => new Encoded(json) as unknown as Data;

/** The record whose members are `,"a":1,"b":2`, or `{"a":1,"b":2`. */
export const recordFrom = (members: string): DataRecord =>
  JSON.parse(`{${members.slice(1)}}`) as DataRecord;

export const decoded = (data: Data): Data => (data instanceof Encoded ? data.toJSON() : data);

const SHORTEST_STACK = 128;
/** Each stack's frames as JSON, less the opening quote. */
const framesJson = new LongTextCache<string>(128 * 1024);

function jsonOfText(text: string): string {
  const at = text.length < SHORTEST_STACK ? -1 : text.indexOf(FIRST_FRAME);
  if (at === -1) return toJson(text);
  const frames = text.slice(at);
  let json = framesJson.get(frames);
  if (json === undefined) framesJson.set(frames, (json = toJson(frames).slice(1)));
  const header = text.slice(0, at);
  return (needsEscape(header) ? toJson(header).slice(0, -1) : '"' + header) + json;
}

/** The same as `toJson`, and quicker for encoded parts and for stacks that come again. */
export function jsonOf(data: Data): string {
  if (typeof data === 'string') return jsonOfText(data);
  return data instanceof Encoded ? data.json : toJson(data);
}
