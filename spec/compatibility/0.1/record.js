// Records the fixtures from a built checkout of 0.1. See ../README.md.
const { execFileSync } = require('node:child_process');
const { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript');
const { TOPICS, UNSET, normalise, parseRows } = require('./transcript');

const FIXTURES = join(__dirname, 'fixtures');
const checkout = realpathSync(process.argv[2] ?? '.');
const manifest = require(join(checkout, 'package.json'));
if (!manifest.version.startsWith('0.1.'))
  throw new Error(`${checkout} is at ${manifest.version}. Give a built checkout of 0.1.`);

function listExports() {
  const entries = Object.entries(manifest.exports).filter(([, files]) => files.types);
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(checkout, types)),
    { module: ts.ModuleKind.Node16 },
  );
  const checker = program.getTypeChecker();
  return Object.fromEntries(
    entries.map(([entry, files]) => {
      const declared = checker.getExportsOfModule(
        checker.getSymbolAtLocation(program.getSourceFile(join(checkout, files.types))),
      );
      const values = Object.keys(require(join(checkout, files.default))).sort();
      const types = declared.map(({ name }) => name).filter((name) => !values.includes(name));
      return [manifest.name + entry.slice(1), { values, types: types.sort() }];
    }),
  );
}

// Inside the checkout, the package's name resolves to that checkout's build.
const copy = mkdtempSync(join(checkout, 'program-'));
const run = (file, ...args) =>
  execFileSync(process.execPath, [join(copy, file), ...args], {
    env: { ...process.env, ...UNSET },
    encoding: 'utf8',
  });

try {
  cpSync(join(__dirname, 'program'), copy, { recursive: true });
  rmSync(FIXTURES, { recursive: true, force: true });
  for (const name of ['lines', 'stored']) mkdirSync(join(FIXTURES, name), { recursive: true });
  for (const topic of TOPICS) {
    const rows = normalise(parseRows(run(`${topic}.js`)), copy);
    writeFileSync(
      join(FIXTURES, 'lines', `${topic}.jsonl`),
      rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
    );
  }
  run('store.js', join(FIXTURES, 'stored'));
  writeFileSync(join(FIXTURES, 'exports.json'), `${JSON.stringify(listExports(), null, 2)}\n`);
} finally {
  rmSync(copy, { recursive: true });
}
