/** A call's headers, before they are sent. Names are given in lower case. */
export interface CallHeaders {
  /** The values of a repeated header are joined with `, `. */
  getHeader(name: string): string | undefined;
  /** It is called only for a header that is missing. */
  setHeader(name: string, value: string): void;
  removeHeader(name: string): void;
}

/** A header's value, or its list of values, as one text. */
export function joined(value: unknown): string | undefined {
  const values = [value ?? []].flat(2);
  return values.length > 0 ? values.map(String).join(', ') : undefined;
}

/** Headers that are kept as names and values in turn. It changes `list` in place. */
export function headersInList(list: unknown[]): CallHeaders {
  const placesOf = (name: string): number[] =>
    [...list.keys()].filter((at) => at % 2 === 0 && String(list[at]).toLowerCase() === name);
  return {
    getHeader: (name) => joined(placesOf(name).map((at) => list[at + 1])),
    setHeader: (name, value) => list.push(name, value),
    removeHeader(name) {
      for (const at of placesOf(name).reverse()) list.splice(at, 2);
    },
  };
}

/** Headers that are text already: rows that each end in CRLF. `save` gets the text at each change. */
export function headersInText(text: string, save: (text: string) => void): CallHeaders {
  let rows = text.split('\r\n').slice(0, -1);
  const isOf = (name: string, row: string): boolean => row.toLowerCase().startsWith(`${name}: `);
  const replaceRows = (changed: string[]): void => {
    rows = changed;
    save(rows.map((row) => `${row}\r\n`).join(''));
  };
  return {
    getHeader: (name) =>
      joined(rows.filter((row) => isOf(name, row)).map((row) => row.slice(name.length + 2))),
    setHeader: (name, value) => replaceRows([...rows, `${name}: ${value}`]),
    removeHeader: (name) => replaceRows(rows.filter((row) => !isOf(name, row))),
  };
}
