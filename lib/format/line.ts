import { Audience, type Parcel, type Recipient } from '../record';
import { LEVELS, type Level } from '../levels';
import { put, type DataRecord } from '../values/data';
import type { Layer } from './layer';

/** One line, with every value read and converted. Nothing in it depends on a context any more. */
export class Line implements Parcel {
  level: Level;
  audience: number = Audience.Everyone;
  isAudit = false;
  echo = 0;
  recipient: Recipient | undefined = undefined;
  text: string;
  styled: string;
  /** Whether anything will read the fields from the winston record. Copying them is not free. */
  isRead = false;

  constructor(
    public severity: number,
    public json: string,
    /** The fields that the logger added. */
    readonly own: Layer,
    private readonly timestamp = '',
    private readonly message = '',
    private layers?: readonly Layer[],
  ) {
    this.level = LEVELS[severity] as Level;
    this.text = this.styled = json;
  }

  /** Puts the timestamp, level, message and every field on `record`. */
  spread(record: Record<string, unknown>): void {
    if (!this.layers) {
      for (const [name, value] of Object.entries(this.toRecord())) put(record, name, value);
      return;
    }
    record.timestamp = this.timestamp;
    record.level = this.level;
    record.message = this.message;
    for (const layer of this.layers) {
      for (let at = 0; at < layer.size; at++) put(record, layer.nameAt(at), layer.valueAt(at));
    }
  }

  /** Adds fields whose names the line does not have. */
  append(layer: Layer): void {
    this.json = `${this.json.slice(0, -1)}${layer.json}}`;
    this.layers &&= [...this.layers, layer];
  }

  /** The line as an object that shares nothing with it. */
  toRecord(): DataRecord {
    return JSON.parse(this.json) as DataRecord;
  }

  /** A copy for writing later, whose fields are read back from its text. */
  compact(): Line {
    return new Line(this.severity, this.json, this.own);
  }
}
