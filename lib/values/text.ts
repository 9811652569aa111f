import { Buffer } from 'node:buffer';
import { TextEncoder } from 'node:util';

// C0 and C1 controls, the Unicode line separators, and the marks that reorder a terminal's text.
export const CONTROLS = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
const CONTROLS_THAT_JSON_KEEPS = /[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
export const COLOUR = /\x1b\[[\d;]*m/g;
/** What comes between an error's message and the frames of its stack. */
export const FIRST_FRAME = '\n    at ';
const NEEDS_JSON_ESCAPE = /[^ !#-[\]-~]/;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function escapeCharacter(character: string): string {
  return SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function withoutColours(text: string): string {
  return text.includes('\x1b') ? text.replace(COLOUR, '') : text;
}

/** A message may be a row that was made for a terminal, as morgan's are, with colours and a line break. */
export function asMessage(text: string): string {
  const plain = withoutColours(text);
  return plain.endsWith('\n') ? plain.slice(0, plain.endsWith('\r\n') ? -2 : -1) : plain;
}

/** Makes text safe for one row of a terminal or a file, by spelling out control characters. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, escapeCharacter);
}

/** Escapes the control characters that valid JSON may still hold. It stays valid. */
export function escapeJson(json: string): string {
  // Counting bytes rules them out many times faster than searching does.
  if (Buffer.byteLength(json) === json.length && !json.includes('\x7f')) return json;
  return json.replace(CONTROLS_THAT_JSON_KEEPS, escapeCharacter);
}

/** False for text that is its own JSON, once it is between quotes. */
export const needsEscape = (text: string): boolean => NEEDS_JSON_ESCAPE.test(text);

/** JSON for plain data, with every control character escaped. */
export function toJson(data: unknown): string {
  if (typeof data === 'string' && !needsEscape(data)) return `"${data}"`;
  return escapeJson(JSON.stringify(data));
}

const encoder = new TextEncoder();

/** The longest start of `text` that fits in `bytes` of UTF-8, ending on a whole character. */
export function headOf(text: string, bytes: number): string {
  if (text.length * 3 <= bytes) return text;
  const head = text.slice(0, bytes + 1);
  if (Buffer.byteLength(head) <= bytes) return head;
  return head.slice(0, encoder.encodeInto(head, new Uint8Array(bytes)).read);
}

/** V8 copies a string that is shorter than this, and never keeps it as a view of another. */
export const SHORTEST_SLICE = 13;

/**
 * The same text, for a cache to keep. A string from `slice`, `split` or a match is a view of the
 * string that it came from, so a cached row of an upload would keep the whole upload alive.
 */
export function detached(text: string): string {
  // Unlike `+`, `join` copies the characters.
  return text.length < SHORTEST_SLICE ? text : [text[0], text.slice(1)].join('');
}

/**
 * The same text, in one piece. V8 keeps a string from `+` as a tree of its parts, which is slow to
 * copy or search again and again. Reading a character joins them, if the engine sees it used.
 */
export function flattened(text: string): string {
  return text.charCodeAt(0) === 0 ? detached(text) : text;
}
