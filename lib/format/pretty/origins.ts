import type { Data, DataRecord } from '../../values/data';

/** Fields that say where a line is from. They come last, and dimmed. */
export const ORIGIN = new Set(['service', 'version', 'env', 'pid', 'hostname', 'instance_id', 'v']);

/**
 * Remembers where the lines on one screen are from. A field that has been the same on all of them
 * is shown on the first alone. Once it has differed, as in the logs of two services, it is on each.
 */
export class Origins {
  private constant: Map<string, Data | undefined> | undefined = undefined;

  /** Notes the next line, and gives the names of its fields that need not be shown again. */
  repeatedIn(record: DataRecord): string[] {
    if (!this.constant) {
      this.constant = new Map([...ORIGIN].map((name) => [name, record[name]]));
      return [];
    }
    for (const [name, value] of this.constant)
      if (record[name] !== value) this.constant.delete(name);
    return [...this.constant.keys()];
  }
}
