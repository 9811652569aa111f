import { isRecord, type Data, type DataRecord } from '../../values/data';
import { isObject } from '../../values/kinds';
import { escapeControls, toJson } from '../../values/text';
import { bareOrQuoted } from '../logfmt';
import { BOLD, DIM, RED } from './colour';
import { widthOf, type Page } from './page';
import { folded, frameIn } from './stack';

export type Field = readonly [name: string, value: Data, colour?: string];

const STEP = '  ';
/** Deeper objects and errors are written as JSON. */
const MOST_LEVELS = 20;

/** Any value as text that is safe on a terminal. */
export function textOf(value: Data | undefined): string {
  if (value === undefined) return '';
  return escapeControls(typeof value === 'string' ? value : toJson(value));
}

function hasStack(value: Data | undefined): value is DataRecord & { stack: string } {
  return isRecord(value) && typeof value.stack === 'string';
}

const membersOf = (value: DataRecord | Data[]): Field[] =>
  Array.isArray(value) ? value.map((item, at) => [`[${at}]`, item]) : Object.entries(value);

/** Writes fields on a page: most as `name=value`, and errors and large objects on rows below. */
export class FieldWriter {
  constructor(
    private readonly page: Page,
    private readonly showsAllFrames: boolean,
  ) {}

  /** Goes on in the page's row, after `gap` spaces. Rows of their own start with `margin`. */
  add(fields: readonly Field[], margin: string, gap = 1, level = 0): void {
    const { page } = this;
    const mayOpen = level < MOST_LEVELS;
    const objects: [label: string, value: DataRecord | Data[]][] = [];
    const errors: Field[] = [];
    let space = gap;
    for (const [name, value, colour] of fields) {
      const isList = Array.isArray(value);
      if (mayOpen && (hasStack(value) || (name === 'stack' && typeof value === 'string'))) {
        errors.push([name, value]);
      } else if (mayOpen && isList && value.some(hasStack)) {
        for (const [place, item] of membersOf(value)) errors.push([name + place, item]);
      } else {
        const label = bareOrQuoted(name);
        const text = typeof value === 'string' ? bareOrQuoted(value) : toJson(value);
        const hasMembers = mayOpen && isObject(value) && (!isList || value.some(isObject));
        if (hasMembers && !this.fits(`${label}=${text}`, margin)) {
          objects.push([label, value]);
          continue;
        }
        page.word(
          [
            [`${label}=`, DIM],
            [text, colour],
          ],
          space,
        );
        space = 1;
      }
    }
    for (const [label, value] of objects) {
      const inner = margin + STEP;
      page.row(margin, inner).words([[`${label}:`, DIM]]);
      if (!Array.isArray(value)) this.add(membersOf(value), inner, 1, level + 1);
      else for (const item of membersOf(value)) this.addBelow([item], inner, level + 1);
    }
    for (const [name, value] of errors) this.error(name, value, margin, level);
  }

  private fits(text: string, margin: string): boolean {
    const { page } = this;
    return page.width === Infinity || widthOf(text) <= page.roomAfter(margin.length);
  }

  private addBelow(fields: readonly Field[], margin: string, level: number): void {
    this.page.row(margin);
    this.add(fields, margin, 1, level);
  }

  private error(field: string, error: Data, margin: string, level: number): void {
    if (field === 'stack' && typeof error === 'string') return this.stack('', error, margin);
    if (!hasStack(error)) return this.addBelow([[field, error]], margin, MOST_LEVELS);
    const { name, message, stack, cause, ...details } = error;
    // A stack is fixed when the error is made, and its name or message may have changed since.
    const isTitled = [name, message].every(
      (part) => part === undefined || (typeof part === 'string' && stack.includes(part)),
    );
    const title = isTitled ? '' : `${[name, message].map(textOf).filter(Boolean).join(': ')}\n`;
    const label = field === 'cause' ? 'caused by ' : field === 'error' ? '' : `${textOf(field)}: `;
    this.stack(label, title + stack, margin);
    this.addBelow(Object.entries(details), margin + STEP, level + 1);
    if (cause !== undefined)
      this.addBelow([['cause', cause]], hasStack(cause) ? margin : margin + STEP, level + 1);
  }

  private stack(label: string, stack: string, margin: string): void {
    const { page } = this;
    const inner = margin + STEP;
    let owners: string[] = [];
    const fold = (): void => {
      if (owners.length > 0) page.row(inner, inner + STEP).words([[textOf(folded(owners)), DIM]]);
      owners = [];
    };
    stack.split(/\r?\n/).forEach((row, at) => {
      const frame = at > 0 || label === '' ? frameIn(row) : undefined;
      if (frame?.owner && !this.showsAllFrames) return void owners.push(frame.owner);
      fold();
      if (frame) {
        const colour = frame.owner === undefined ? undefined : DIM;
        page.row(inner, inner + STEP).words([[`at ${textOf(frame.text)}`, colour]]);
      } else if (at === 0 || row.trim() !== '') {
        page.row(margin, inner + STEP).words([
          [at === 0 ? label : '', DIM],
          [textOf(row.replaceAll('\t', STEP)), at === 0 ? `${BOLD};${RED}` : RED],
        ]);
      }
    });
    fold();
  }
}
