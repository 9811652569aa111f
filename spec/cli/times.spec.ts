import winston from 'winston';
import { runCommand } from '../support/child';

const logOf = (...times) =>
  times.map((timestamp) => JSON.stringify({ level: 'info', message: 'm', timestamp })).join('\n');
const pretty = (input, args = [], env = {}) => runCommand(['pretty', ...args], { input, env });

/** What winston's `timestamp` writes under `format`, at 14:05:07.250 on 25 January 2026. */
function byWinston(format) {
  jest.useFakeTimers({ now: new Date(2026, 0, 25, 14, 5, 7, 250) });
  const { timestamp } = winston.format.timestamp({ format }).transform({}, { format });
  jest.useRealTimers();
  return timestamp;
}

it.each([
  ['YYYY-MM-DD HH:mm:ss:ms', '14:05:07.000'],
  ['YYYY-MM-DD HH:mm:ss.ms', '14:05:07.000'],
  ['YYYY-MM-DD HH:mm:ss:SSS', '14:05:07.250'],
  ['YYYY-MM-DD HH:mm:ss,SSS', '14:05:07.250'],
  ['YYYY-MM-DD hh:mm:ss.SSS A', '14:05:07.250'],
  ['DD-MM-YYYY HH:mm:ss', '14:05:07.000'],
  ['DD/MM/YYYY, HH:mm:ss', '14:05:07.000'],
  ['DD.MM.YY HH:mm:ss', '14:05:07.000'],
  ['MM/DD/YY hh:mm:ss A', '14:05:07.000'],
  ['MMM-DD-YYYY HH:mm:ss', '14:05:07.000'],
  ['DD-MMM-YY HH:mm:ss', '14:05:07.000'],
])("understands winston's %s", async (format, clock) => {
  const moment = `2026-01-25 ${clock}`;
  expect(
    await pretty(logOf(byWinston(format)), ['--since', moment, '--until', moment]),
  ).toMatchObject({
    stdout: `${clock} INFO           m\n`,
    stderr: '',
  });
});

it('keeps milliseconds that happen to spell the minute and the second', async () => {
  expect((await pretty(logOf('2026-01-05 10:01:23.123'))).stdout).toContain('10:01:23.123');
});

it('says once how it reads a date that may start with its day or its month', async () => {
  const input = logOf('12-01-2026 10:00:00', '12-01-2026 11:00:00');
  const { stdout, stderr } = await pretty(input, ['--since', '2026-12-01']);
  expect(stdout.match(/INFO/g)).toHaveLength(2);
  expect(stderr).toMatch(/^winston-scope: the date 12-01-2026 .* month first.*YYYY-MM-DD\.\n$/);
});

it('reads such a date like the one before it, which had only one reading', async () => {
  const input = logOf('31-01-2026 10:00:00', '01-02-2026 11:00:00');
  expect(await pretty(input, ['--since', '2026-02-01'])).toMatchObject({
    stdout: '11:00:00.000 INFO           m\n',
    stderr: expect.stringContaining('day first'),
  });
});

it("reads a time with no date as today's, and says so", async () => {
  expect(await pretty(logOf(byWinston('HH:mm:ss:ms')), ['--since', '2d'])).toMatchObject({
    stdout: '14:05:07.000 INFO           m\n',
    stderr: expect.stringContaining('has no date'),
  });
});

it.each(['Jan 25 14:05:07', '26-01-05 14:05:07'])('makes up no year for %s', async (time) => {
  expect(await pretty(logOf(time), ['--until', '1h'])).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('1 line whose time was not understood'),
  });
});

it('prints the local day when it changes', async () => {
  const times = ['05T10:00', '05T22:59', '05T23:00', '06T08:00', '08T08:00'];
  const input = logOf(...times.map((time) => `2026-01-${time}:00.000Z`));
  const { stdout } = await pretty(input, [], { TZ: 'Europe/Oslo' });
  expect(stdout.replaceAll(/:00\.000 .*/g, '').split('\n')).toEqual([
    '11:00',
    '23:59',
    '── 2026-01-06 (the lines above are from 2026-01-05)',
    '00:00',
    '09:00',
    '── 2026-01-08',
    '09:00',
    '',
  ]);
  expect((await pretty(input, ['--json'])).lines()).toHaveLength(times.length);
});
