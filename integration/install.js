// Packs the checkout, and installs the tarball here as a user would.
const { execFileSync } = require('node:child_process');
const { mkdtempSync, readdirSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--loglevel=error'], { cwd, stdio: 'inherit' });
const folder = mkdtempSync(join(tmpdir(), 'winston-scope-pack-'));
try {
  npm(join(__dirname, '..'), 'pack', '--pack-destination', folder);
  npm(__dirname, 'install', '--no-save', '--no-audit', join(folder, readdirSync(folder)[0]));
} finally {
  rmSync(folder, { recursive: true });
}
