import { processWide } from '../../process-wide';
import { Origins } from './origins';

/** How text is shown to people. */
export interface View {
  readonly hasColour: boolean;
  /** The terminal's columns, or `Infinity`. */
  readonly width: number;
  /** Whether every field and frame is shown. */
  readonly showsAll: boolean;
  /** Only a terminal has these. A file or a pipe may be searched or cut, so each line there is whole. */
  readonly origins: Origins | undefined;
}

/** `FORCE_COLOR` beats `NO_COLOR`, as in Node itself. */
function wantsColour(isTerminal: boolean): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return isTerminal && !NO_COLOR && TERM !== 'dumb';
}

/** All the loggers that write to a terminal share its origins. */
const originsByTerminal = processWide('origins', () => new WeakMap<object, Origins>());

function originsOf(terminal: object): Origins | undefined {
  if (!originsByTerminal.has(terminal)) originsByTerminal.set(terminal, new Origins());
  return originsByTerminal.get(terminal);
}

/** The view for a terminal, whose width it follows, or for anything else. */
export function viewOf(terminal: { columns?: number } | undefined, showsAll = false): View {
  return {
    hasColour: wantsColour(terminal !== undefined),
    showsAll,
    origins: terminal && !showsAll ? originsOf(terminal) : undefined,
    get width() {
      // A container's terminal that nobody is attached to has 0 columns.
      return terminal?.columns || Infinity;
    },
  };
}
