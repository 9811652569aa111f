import type { Data } from '../../values/data';

export function tryParse(json: string): Data | undefined {
  try {
    return JSON.parse(json) as Data;
  } catch {
    return undefined;
  }
}
