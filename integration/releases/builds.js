// Where each build is. A release is built from its commit, and kept for the next run.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');

const ROOT = join(__dirname, '../..');

/** A build in here finds the same winston as the packed product does. */
const CACHE = join(__dirname, '../node_modules/.cache/winston-scope');

const THIS_BUILD = dirname(require.resolve('winston-scope/package.json'));

/** The steps are those of each release's own `build` script, without the types. */
const RELEASES = {
  0.1: {
    commit: '1db0280778f6398c8387b72773cf803b9cd8f05f',
    steps: [['tsc', '--noCheck', '--declaration', 'false']],
  },
  0.2: {
    commit: 'e3af8517eb163716f9a926e74d5d985f1a8ab89c',
    steps: [
      ['tsc', '-p', 'tsconfig.esm.json'],
      ['rollup', '-c', '--silent'],
    ],
  },
};

function extract(release, folder) {
  const { commit } = RELEASES[release];
  if (spawnSync('git', ['cat-file', '-e', commit], { cwd: ROOT }).status !== 0)
    throw new Error(
      `Release ${release} is built from commit ${commit}, which git cannot find here. ` +
        'In a shallow clone, run "git fetch --unshallow".',
    );
  const archive = join(folder, 'source.tar');
  execFileSync('git', ['archive', '--output', archive, commit], { cwd: ROOT });
  execFileSync('tar', ['-xf', archive], { cwd: folder });
}

/** Copies what an install would hold into a new folder in the cache, and returns that folder. */
function copyBuild(from) {
  fs.mkdirSync(CACHE, { recursive: true });
  const copy = fs.mkdtempSync(join(CACHE, 'copy-'));
  for (const name of ['dist', 'package.json'])
    fs.cpSync(join(from, name), join(copy, name), { recursive: true });
  return copy;
}

/** Returns the folder of a release's build. It uses this checkout's tools, and installs nothing. */
function buildOf(release) {
  const { commit, steps } = RELEASES[release];
  const build = join(CACHE, commit);
  if (fs.existsSync(build)) return build;
  const source = fs.mkdtempSync(join(tmpdir(), 'winston-scope-release-'));
  try {
    extract(release, source);
    fs.symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
    for (const [tool, ...args] of steps)
      execFileSync(join(ROOT, 'node_modules/.bin', tool), args, { cwd: source, encoding: 'utf8' });
    // The build gets its name last, so that a run that is stopped leaves no half of one.
    fs.renameSync(copyBuild(source), build);
  } finally {
    fs.rmSync(source, { recursive: true });
  }
  return build;
}

module.exports = { RELEASES, THIS_BUILD, buildOf, copyBuild };
