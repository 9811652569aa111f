import { pathToFileURL } from 'node:url';
import { sep } from 'node:path';

/** One row of a stack that starts with `at`. */
export interface Frame {
  /** What follows `at`, with its path relative to the working directory if it is within that. */
  readonly text: string;
  /** The package that it is in, or `node`. A frame of the user's own has none. */
  readonly owner: string | undefined;
}

const FRAME = /^\s+at /;
const PACKAGE = /^.*node_modules[\\/](@[^\\/]+[\\/][^\\/]+|[^\\/]+)/;
const OF_THE_RUNTIME =
  /(^(async )?|\()(node:|bun:|ext:|internal\/|native(:\d+:\d+)?\)?$|<anonymous>$|<anonymous>\)|index \d+\))/;

let here: { directory: string; prefixes: string[] } | undefined;

/** How a path within the working directory starts, in an ES module's frame and in others. */
function localPrefixes(): string[] {
  try {
    const directory = process.cwd();
    const path = directory.endsWith(sep) ? directory : directory + sep;
    if (here?.directory !== directory)
      here = { directory, prefixes: [pathToFileURL(path).href, path] };
    return here.prefixes;
  } catch {
    // The directory was removed.
    return [];
  }
}

function relative(text: string): string {
  for (const prefix of localPrefixes()) {
    for (const before of ['(', 'async ', '']) {
      const at = text.indexOf(before + prefix);
      if (at === 0 || (at > 0 && before === '('))
        return text.slice(0, at + before.length) + text.slice(at + before.length + prefix.length);
    }
  }
  return text;
}

/** The frame in a row of a stack, unless the row is part of the error's message. */
export function frameIn(row: string): Frame | undefined {
  const lead = FRAME.exec(row)?.[0];
  if (lead === undefined) return undefined;
  const written = row.slice(lead.length);
  const text = relative(written);
  const owner = PACKAGE.exec(text)?.[1] ?? (OF_THE_RUNTIME.test(written) ? 'node' : undefined);
  return { text, owner };
}

const MOST_OWNERS = 4;

/** What stands for a run of frames that are not the user's, given the owner of each. */
export function folded(owners: readonly string[]): string {
  const names = [...new Set(owners)];
  const list = names.slice(0, MOST_OWNERS).join(', ') + (names.length > MOST_OWNERS ? ', …' : '');
  return `… ${owners.length} ${owners.length === 1 ? 'frame' : 'frames'} in ${list}`;
}
