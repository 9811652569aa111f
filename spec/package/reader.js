// Does what a reader of the manual does: saves a server as app.mjs, starts it, and runs curl.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { request } = require('node:http');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');
const { dependencies } = require('../../package.json');

const ROOT = join(__dirname, '../..');

/** The build is copied, because a stack folds only the frames that are under node_modules. */
function install(folder) {
  const modules = join(folder, 'node_modules');
  for (const name of ['dist', 'package.json'])
    fs.cpSync(join(ROOT, name), join(modules, 'winston-scope', name), {
      recursive: true,
      filter: (path) => !/\.d\.ts$|dist.esm$/.test(path),
    });
  for (const name of ['express', 'winston', ...Object.keys(dependencies)])
    fs.symlinkSync(join(ROOT, 'node_modules', name), join(modules, name), 'junction');
}

async function curl(port, [, method, path]) {
  const headers = { 'user-agent': 'curl/7.88.1' };
  const call = request({ host: '127.0.0.1', port, method, path, headers, agent: false }).end();
  const [response] = await once(call, 'response');
  await text(response);
}

/**
 * Runs `code` as on a terminal, and sends it each `curl` command that `prose` has. Returns what it
 * printed, and what it wrote to app.log.
 */
async function tryServer(code, prose, env = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'winston-scope-reader-')));
  let child;
  try {
    install(folder);
    fs.writeFileSync(join(folder, 'app.mjs'), code);
    const preloads = ['terminal.js', 'any-port.js'].flatMap((name) => [
      '-r',
      join(__dirname, name),
    ]);
    child = spawn(process.execPath, [...preloads, 'app.mjs'], {
      cwd: folder,
      env: { TZ: 'UTC', ...env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    const printed = Promise.all([text(child.stdout), text(child.stderr)]);
    const [port] = await Promise.race([once(child, 'message'), printed.then(() => [])]);
    if (!port) throw new Error(`The server did not start: ${(await printed)[1]}`);
    for (const command of prose.matchAll(/`curl -X (\w+) [\d.:]+(\S+)`/g))
      await curl(port, command);
    child.send('stop');
    const [stdout, stderr] = await printed;
    const log = join(folder, 'app.log');
    return { stdout, stderr, file: fs.existsSync(log) ? fs.readFileSync(log, 'utf8') : undefined };
  } finally {
    child?.kill();
    fs.rmSync(folder, { recursive: true });
  }
}

function applyDiff(code, diff) {
  const side = (marks) =>
    diff
      .match(/.*\n/g)
      .filter((row) => marks.includes(row[0]))
      .map((row) => row.slice(1))
      .join('');
  if (!code.includes(side(' -'))) throw new Error(`This does not apply:\n${diff}`);
  return code.replace(side(' -'), () => side(' +'));
}

/** For each `text` block of a tutorial: the program as it stands by then, and the prose before. */
function stepsOf(page) {
  const steps = [];
  let code;
  for (const [, prose, language, block] of page.matchAll(/([^]*?)^```(\w+)\n([^]*?)^```/gm)) {
    if (language === 'js') code = block;
    if (language === 'diff') code = applyDiff(code, block);
    if (language === 'text') steps.push({ code, prose, shown: block });
  }
  return steps;
}

module.exports = { stepsOf, tryServer };
