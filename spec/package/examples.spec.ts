import { once } from 'node:events';
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { COMMAND, finished, startNode } from '../support/child';
import { ROOT, scratch } from '../support/files';
import { send } from '../support/net';

// Each `text` block of the docs is the output of a command, or of the `ts` block before it.

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

const SHOWN = PAGES.flatMap((page) => {
  const blocks = [...read(page).matchAll(/^```(\w*)\n([^]*?)^```\n([^]*?)(?=^```|(?![^]))/gm)];
  return blocks.flatMap(([, language, output], at) => {
    const [, , code, between] = blocks[at - 1] ?? [];
    return language === 'text' ? [{ name: `${page}, block ${at + 1}`, code, between, output }] : [];
  });
});

/** Without what differs from run to run. */
const steady = (text) =>
  text
    .replace(/(\d{4}-\d\d-\d\dT)?\d\d:\d\d:\d\d\.\d{3}Z?/g, 'TIME')
    .replace(/("(?:request|trace|span)_id":")(\w{16,})/g, (_, name, id) => name + id.length)
    .replace(/("duration_ms":)[\d.]+/g, '$1')
    .replace(/("stack":)"(?:[^"\\]|\\.)*"/g, '$1');

function start(code, cwd, before = '') {
  const { outputText } = ts.transpileModule(code, {
    compilerOptions: { module: 'commonjs', target: 'es2022' },
  });
  const script = `${before} process.chdir(${JSON.stringify(cwd)}); (async () => {${outputText}})();`;
  return startNode(['-e', script], { stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
}

const commands = SHOWN.filter(({ output }) => output.startsWith('$ '));
const servers = SHOWN.filter(({ between }) => between?.includes('`curl '));
const programs = SHOWN.filter((each) => !commands.includes(each) && !servers.includes(each));

it.each(commands)('the command in $name prints what is shown', async ({ output }) => {
  // The examples wrote these logs, in /srv/shop.
  const cwd = realpathSync(scratch());
  for (const name of readdirSync(join(__dirname, 'logs')))
    writeFileSync(join(cwd, name), read(`spec/package/logs/${name}`).replaceAll('/srv/shop', cwd));
  const [, args, stdout] = /^\$ npx winston-scope (.*)\n([^]*)/.exec(output);
  const all = ['--require', join(__dirname, 'terminal.js'), COMMAND, ...args.split(' ')];
  const child = startNode(all, { cwd, env: { NO_COLOR: '1' } });
  expect(await finished(child)).toMatchObject({ code: 0, stdout, stderr: '' });
});

it.each(programs)('the program before $name prints what is shown', async ({ code, output }) => {
  const { stdout, stderr } = await finished(start(code, scratch()));
  expect([steady(stdout), stderr]).toEqual([steady(output), '']);
});

it.each(servers)(
  'the server before $name logs what is shown',
  async ({ code, between, output }) => {
    const cwd = scratch();
    const onAnyPort = `const { Server } = require('node:net');
    const { listen } = Server.prototype;
    Server.prototype.listen = function (_port, host) {
      process.once('message', () => this.close(() => process.disconnect()));
      return listen.call(this, 0, host, () => process.send(this.address().port));
    };`;
    const child = start(code, cwd, onAnyPort);
    const result = finished(child);
    const [port] = await once(child, 'message');
    const [, method, path] = /`curl -X (\w+) [\d.:]+(\S+)`/.exec(between);
    const headers = { 'user-agent': /"user_agent":"(.*?)"/.exec(output)[1] };
    await send(`http://127.0.0.1:${port}${path}`, { method, headers });
    child.send('stop');
    const written = [(await result).stdout, readFileSync(join(cwd, 'app.log'), 'utf8')];
    expect(written.map(steady)).toEqual([output, output].map(steady));
  },
);
