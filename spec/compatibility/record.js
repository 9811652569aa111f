// Records a release's fixtures from a built checkout of that release. See README.md.
const { execFileSync } = require('node:child_process');
const {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  writeFileSync,
} = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript');
const { RELEASES } = require('./releases');
const { UNSET, normalise, parseRows } = require('./transcript');

const [release, folder] = process.argv.slice(2);
if (!RELEASES[release] || !folder) throw new Error('Usage: node record.js <release> <checkout>');
const checkout = realpathSync(folder);
const manifest = require(join(checkout, 'package.json'));
// The version alone would not do: it stays the same until the next release.
const { commit } = RELEASES[release];
const head = execFileSync('git', ['rev-parse', 'HEAD'], { cwd: checkout, encoding: 'utf8' }).trim();
if (!head.startsWith(commit))
  throw new Error(`${checkout} is at ${head}. Give a built checkout of ${commit}.`);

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
const copy = mkdtempSync(join(checkout, 'compatibility-'));
const program = join(copy, release, 'program');
const fixtures = join(copy, release, 'fixtures');
const run = (...args) =>
  execFileSync(process.execPath, args, { env: { ...process.env, ...UNSET }, encoding: 'utf8' });

try {
  cpSync(__dirname, copy, { recursive: true });
  // What is stored stays as it is, because it holds the times and IDs of its first recording.
  if (!existsSync(join(fixtures, 'stored'))) {
    mkdirSync(join(fixtures, 'stored'), { recursive: true });
    run(join(copy, 'store.js'), release, join(fixtures, 'stored'));
  }
  mkdirSync(join(fixtures, 'lines'), { recursive: true });
  for (const topic of RELEASES[release].topics) {
    const rows = normalise(parseRows(run(join(program, `${topic}.js`))), program);
    writeFileSync(
      join(fixtures, 'lines', `${topic}.jsonl`),
      rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
    );
  }
  writeFileSync(join(fixtures, 'exports.json'), `${JSON.stringify(listExports(), null, 2)}\n`);
  cpSync(fixtures, join(__dirname, release, 'fixtures'), { recursive: true });
} finally {
  rmSync(copy, { recursive: true });
}
