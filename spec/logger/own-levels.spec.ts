import winston from 'winston';
import { configure, createLogger, job, log, summary } from 'winston-scope';
import { runCommand, runScript } from '../support/child';
import { collector, range, testLogger, watchLog } from '../support/lines';

const SYSLOG = winston.config.syslog.levels;
const SHOP = { panic: 0, error: 1, warning: 2, info: 3, success: 4, debug: 5, sql: 6 };
const levelsOf = (lines) => lines().map(({ level }) => level);

it.each([
  ['syslog', SYSLOG, ['error', 'warning', 'info', 'debug', 'error', 'debug']],
  ['two levels', { error: 0, info: 1 }, ['error', 'info', 'info', 'info', 'error', 'info']],
  ['made-up names', { a: 0, b: 10, c: 20, d: 30 }, ['a', 'b', 'c', 'd', 'a', 'd']],
  [
    "pino's names",
    { fatal: 0, error: 1, info: 2, trace: 3 },
    ['error', 'info', 'info', 'trace', 'fatal', 'trace'],
  ],
])('a standard method writes at the nearest level of %s', (_name, levels, expected) => {
  const { log, lines } = testLogger({ levels, level: Object.keys(levels).at(-1) });
  for (const method of ['error', 'warn', 'http', 'silly', 'fatal', 'trace']) log[method]('m');
  expect(levelsOf(lines)).toEqual(expected);
});

it('a child that was made before configure has the methods, and no other logger has', () => {
  const early = log.named('db');
  const { lines } = watchLog({ levels: SHOP, level: 'info,db=sql' });
  early.sql('select');
  log.sql('hidden');
  expect(lines()).toMatchObject([{ level: 'sql', logger: 'db' }]);
  expect({ enabled: early.isSqlEnabled(), other: testLogger().log.sql }).toEqual({ enabled: true });
});

it('summaries and debugOnError go by the nearest standard level', () => {
  const { lines } = watchLog({ levels: SHOP });
  job('quiet', { debugOnError: true }, () => log.sql('never written'));
  job('loud', { debugOnError: true }, () => {
    log.sql('held');
    log.panic('down');
    summary.level('warn');
  });
  job('chosen', { summaryLevel: () => 'success', logLevel: 'debug' }, () => undefined);
  expect(levelsOf(lines)).toEqual(['info', 'sql', 'panic', 'warning', 'success']);
});

it('sampling passes over what is near an error or a warning', () => {
  const sampling = { first: 1, thereafter: 0, intervalMs: 1e9 };
  const { log, lines } = testLogger({ levels: SHOP, level: 'sql', sampling });
  for (const method of ['panic', 'warning', 'success']) range(2).forEach(() => log[method]('m'));
  expect(levelsOf(lines)).toEqual(['panic', 'panic', 'warning', 'warning', 'success']);
});

it("a vendor's schema has the nearest standard level, and keeps the name", () => {
  const { log, last } = testLogger({ levels: SHOP, schema: 'gcp' });
  log.panic('m');
  expect(last()).toMatchObject({ severity: 'ERROR', level_name: 'panic' });
});

it('the command shows the names, and picks by the well-known ones', async () => {
  const { log, rows } = testLogger({ levels: SYSLOG });
  for (const method of ['crit', 'warning', 'notice']) log[method](method);
  const { stdout } = await runCommand(['pretty', '--level', 'warn'], { input: rows.join('\n') });
  expect(stdout.match(/CRIT|WARN\w*|NOTICE/g)).toHaveLength(2);
});

it.each(['child', 'audit', 'level', 'then', 'constructor'])(
  'a level named %s is refused',
  (name) => {
    expect(() => createLogger({ levels: { error: 0, [name]: 1 } })).toThrow(
      `cannot be named "${name}"`,
    );
  },
);

it("an unknown level is refused with the set's own names, and changes nothing", () => {
  const { lines } = watchLog();
  const transports = collector({ level: 'loud' });
  expect(() => configure({ levels: SHOP, transports })).toThrow('panic, error, warning');
  log.warn('m');
  expect(levelsOf(lines)).toEqual(['warn']);
});

it('winston has nothing to say of such a level', async () => {
  const { stderr, lines } = await runScript(
    `createLogger({ levels: { info: 0, sql: 1 }, level: 'sql' }).sql('m')`,
  );
  expect({ stderr, lines: lines() }).toMatchObject({ stderr: '', lines: [{ level: 'sql' }] });
});
