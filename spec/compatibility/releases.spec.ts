import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { version } from '../../package.json';
import { finished, runCommand, runScript, startNode } from '../support/child';
import { typeErrors } from '../support/compile';
import { readLines, scratch } from '../support/files';
import { JSON_LOGS, RELEASES } from './releases';
import { HIDDEN, SORTABLE } from './stage';
import { normalise, parseRows, UNSET, withoutAdditions } from './transcript';

const NAMES = Object.keys(RELEASES);

const read = (...path) => readFileSync(resolve(__dirname, ...path), 'utf8');
const readJson = (...path) => JSON.parse(read(...path));
const run = (file, ...args) =>
  finished(startNode([resolve(__dirname, file), ...args], { env: UNSET }));

/** The names that a source takes from the package, each as `<entry point> <name>`. */
function importsOf(source) {
  const imports = [...source.matchAll(/{([^{}]*)} (?:= require\(|from )'(winston-scope[^']*)'/g)];
  return imports.flatMap(([, list, entry]) =>
    list.split(',').map((item) => `${entry} ${/(?:type )?(\w+)/.exec(item)?.[1]}`),
  );
}

/** The text of the program files with this ending, for a release and the releases before it. */
function programsUpTo(release, ending) {
  return NAMES.slice(0, NAMES.indexOf(release) + 1)
    .flatMap((name) =>
      readdirSync(join(__dirname, name, 'program'))
        .filter((file) => file.endsWith(ending))
        .map((file) => read(name, 'program', file)),
    )
    .join('\n');
}

describe.each(NAMES)('a program written for %s', (release) => {
  const program = join(__dirname, release, 'program');
  const exported: Record<string, { values: string[]; types: string[] }> = readJson(
    release,
    'fixtures/exports.json',
  );

  it.concurrent.each<string>(RELEASES[release].topics)(
    'writes what it wrote then: %s',
    async (topic) => {
      const recorded = readLines(join(__dirname, release, 'fixtures/lines', `${topic}.jsonl`));
      const { code, stdout, stderr } = await run(join(program, `${topic}.js`));
      if (code !== 0) throw new Error(`It exited with ${code}:\n${stderr}`);
      // Additions go first, so that an ID in one does not shift the numbers of the others.
      expect(normalise(withoutAdditions(parseRows(stdout), recorded), program)).toEqual(recorded);
      expect(stdout + stderr).not.toContain(HIDDEN);
    },
  );

  it.each(['require', 'import'])('finds every value that was exported, with %s', async (load) => {
    const { lines } = await runScript(`(async () => {
      for (const [entry, { values }] of Object.entries(${JSON.stringify(exported)})) {
        const loaded = await ${load}(entry);
        console.log(JSON.stringify([entry, values.filter((name) => loaded[name] !== undefined)]));
      }
    })()`);
    expect(lines()).toEqual(Object.entries(exported).map(([entry, { values }]) => [entry, values]));
  });

  // ESLint refuses an import that is not used.
  it.each([
    ['values', '.js'],
    ['types', '.mts'],
  ])('uses all the exported %s that earlier programs do not', (kind, ending) => {
    const taken = importsOf(programsUpTo(release, ending));
    const all = Object.entries(exported).flatMap(([entry, names]) =>
      names[kind].map((name) => `${entry} ${name}`),
    );
    expect(all.filter((name) => !taken.includes(name))).toEqual([]);
  });
});

// Together, because most of the time goes to reading the frameworks' types.
it("type-checks each release's program", () => {
  const sources = NAMES.map((release) => [
    `types-${release}.mts`,
    read(release, 'program/types.mts'),
  ]);
  expect(typeErrors(Object.fromEntries(sources))).toEqual([]);
});

type Stored = { request_id: string; trace_id: string; carrier: Record<string, string> };

describe.each(NAMES)('carriers that %s stored', (release) => {
  const carriers = readJson(release, 'fixtures/stored/carriers.json');

  it.each(['job', 'request'])('are continued by a %s', async (unit) => {
    const expected = Object.entries<Stored>(carriers)
      .filter(([name]) => unit === 'job' || name !== 'env')
      .flatMap(([name, { request_id, trace_id, carrier }]) => {
        const { traceparent, tracestate, baggage } = Object.fromEntries(
          Object.entries(carrier).map(([header, value]) => [header.toLowerCase(), value]),
        );
        const [, , parent_span_id, flags] = traceparent.split('-');
        const sentOn = {
          'x-request-id': request_id,
          traceparent: expect.stringMatching(`^00-${trace_id}-[\\da-f]{16}-${flags}$`),
          ...(tracestate && !name.startsWith('b3') && { tracestate }),
          ...(baggage && { baggage }),
        };
        return [
          { shown: name, value: sentOn },
          { request_id, trace_id, parent_span_id, outcome: 'ok' },
        ];
      });
    const { code, lines } = await run('resume.js', release, unit);
    expect(lines()).toMatchObject(expected);
    expect(code).toBe(0);
  });
});

describe('the command', () => {
  // Each stored log has these lines. The last two are a worker's, in the first request's trace.
  // The pretty style shows a closing line by its headline.
  const MESSAGES = [
    'checking out',
    'row inserted',
    'save order',
    'POST /checkout 201',
    'stock is low',
    'GET /stock 200',
    'rendering receipt',
    'job receipt failed',
  ];
  const ALL = [...MESSAGES.keys()];
  const messagesIn = (text) => text.match(new RegExp(MESSAGES.join('|'), 'g'));
  const stored = (name, release = '0.1') =>
    join(__dirname, release, 'fixtures/stored', `${name}.log`);
  const rowsOf = (file) => read(file).split(/(?<=\n)/);
  const traceOf = (file) => /\b[\da-f]{32}\b/.exec(rowsOf(file)[0])[0];

  const logs = NAMES.flatMap((release) => Object.keys(JSON_LOGS).map((name) => [release, name]));

  describe.each(logs)('on a log that %s wrote as %s', (release, name) => {
    const file = stored(name, release);

    it.concurrent.each([
      ['no filter', [], ALL],
      ['--level', ['--level', 'warn'], [4, 7]],
      ['--id and a request', ['--id', 'order-14'], [4, 5]],
      ['--id and a trace', ['--id', traceOf(file)], [0, 1, 2, 3, 6, 7]],
      ['--where', ['--where', 'order.id=13', '--where', 'status_code=201'], [3]],
    ])('prints the lines as they were, with --json and %s', async (_title, flags, picked) => {
      const stdout = picked.map((at) => rowsOf(file)[at]).join('');
      const result = await runCommand(['pretty', '--json', ...flags, file]);
      expect(result).toMatchObject({ code: 0, stdout });
    });

    it.concurrent('picks lines for people', async () => {
      const flags = ['--level', 'info', '--id', 'order-13', '--where', 'service=orders'];
      const { code, stdout } = await runCommand(['pretty', ...flags, file]);
      expect([code, messagesIn(stdout)]).toEqual([0, [0, 2, 3].map((at) => MESSAGES[at])]);
    });

    it.concurrent('follows a request into the worker', async () => {
      const { code, stdout } = await runCommand(['trace', 'order-13', file]);
      for (const text of ['checking out', 'save order', 'rendering receipt', 'mailbox is full'])
        expect(stdout).toContain(text);
      expect(stdout).not.toContain('stock');
      expect(code).toBe(0);
    });
  });

  it('reads standard input', async () => {
    const input = read(stored('json'));
    const pretty = await runCommand(['pretty'], { input });
    expect([pretty.code, messagesIn(pretty.stdout)]).toEqual([0, MESSAGES]);
    const trace = await runCommand(['trace', traceOf(stored('json'))], { input });
    expect(trace).toMatchObject({ code: 0, stdout: expect.stringContaining('rendering receipt') });
  });

  it('reads several files, as collectors keep them', async () => {
    const text = read(stored('json'));
    const time = '2026-01-05T09:14:33.812Z';
    const each = (wrap) => text.replace(/.+/g, wrap);
    const files = Object.entries({
      'app.log.gz': gzipSync(text),
      'utf16.log': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'compose.log': each((row) => `orders-1  | ${row}`),
      'docker.log': each((row) => JSON.stringify({ log: `${row}\n`, stream: 'stdout', time })),
      'cri.log': each((row) => `${time} stdout F ${row}`),
      'journal.log': each((row) => JSON.stringify({ __CURSOR: 's=1', MESSAGE: row })),
    }).map(([name, content]) => {
      const file = scratch(name);
      writeFileSync(file, content);
      return file;
    });
    const result = await runCommand(['pretty', '--json', ...files]);
    expect(result).toMatchObject({ code: 0, stdout: text.repeat(files.length) });
  });

  it('takes the short form of a sortable ID', async () => {
    const rows = rowsOf(stored('json')).slice(6);
    const short = JSON.parse(rows[0]).request_id.slice(-8);
    const result = await runCommand(['pretty', '--json', '--id', short, stored('json')]);
    expect(result).toMatchObject({ code: 0, stdout: rows.join('') });
  });

  it.concurrent.each([
    ['id', /^[\da-zA-Z]{21}\n$/],
    ['id --sortable', /^req_[\da-z]{26}\n$/],
    [`id ${SORTABLE}`, /^2023-06-30T03:34:18\.518Z\n$/],
    ['--help', /pretty[^]*trace/],
    ['-h', /pretty[^]*trace/],
    ['--version', version],
    ['-v', version],
  ])('answers %s', async (args, answer) => {
    const { code, stdout } = await runCommand(args.split(' '));
    expect(stdout).toMatch(answer);
    expect(code).toBe(0);
  });

  it.concurrent.each([
    [1, 'a file that cannot be read', ['pretty', stored('missing')]],
    [1, 'an ID that matches nothing', ['trace', 'order-99', stored('json')]],
    [1, 'an ambiguous prefix', ['trace', 'order-1', stored('json')]],
    [1, 'an ID that holds no time', ['id', 'order-13']],
    [2, 'an unknown command', ['no-such-command']],
    [2, 'an unknown flag', ['pretty', '--no-such-flag']],
    [2, 'an unknown level', ['pretty', '--level', 'no-such-level']],
  ])('exits with %i for %s', async (code, _title, args) => {
    expect(await runCommand(args)).toMatchObject({ code });
  });
});
