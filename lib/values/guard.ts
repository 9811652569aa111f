import { asMessage, COLOUR, CONTROLS, escapeControls } from './text';

const ESCAPED_CONTROL = /\\[nrbfu]/;
const COLOUR_OR_CONTROL = new RegExp(`${COLOUR.source}|${CONTROLS.source}`, 'g');
const STACK_FRAME = /\n {2,8}at \S/;
/** Each costs a pass over the text. Those beyond it are left to the last pass. */
const MOST_REPLACED = 100;

/** The text's rows, of which only the first may start in the first column. */
function safeRows(text: string): string {
  const rows = text.split('\n').map(escapeControls);
  return rows.map((row, at) => (at === 0 || row.startsWith(' ') ? row : `    ${row}`)).join('\n');
}

/** A stack keeps its rows, also as a message. Any other value stays on one. */
function safeText(given: string, name: string): string {
  const text = name === 'message' ? asMessage(given) : given;
  return name === 'stack' || STACK_FRAME.test(text) ? safeRows(text) : escapeControls(text);
}

/** Each name or string in `json` that could forge an entry, with its safe form. */
function unsafeStrings(json: string): Map<string, string> {
  const unsafe = new Map<string, string>();
  const note = (text: string, safe: string): unknown => safe !== text && unsafe.set(text, safe);
  JSON.parse(json, (name, value: unknown) => {
    note(name, escapeControls(name));
    if (typeof value === 'string') note(value, safeText(value, name));
    return value;
  });
  return unsafe;
}

/**
 * Keeps logged data from forging an entry in text that a format rendered. `logged` is that data as
 * JSON. Where it is harmless, the text stays as it is; the format's own colours always do.
 */
export function guardRendered(text: string, logged: string): string {
  if (!ESCAPED_CONTROL.test(logged)) return text;
  const unsafe = [...unsafeStrings(logged)].sort(([a], [b]) => b.length - a.length);
  if (unsafe.length === 0) return text;
  let guarded = text;
  const loggedColours = new Set<string>();
  unsafe.forEach(([given, safe], at) => {
    if (at < MOST_REPLACED && guarded.includes(given))
      guarded = guarded.replaceAll(given, () => safe);
    else for (const colour of given.match(COLOUR) ?? []) loggedColours.add(colour);
  });
  // The format may have cut or reshaped a string, so that it was not found whole.
  return guarded.replace(COLOUR_OR_CONTROL, (found: string, at: number) => {
    if (found === '\n') return guarded[at + 1] === ' ' ? found : '\n    ';
    const isFormats = found === '\t' || (found.length > 1 && !loggedColours.has(found));
    return isFormats ? found : escapeControls(found);
  });
}
