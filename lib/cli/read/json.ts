import type { Data } from '../../values/data';

export function tryParse(json: string): Data | undefined {
  try {
    return JSON.parse(json) as Data;
  } catch {
    return undefined;
  }
}

/** JSON can be read at a greater depth than it can be written. */
export function tryStringify(data: unknown): string | undefined {
  try {
    return JSON.stringify(data);
  } catch {
    return undefined;
  }
}

const LONG_NUMBER = /[:,[] ?-?\d{16}/;
const TOKEN = /\\.|"|(?<=[:,[] ?)-?\d{16,}(?=\s*[,}\]])/g;

/** Like `tryParse`, but an integer that a number cannot hold becomes text, and keeps its digits. */
export function parseExactly(json: string): Data | undefined {
  if (!LONG_NUMBER.test(json)) return tryParse(json);
  let isInString = false;
  const quoted = json.replace(TOKEN, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token.length < 16 || Number.isSafeInteger(Number(token))
      ? token
      : `"${token}"`;
  });
  return tryParse(quoted);
}
