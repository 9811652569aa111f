// Joins the ES modules that tsc wrote into a few CommonJS files, because most of the time of an
// import goes to finding and reading files. Functions keep their names, so stacks can be read.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { minify } from 'terser';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const inputsFor = (files) =>
  Object.fromEntries(
    files.map((file) => {
      const name = /dist\/(.*)\.js$/.exec(file)[1];
      return [name, `dist/esm/${name}.js`];
    }),
  );

const INDEX = resolve('dist/esm/index.js');

/**
 * Node's modules that take long to load, and that winston does not load. They wait for their first
 * use. No file may: by then it can be gone, or the process can be out of descriptors.
 */
const SLOW = ['crypto', 'http', 'https', 'worker_threads'];

/** It is an ES module, which Jest cannot `require` without a flag, so the build has a copy. */
const NANOID = dirname(createRequire(import.meta.url).resolve('nanoid/package.json'));

/** All that the main entry point needs is one file. Other shared code goes by its folder. */
function chunkOf(id, { getModuleInfo }) {
  const path = relative(dirname(INDEX), id).replaceAll(sep, '/');
  const needed = new Set(getModuleInfo(INDEX).importedIds);
  for (const each of needed) for (const next of getModuleInfo(each).importedIds) needed.add(next);
  return needed.has(id) ? 'core' : /^(http|outgoing)\//.exec(path)?.[1];
}

/** Has the variable for a slow module hold a stand-in, until that is first used. */
const withLateModules = (code) =>
  code.replace(/^const (\S+) = require\('node:(.*)'\);$/gm, (statement, name, id) => {
    // Jest refuses a `require` once a test has ended.
    const load = `process.getBuiltinModule?.('node:${id}') ?? require('node:${id}')`;
    return SLOW.includes(id)
      ? `let ${name} = new Proxy({}, { get: (_, key) => (${name} = ${load})[key] });`
      : statement;
  });

/**
 * Parsing is most of our import's time, and it is a tenth quicker with short names for local
 * variables. Functions, classes and properties keep their names, and no statement is changed.
 */
async function renderChunk(code) {
  const result = await minify(withLateModules(code), {
    compress: false,
    mangle: { keep_fnames: true, keep_classnames: true },
    // One character beyond ASCII makes Node decode the whole file slowly, into twice the memory.
    format: { beautify: true, indent_level: 1, ascii_only: true },
  });
  return result.code;
}

/** Our own modules are files or folders. Every other module stays a `require`, except nanoid. */
function resolveId(id, importer) {
  if (!importer) return null;
  if (id === 'nanoid') return resolve(NANOID, 'index.js');
  if (!id.startsWith('.')) return false;
  if (importer.startsWith(NANOID)) return null;
  const path = resolve(dirname(importer), id);
  return existsSync(`${path}.js`) ? `${path}.js` : resolve(path, 'index.js');
}

/** The copy of nanoid carries its licence. Its default generator would be made at each import. */
function transform(code, id) {
  if (id !== resolve(NANOID, 'index.js')) return null;
  const licence = `/*! nanoid\n${readFileSync(resolve(NANOID, 'LICENSE'), 'utf8')}*/`;
  return code
    .replace(/^export const nanoid = .*$/m, '')
    .replace('export function', `${licence}\n$&`);
}

const common = {
  plugins: [{ name: 'winston-scope', resolveId, transform, renderChunk }],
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
