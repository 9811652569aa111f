/** How text is shown to people. */
export interface View {
  readonly hasColour: boolean;
  /** The terminal's columns, or `Infinity`. */
  readonly width: number;
  /** Whether every field and frame is shown. */
  readonly showsAll: boolean;
}

/** `FORCE_COLOR` beats `NO_COLOR`, as in Node itself. */
function wantsColour(isTerminal: boolean): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return isTerminal && !NO_COLOR && TERM !== 'dumb';
}

/** The view for a terminal, whose width it follows, or for anything else. */
export function viewOf(terminal: { columns?: number } | undefined, showsAll = false): View {
  return {
    hasColour: wantsColour(terminal !== undefined),
    showsAll,
    get width() {
      // A container's terminal that nobody is attached to has 0 columns.
      return terminal?.columns || Infinity;
    },
  };
}
