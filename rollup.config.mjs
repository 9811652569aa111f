// Joins the ES modules that tsc wrote into a few CommonJS files, because most of the time of an
// import goes to finding and reading files. Names and layout stay, so stacks can be read.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, relative, resolve, sep } from 'node:path';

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

/** One character beyond ASCII makes Node decode the whole file slowly, into twice the memory. */
const inAscii = (code) =>
  code.replace(
    /[\x80-\uffff]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** In a template that spans rows, the indentation is a part of the text, and must stay. */
const hasTextOverRows = (node) =>
  node?.type === 'TemplateElement'
    ? node.value.raw.includes('\n')
    : Object(node) === node && Object.values(node).some(hasTextOverRows);

/** tsc's spaces are a seventh of a file, and Node has to read and scan them all. */
const withTabs = (code) => code.replace(/^( {4})+/gm, ({ length }) => '\t'.repeat(length / 4));

/** Has the variable for a slow module hold a stand-in, until that is first used. */
function renderChunk(code) {
  return inAscii(hasTextOverRows(this.parse(code)) ? code : withTabs(code)).replace(
    /^const (\S+) = require\('node:(.*)'\);$/gm,
    (statement, name, id) => {
      // Jest refuses a `require` once a test has ended.
      const load = `process.getBuiltinModule('node:${id}')`;
      return SLOW.includes(id)
        ? `let ${name} = new Proxy({}, { get: (_, key) => (${name} = ${load})[key] });`
        : statement;
    },
  );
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

/** The copy of nanoid carries its licence. It does not use the global `crypto`, which tests stub. */
function transform(code, id) {
  if (id !== resolve(NANOID, 'index.js')) return null;
  const licence = readFileSync(resolve(NANOID, 'LICENSE'), 'utf8');
  return `import { randomFillSync } from 'node:crypto';
/*! nanoid\n${licence}*/
const crypto = { getRandomValues: (bytes) => randomFillSync(bytes) };
${code}`;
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
