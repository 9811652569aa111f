import { isRecord, type DataRecord } from '../../values/data';
import { inOwnNames } from './dialects';
import { tryParse } from './json';
import { parseLogfmt } from './logfmt';

/** A line, found in a row of a saved log. */
export interface Entry {
  /** The line under our own field names. */
  readonly record: DataRecord;
  /** The line as it was written. For logfmt, that is its fields as JSON. */
  readonly json: string;
  /** Whether `json` has other names or values than `record`. */
  readonly isTranslated: boolean;
  /** Half of an earlier line that this one was glued to, as after a crash. */
  readonly remnant: string | undefined;
}

const OBJECT_START = /\{\s*"/g;
const MOST_STARTS = 8;
const COLOUR = /\x1b\[[\d;]*[mK]/g;

export function withoutColour(text: string): string {
  return text.includes('\x1b') ? text.replace(COLOUR, '') : text;
}

function entryOf(data: DataRecord, json: string, remnant?: string): Entry | undefined {
  const record = inOwnNames(data);
  return record && { record, json, isTranslated: record !== data, remnant };
}

function jsonIn(row: string): Entry | undefined {
  OBJECT_START.lastIndex = 0;
  for (let tries = 0; tries < MOST_STARTS; tries++) {
    const start = OBJECT_START.exec(row)?.index;
    if (start === undefined) break;
    const json = row.slice(start);
    const data = tryParse(json);
    if (isRecord(data)) return entryOf(data, json, tries > 0 ? row.slice(0, start) : undefined);
  }
  return undefined;
}

function logfmtIn(row: string): Entry | undefined {
  const data = parseLogfmt(row);
  try {
    return data && entryOf(data, JSON.stringify(data));
  } catch {
    // A value is nested more deeply than it can be written.
    return undefined;
  }
}

/** Finds the line in a row, after any prefix. A row without one is plain text. */
export function entryIn(coloured: string): Entry | undefined {
  const row = withoutColour(coloured).trimEnd();
  return (row.endsWith('}') ? jsonIn(row) : undefined) ?? logfmtIn(row);
}

/** When a line was written, in milliseconds, or `NaN`. */
export function timeOf({ timestamp }: DataRecord): number {
  return typeof timestamp === 'string' ? Date.parse(timestamp) : NaN;
}
