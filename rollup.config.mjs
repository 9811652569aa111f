// Joins the ES modules that tsc wrote into a few CommonJS files, because most of the time of an
// import goes to finding and reading files. Names and comments stay, so stacks can be read.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const inputsFor = (files) =>
  Object.fromEntries(
    files.map((file) => {
      const name = /dist\/(.*)\.js$/.exec(file)[1];
      return [name, `dist/esm/${name}.js`];
    }),
  );

const INDEX = resolve('dist/esm/index.js');

/** All that the main entry point needs is one file. Other shared code is in a file for its folder. */
function chunkOf(id, { getModuleInfo }) {
  const needed = new Set(getModuleInfo(INDEX).importedIds);
  for (const each of needed) for (const next of getModuleInfo(each).importedIds) needed.add(next);
  if (needed.has(id)) return 'core';
  return /[\\/]dist[\\/]esm[\\/](http|outgoing)[\\/][^\\/]+$/.exec(id)?.[1];
}

/** Our own modules are files or folders. Every other module stays a `require`. */
function resolveId(id, importer) {
  if (!importer) return null;
  if (!id.startsWith('.')) return false;
  const path = resolve(dirname(importer), id);
  return existsSync(`${path}.js`) ? `${path}.js` : resolve(path, 'index.js');
}

const common = {
  plugins: [{ name: 'resolve', resolveId }],
  treeshake: false,
};

const output = {
  dir: 'dist',
  format: 'cjs',
  exports: 'named',
  esModule: true,
  generatedCode: { constBindings: true },
  // Nest shares the Fastify adapter, whose file is an `index`.
  chunkFileNames: ({ name, moduleIds }) =>
    `${name === 'index' ? basename(dirname(moduleIds.at(-1))) : name}.js`,
  hoistTransitiveImports: false,
};

export default [
  {
    ...common,
    input: inputsFor(
      Object.values(manifest.exports).flatMap((entry) =>
        [entry.default, entry['edge-light']].filter(Boolean),
      ),
    ),
    output: { ...output, manualChunks: chunkOf },
  },
  // The command has its own copy of what it needs, and so does not load winston.
  { ...common, input: inputsFor(Object.values(manifest.bin)), output },
];
