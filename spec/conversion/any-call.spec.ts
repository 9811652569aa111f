import { inspect } from 'node:util';
import fc from 'fast-check';
import winston from 'winston';
import { context } from 'winston-scope';
import { collector, MESSAGE, slowly, testLogger } from '../support/lines';
import { args, fields, RUNS } from './arbitraries';

/** Parsing keeps the last of a repeated key, so a repeat shows as a key lost on the way back. */
const keyCount = (json) =>
  json.match(/"(?:[^"\\]|\\.)*":?/g).filter((token) => token.endsWith(':')).length;

it('any call writes one line of valid JSON with no repeated key, and changes nothing', async () => {
  const { log, rows, faults } = testLogger({ limits: { lineBytes: 2048 } });
  await fc.assert(
    fc.property(args, fields, fields, (given, child, bound) => {
      const state = () => inspect([given, child, bound], { depth: null, showHidden: true });
      const before = state();
      rows.length = 0;
      context.run(bound, () => log.child(child).info(...given));
      expect([rows.length, faults, state()]).toEqual([1, [], before]);
      expect(keyCount(rows[0])).toBe(keyCount(JSON.stringify(JSON.parse(rows[0]))));
      expect(JSON.parse(rows[0])).toMatchObject({ level: 'info', message: expect.any(String) });
      expect(Buffer.byteLength(rows[0])).toBeLessThanOrEqual(2048);
    }),
    RUNS,
  );
});

it('any call gives the same data to the output, a format and every transport, and a line in each style', async () => {
  const transports = [collector({}, slowly), collector()];
  const direct = testLogger({ transports });
  const formatted = testLogger({ format: winston.format((info) => info)() });
  const styled = [
    { style: 'pretty' },
    { style: 'logfmt' },
    { schema: 'ecs' },
    { schema: 'gcp' },
    { schema: 'datadog' },
    { schema: { '*': 'a', b: 'a.b' } },
  ].map(testLogger);
  await fc.assert(
    fc.property(args, (given) =>
      [direct, formatted, ...styled].forEach(({ log }) => log.info(...given)),
    ),
    RUNS,
  );
  await direct.log.flush({ timeoutMs: 60_000 });
  const data = (rows) => rows.map((row) => JSON.stringify({ ...JSON.parse(row), timestamp: 0 }));
  const sorted = (rows) =>
    data(rows).map((row) => Object.entries(JSON.parse(row)).sort(([a], [b]) => (a < b ? -1 : 1)));
  for (const { infos } of transports) {
    expect(infos.map((info) => info[MESSAGE])).toEqual(direct.rows);
    expect(sorted(infos.map((info) => JSON.stringify(info)))).toEqual(sorted(direct.rows));
  }
  expect(sorted(formatted.rows)).toEqual(sorted(direct.rows));
  for (const { rows, faults } of styled) {
    expect([faults, rows.filter((row) => !row.startsWith(' ')).length]).toEqual([[], RUNS.numRuns]);
  }
});
