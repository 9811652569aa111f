// A reader's project: the files of docs/recipes.md, saved as printed.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

const ROOT = join(__dirname, '../..');
const ANY_PORT = join(ROOT, 'spec/package/any-port.js');

const page = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8');
const RECIPES = Object.fromEntries(
  [...page.matchAll(/^```js\n(\/\/ (\S+)\n[^]*?)^```/gm)].map(([, code, name]) => [name, code]),
);

const parseLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((row) => JSON.parse(row));

/** Saves the recipes, and any more files, in a folder that finds this package's dependencies. */
function createProject(test, moreFiles = {}) {
  const folder = mkdtempSync(join(__dirname, 'recipe-project-'));
  const children = [];
  test.after(async () => {
    for (const { child } of children) child.kill('SIGKILL');
    await Promise.all(children.map(({ ended }) => ended));
    rmSync(folder, { recursive: true });
  });
  for (const [name, code] of Object.entries({ ...RECIPES, ...moreFiles })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), code);
  }

  function start(args, env = {}, channel = 'ignore') {
    const child = spawn(process.execPath, args, {
      cwd: folder,
      env: { PATH: process.env.PATH, ...env },
      stdio: ['ignore', 'pipe', 'pipe', channel],
    });
    const said = { stdout: '', stderr: '' };
    for (const name of Object.keys(said)) child[name].on('data', (chunk) => (said[name] += chunk));
    const ended = Promise.all([
      once(child, 'exit'),
      once(child.stdout, 'end'),
      once(child.stderr, 'end'),
    ]).then(([[code]]) => ({ code, ...said }));
    const failed = () => ended.then(() => Promise.reject(new Error(`It ended: ${said.stderr}`)));
    children.push({ child, ended });

    /** Waits until stdout has that many lines. */
    async function lines(count) {
      while (said.stdout.split('\n').length <= count)
        await Promise.race([once(child.stdout, 'data'), failed()]);
      return parseLines(said.stdout);
    }
    return { child, ended, failed, lines };
  }

  async function serve(file, env) {
    const server = start(['--require', ANY_PORT, file], env, 'ipc');
    const [port] = await Promise.race([once(server.child, 'message'), server.failed()]);
    async function ask(path, id, method = 'GET') {
      const headers = { 'x-request-id': id, connection: 'close' };
      const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, headers });
      await response.text();
      return response.status;
    }
    function stop() {
      server.child.send('stop');
      return server.ended;
    }
    return { ...server, ask, stop };
  }

  const run = (args, env) => start(args, env).ended;
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  return { folder, start, serve, run, read };
}

module.exports = { RECIPES, createProject, parseLines };
