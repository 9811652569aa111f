import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exports as entryPoints } from '../../package.json';
import { typeErrors } from '../support/compile';
import { ROOT } from '../support/files';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

// What the examples take from the reader's own application.
const APPLICATION = `
  declare const error: Error;
  declare const cache: { dump(): object };
  declare const pool: { query(sql: string, done: () => void): void };
  declare const queue: { add(name: string, data: object): Promise<void> };
  declare const message: { carrier: unknown };
  declare function loadOrder(id: string): Promise<object>;`;

describe('the README and the docs', () => {
  it('have code blocks that type-check', () => {
    const blocks = PAGES.flatMap((page) =>
      [...read(page).matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code], at) => [
        `${page}.${at}.mts`,
        code,
      ]),
    );
    expect(blocks.length).toBeGreaterThan(PAGES.length);
    expect(typeErrors({ 'application.d.ts': APPLICATION, ...Object.fromEntries(blocks) })).toEqual(
      [],
    );
  });

  it('name every export', () => {
    // An ordinary word of the prose, such as "span", does not document an export of that name.
    const pages = PAGES.map(read).join('\n');
    const imports = pages.match(/^(import|export) .* from 'winston-scope.*$/gm);
    const spans = pages.replace(/^```[^]*?^```/gm, '').match(/`[^`\n]+`/g);
    const isNamed = (name) =>
      imports.some((row) => new RegExp(`[{,] ${name}[, ]`).test(row)) ||
      spans.some((span) => new RegExp(`^.${name}[\`(<.]`).test(span));
    const declarations = Object.values(entryPoints).flatMap((entry) =>
      entry.types ? read(entry.types) : [],
    );
    const exported = declarations
      .join('\n')
      .matchAll(/^export (?:type )?{(.*)}|^export declare \w+ (\w+)/gm);
    const names = [...exported].flatMap(
      ([, list, name]) => (list ?? name).replaceAll('type ', '').match(/\w+/g) ?? [],
    );
    expect(names).toContain('requestContext');
    expect(names.filter((name) => !isNamed(name))).toEqual([]);
  });

  it.each(PAGES)('have no broken link in %s', (page) => {
    const isBroken = ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(join(ROOT, target))) return true;
      const headings = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
      return anchor !== undefined && !headings.includes(anchor);
    };
    expect(
      [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)]
        .filter(isBroken)
        .map(([link]) => link),
    ).toEqual([]);
  });
});
