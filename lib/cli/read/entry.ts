import { isRecord, type DataRecord } from '../../values/data';
import { withoutColours } from '../../values/text';
import { inOwnNames } from './dialects';
import { parseExactly, tryParse } from './json';
import { parseLogfmt } from './logfmt';

/** A line, found in a row of a saved log. */
export interface Entry {
  /** The line under our own field names. */
  readonly record: DataRecord;
  /** The line as it was written. For logfmt, that is its fields as JSON. */
  readonly json: string;
  /** Whether `json` has other names or values than `record`. */
  readonly isTranslated: boolean;
  /** The container or pod that its prefix names. */
  readonly source: string | undefined;
  /** Half of an earlier line that this one was glued to, as after a crash. */
  readonly remnant: string | undefined;
}

const OBJECT_START = /\{\s*"/g;
const MOST_STARTS = 8;
const SOURCE = /^(?:([\w.-]+) +\| |\[pod\/([^\]\s]+)\] )/;

/** Without colours, and without the codes that erase the rest of a row, which `grep` adds to them. */
export function uncoloured(row: string): string {
  return row.includes('\x1b') ? withoutColours(row).replace(/\x1b\[\d*K/g, '') : row;
}

function entryOf(row: string, data: DataRecord, json: string, remnant?: string): Entry | undefined {
  const [prefix = '', container, pod] = row.startsWith('{') ? [] : (SOURCE.exec(row) ?? []);
  const record = inOwnNames(data, row.slice(prefix.length).trimStart() === json);
  return (
    record && { record, json, isTranslated: record !== data, source: container ?? pod, remnant }
  );
}

function jsonIn(row: string): Entry | undefined {
  OBJECT_START.lastIndex = 0;
  for (let tries = 0; tries < MOST_STARTS; tries++) {
    const start = OBJECT_START.exec(row)?.index;
    if (start === undefined) break;
    const json = row.slice(start);
    const data = parseExactly(json);
    if (isRecord(data))
      return entryOf(row, data, json, tries > 0 ? row.slice(0, start) : undefined);
  }
  return undefined;
}

function logfmtIn(row: string): Entry | undefined {
  try {
    const json = JSON.stringify(parseLogfmt(row)) as string | undefined;
    // Parts of a row keep all the text alive that was read with it, so they are copied.
    return json === undefined ? undefined : entryOf(row, tryParse(json) as DataRecord, json);
  } catch {
    // A value is too deep to be written, or has too many escapes for the pattern.
    return undefined;
  }
}

/** Finds the line in a row, after any prefix. A row without one is plain text. */
export function entryIn(coloured: string): Entry | undefined {
  const row = uncoloured(coloured).trimEnd();
  return (row.endsWith('}') ? jsonIn(row) : undefined) ?? logfmtIn(row);
}
