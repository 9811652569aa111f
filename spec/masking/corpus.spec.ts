import { testLogger } from '../support/lines';
import { MASK, rowOf } from './samples';
import * as first from './corpus/first.cjs';
import * as second from './corpus/second.cjs';

describe.each(Object.entries({ first, second }))(
  'the %s corpus',
  (_name, { secrets, harmless }) => {
    it.each(secrets)('masks: %s', (_case, args, needle) => {
      for (const style of ['json', 'logfmt', 'pretty'])
        expect(rowsOf(args, style)).not.toContain(needle);
    });

    it.each(harmless)('keeps: %s', (_case, args, needle) => {
      expect(rowOf(args)).toContain(needle);
    });

    it('is masked by the rules, and by nothing else', () => {
      const unmasked = secrets.map(([, args]) => rowOf(args, { redact: false }));
      expect(unmasked.filter((row) => row.includes(MASK))).toEqual([]);
    });

    function rowsOf(args, style) {
      const { log, rows } = testLogger({ style });
      log.info(...args);
      expect(rows.length).toBeGreaterThan(0);
      return rows.join('\n');
    }
  },
);
