import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { version } from '../../package.json';
import { typeErrors } from '../support/compile';
import { ROOT } from '../support/files';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const PAGES = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'));

// What the examples take from the reader's own application.
const APPLICATION = `
  declare const error: Error;
  declare const cache: { dump(): object };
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

  it('install the tarball that npm pack makes', () => {
    const named = PAGES.flatMap((page) => read(page).match(/winston-scope-\S+\.tgz/g) ?? []);
    expect(new Set(named)).toEqual(new Set([`winston-scope-${version}.tgz`]));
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
