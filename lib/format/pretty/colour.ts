import { standardOf } from '../../levels';

// Select Graphic Rendition codes.
export const DIM = '2';
export const BOLD = '1';
export const RED = '31';
export const GREEN = '32';
export const YELLOW = '33';
export const CYAN = '36';

const LEVEL_COLOURS = new Map([
  ['error', `${BOLD};${RED}`],
  ['warn', YELLOW],
  ['info', GREEN],
  ['http', CYAN],
]);

export function levelColour(level: string): string {
  return LEVEL_COLOURS.get(standardOf(level) ?? level) ?? '34';
}

// Readable on dark and light backgrounds, far from their neighbours, and never an error's red.
const ID_COLOURS = [33, 172, 135, 70, 205, 37, 142, 63, 208, 41, 170, 73, 136, 99, 168, 106];
const REMEMBERED_IDS = 1024;

const colours = new Map<string, number | undefined>();
let assigned = 0;

/** Each new ID takes the next colour, so requests that overlap differ, as a hash would not ensure. */
export function idColour(id: string): string {
  if (!colours.has(id)) {
    if (colours.size >= REMEMBERED_IDS) colours.delete(colours.keys().next().value as string);
    colours.set(id, ID_COLOURS[assigned++ % ID_COLOURS.length]);
  }
  return `38;5;${colours.get(id)}`;
}
