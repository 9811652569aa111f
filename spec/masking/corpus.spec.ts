import { testLogger } from '../support/lines';
import { MASK, rowOf } from './samples';
import * as first from './corpus/first.cjs';
import * as second from './corpus/second.cjs';
import * as third from './corpus/third.cjs';
import * as fourth from './corpus/fourth.cjs';
import * as fifth from './corpus/fifth.cjs';

/** Harmless values that are masked all the same, because a password could look just so. */
const LOST = ['rail pass type', 'clinician credentials', 'compiler pass', 'search analyser tokens'];

describe.each(Object.entries({ first, second, third, fourth, fifth }))(
  'the %s corpus',
  (_name, { secrets, harmless }) => {
    it.each(secrets)('masks: %s', (_case, args, needle) => {
      for (const style of ['json', 'logfmt', 'pretty'])
        expect(rowsOf(args, style)).not.toContain(needle);
    });

    it('keeps the harmless values', () => {
      const lost = harmless.filter(([, args, needle]) => !rowOf(args).includes(needle));
      const known = harmless.filter(([name]) => LOST.includes(name));
      expect(lost).toEqual(known);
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
