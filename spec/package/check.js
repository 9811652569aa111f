// Installs the package as users do, outside the checkout, and runs the main job there.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { version } = require('../../package.json');

const ROOT = join(__dirname, '../..');
const tool = (name) => join(ROOT, 'node_modules/.bin', name);
const scratch = mkdtempSync(join(tmpdir(), 'winston-scope-package-'));

function run(cwd, command, ...args) {
  const env = { ...process.env, LOG_LEVEL: '', LOG_FORMAT: '' };
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')} failed:\n${error.stdout}${error.stderr}`, {
      cause: error,
    });
  }
}

function checkMainJob(folder, file) {
  const lines = run(folder, process.execPath, file)
    .trim()
    .split('\n')
    .map((row) => JSON.parse(row));
  assert.deepEqual(
    lines.map((line) => [line.message, line.request_id, line.order_id]),
    [
      ['cache miss', 'from-the-check', '7'],
      ['request completed', 'from-the-check', '7'],
      ['the transport got 2 lines', undefined, undefined],
    ],
    file,
  );
}

/** Where undici is not installed, webpack warns of our optional `require` of it, and of nothing else. */
function bundleWithWebpack(folder) {
  const script = `require('webpack')({
    mode: 'production',
    target: 'node',
    entry: './main.mjs',
    externals: { express: 'commonjs express' },
    output: { path: process.cwd(), filename: 'webpack.cjs' },
    ignoreWarnings: [{ module: /winston-scope/, message: /undici/ }],
  }, (error, stats) => console.log(error ?? stats.toString('errors-warnings')))`;
  assert.doesNotMatch(run(folder, process.execPath, '-e', script), /warning|error/i);
}

function checkInstall(name, specifier) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run(folder, 'npm', 'install', specifier, 'express', '@types/express', '@types/node', 'webpack');
  cpSync(join(__dirname, 'app'), folder, { recursive: true });

  // One source, compiled once to `import` and once to `require`.
  cpSync(join(folder, 'main.mts'), join(folder, 'main.cts'));
  run(
    folder,
    tool('tsc'),
    '--strict',
    '--module',
    'node16',
    '--types',
    'node',
    'main.mts',
    'main.cts',
  );
  run(
    folder,
    tool('esbuild'),
    'main.mts',
    '--bundle',
    '--minify',
    '--platform=node',
    '--outfile=../bundle.cjs',
  );
  run(
    folder,
    tool('esbuild'),
    'main.mts',
    '--bundle',
    '--format=esm',
    '--platform=node',
    '--external:winston',
    '--external:express',
    '--outfile=bundle.mjs',
  );
  bundleWithWebpack(folder);
  for (const file of ['webpack.cjs', 'main.mjs', 'main.cjs', '../bundle.cjs', 'bundle.mjs'])
    checkMainJob(folder, file);
  run(folder, tool('jest'), '--config', '{}', 'orders.test.js');
  assert.equal(
    run(folder, join(folder, 'node_modules/.bin/winston-scope'), '--version'),
    `${version}\n`,
  );
  console.log(`ok: ${name} runs from import, require, bundles and Jest, and its types resolve`);
}

/** The types compile on old compilers, with no `skipLibCheck` and without Express's types. */
function checkOldCompilers(tarball) {
  const folder = join(scratch, 'old-compilers');
  const versions = ['4.9', '5.3'];
  const compilers = versions.map((each) => `typescript-${each}@npm:typescript@${each}`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run(folder, 'npm', 'install', tarball, '@types/node@20', ...compilers);
  cpSync(join(__dirname, 'app/every-entry.ts'), join(folder, 'main.ts'));
  const flags = ['--noEmit', '--strict', '--module', 'node16', '--target', 'es2022'];
  for (const each of versions)
    run(folder, process.execPath, `node_modules/typescript-${each}/bin/tsc`, ...flags, 'main.ts');
  console.log(`ok: the types compile on TypeScript ${versions.join(' and ')}`);
}

try {
  run(ROOT, 'npm', 'pack', '--pack-destination', scratch);
  const tarball = join(scratch, `winston-scope-${version}.tgz`);
  run(ROOT, tool('publint'), '--strict', tarball);
  run(ROOT, tool('attw'), tarball);
  console.log('ok: publint and attw');
  checkInstall('tarball', tarball);
  checkOldCompilers(tarball);
  // This is the last commit, and not the working tree.
  checkInstall('git', `git+${pathToFileURL(ROOT)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
