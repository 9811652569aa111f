// Packs the checkout, and installs the tarball as a user would: here, and beside other versions.
const { execFileSync } = require('node:child_process');
const { existsSync, mkdtempSync, readdirSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--loglevel=error'], { cwd, stdio: 'inherit' });
const folder = mkdtempSync(join(tmpdir(), 'winston-scope-pack-'));
try {
  npm(join(__dirname, '..'), 'pack', '--pack-destination', folder);
  const tarball = join(folder, readdirSync(folder)[0]);
  for (const project of ['.', 'oldest', 'latest', 'lambda', 'outgoing', 'endings', 'recipes'].map(
    (name) => join(__dirname, name),
  )) {
    if (!existsSync(join(project, 'node_modules'))) npm(project, 'ci', '--no-audit');
    npm(project, 'install', '--no-save', '--no-audit', tarball);
  }
} finally {
  rmSync(folder, { recursive: true });
}
