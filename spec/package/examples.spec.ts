import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { COMMAND, finished, startNode } from '../support/child';
import { ROOT, scratch } from '../support/files';
import { drawPicture } from '../../scripts/picture';
import { stepsOf, tryServer } from './reader';

// Each `text` block of the docs is the output of a command, or of the program before it.

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const TUTORIAL = 'docs/getting-started.md';
const PAGES = readdirSync(join(ROOT, 'docs'))
  .map((name) => `docs/${name}`)
  .filter((page) => page.endsWith('.md') && page !== TUTORIAL);

const SHOWN = PAGES.flatMap((page) => {
  const blocks = [...read(page).matchAll(/^```(\w*)\n([^]*?)^```/gm)];
  return blocks.flatMap(([, language, output], at) => {
    const [, , code] = blocks[at - 1] ?? [];
    return language === 'text' ? [{ name: `${page}, block ${at + 1}`, code, output }] : [];
  });
});

/** Without what differs from run to run. */
const steady = (text) =>
  text
    .replace(/(\d{4}-\d\d-\d\dT)?\d\d:\d\d:\d\d\.\d{3}Z?/g, 'TIME')
    .replace(/("(?:request|trace|span)_id":")(\w{16,})/g, (_, name, id) => name + id.length)
    .replace(/("duration_ms":)[\d.]+/g, '$1')
    .replace(/("stack":)"(?:[^"\\]|\\.)*"/g, '$1');

/** The same for the pretty style, whose rows break by the width of a duration. */
const steadyPretty = (text) =>
  steady(text)
    .replace(/(TIME \w+ +)\w{8}/g, '$1ID')
    .replace(/((?:request|trace)_id=)\w+/g, '$1')
    .replace(/[\d.]+ (ms|s)\b/g, 'DURATION')
    .replace(/… \d+ frames? .*/g, '…')
    .replace(/\s+/g, ' ');

function start(code, cwd) {
  const { outputText } = ts.transpileModule(code, {
    compilerOptions: { module: 'commonjs', target: 'es2022' },
  });
  const script = `process.chdir(${JSON.stringify(cwd)}); (async () => {${outputText}})();`;
  return startNode(['-e', script]);
}

const commands = SHOWN.filter(({ output }) => output.startsWith('$ '));
const programs = SHOWN.filter((each) => !commands.includes(each));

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

describe('Getting started', () => {
  const steps = stepsOf(read(TUTORIAL));

  it.each(steps)('step %# logs what is shown', async ({ code, prose, shown }) => {
    const { stdout, stderr, file } = await tryServer(code, prose, { NO_COLOR: '1' });
    const logged = prose.includes('`app.log`') ? file : stdout;
    expect([steadyPretty(logged), stderr]).toEqual([steadyPretty(shown), '']);
  });

  it('is right that Express prints the password when there is no error handler', async () => {
    const { code, prose } = steps.find(({ shown }) => shown.includes('ERROR'));
    const withoutHandler = code.replace(/^app\.use\(\(error[^]*?^}\);/m, '');
    const { stdout, stderr } = await tryServer(withoutHandler, prose);
    expect(stderr).toContain('hunter2');
    expect(stdout).not.toContain('hunter2');
  });
});

it("the README's picture shows what its example prints (npm run picture draws it again)", async () => {
  const textOf = (picture) => steadyPretty(picture.replace(/<.*?>/g, ''));
  expect(textOf(read('docs/picture.svg'))).toBe(textOf(await drawPicture()));
});
