import type { OnFound } from './mask';
import type { SecretNames, SecretRule } from './names';

// Finds the secrets in a table as `console.table` draws it: under a secret column's name, and in a
// row whose index is a secret name.

const BAR = '│';
/** `│ 0 │ 'ada' │` */
const ROW = /^ *│.*│$/gm;
/** What is between two bars. A bar inside quotes is a part of the value. */
const CELL = /│ *((?:'(?:[^'\\]|\\.){0,256}'(?= +│))?[^│]*)(?=│|$)/g;

export function findInTables(text: string, names: SecretNames, onFound: OnFound): void {
  if (!text.includes(BAR)) return;
  let columns: (SecretRule | undefined)[] | undefined;
  for (const { 0: row, index: rowAt } of text.matchAll(ROW)) {
    const cells = [...row.matchAll(CELL)].map(({ 0: whole, 1: padded = '', index }) => ({
      value: padded.trimEnd(),
      at: rowAt + index + whole.length - padded.length,
    }));
    const index = cells[0]?.value ?? '';
    if (index.endsWith('index)')) {
      columns = cells.map(({ value }) => names.ruleFor(value));
      continue;
    }
    cells.forEach(({ value, at }, column) => {
      const rule = columns && column > 0 ? (columns[column] ?? names.ruleFor(index)) : undefined;
      const quotes = Number(/^'.*'$/.test(value));
      if (value !== '' && rule?.test(value.slice(quotes, value.length - quotes)))
        onFound([at + quotes, at + value.length - quotes], rule.reason);
    });
  }
}
