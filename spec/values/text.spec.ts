import winston from 'winston';
import { context } from 'winston-scope';
import { collector, lineOf, MESSAGE, testLogger } from '../support/lines';

describe('text stays text', () => {
  const hostile = 'a\n12:00:00.000 ERROR forged\r\x1b[2J\x1b[8m\x9b1m\u2028\u202e\x7f';
  const CONTROL = /[\x00-\x1f\x7f-\x9f\u2028\u202e]/;
  const printf = winston.format.printf((info) => `${info.level} ${info.message} ${info.a}`);

  it.each([{ style: 'json' }, { style: 'pretty' }, { style: 'logfmt' }, { format: printf }])(
    'in one entry, with options %#',
    (options) => {
      const transport = collector({ format: printf });
      const { log, rows } = testLogger({ ...options, transports: [transport] });
      context.run({ request_id: hostile }, () =>
        log.named(hostile).info(hostile, { a: hostile, [hostile]: { [hostile]: [hostile] } }),
      );
      expect(rows).toHaveLength(1);
      expect(rows[0] + transport.infos[0][MESSAGE]).not.toMatch(CONTROL);
    },
  );

  it.each([{ style: 'pretty' }, { format: winston.format.printf((info) => info.error.stack) }])(
    'in a stack, whose rows are indented, with options %#',
    (options) => {
      const { log, rows } = testLogger(options);
      log.error(new Error(hostile));
      expect(rows.slice(1).filter((row) => !row.startsWith('    '))).toEqual([]);
      expect(rows.join('')).not.toMatch(CONTROL);
    },
  );

  it('in a string that a format has reshaped', () => {
    const format = winston.format.printf((info) => String(info.message).toUpperCase());
    const { log, rows } = testLogger({ format });
    log.info(hostile);
    expect(rows.slice(1).filter((row) => !row.startsWith('    '))).toEqual([]);
    expect(rows.join('')).not.toMatch(CONTROL);
  });

  it('and JSON gives the same text back', () => {
    expect(lineOf([hostile]).message).toBe(hostile);
  });
});
