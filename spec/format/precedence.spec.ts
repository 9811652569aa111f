import fc from 'fast-check';
import { context } from 'winston-scope';
import { collector, testLogger } from '../support/lines';
import { RUNS } from '../conversion/arbitraries';

describe('a line has the fields that the documented precedence gives', () => {
  const OWNED = ['timestamp', 'level', 'message', 'args'];
  const names = fc.constantFrom('a', 'b', 'c', 'd', 'e', 'request_id', 'field_level', ...OWNED);
  const some = fc.dictionary(names, fc.constantFrom(1, 2, 'm', 'info', [1]), { maxKeys: 3 });

  /** The rules of docs/logging.md, written out without the encoder's short cuts. */
  function expected(child, bound, given, isStrict, timestamp) {
    const owned = { timestamp, level: 'info', message: 'm', args: [1] };
    const line = isStrict ? { ...child, ...given, ...bound } : { ...child, ...bound, ...given };
    const { request_id, ...rest } = bound;
    if (request_id !== undefined) owned.request_id = request_id;
    const rivals = { ...child, ...rest, ...given };
    for (const [name, own] of Object.entries(owned)) {
      line[name] = own;
      if (!(name in rivals) || JSON.stringify(rivals[name]) === JSON.stringify(own)) continue;
      line[`field_${name}` in line ? `field_field_${name}` : `field_${name}`] = rivals[name];
    }
    return line;
  }

  it.each([false, true])('with strictFields %s', async (strictFields) => {
    const transport = collector();
    const loggers = [
      testLogger({ strictFields }),
      testLogger({ strictFields, transports: transport }),
    ];
    await fc.assert(
      fc.property(some, some, some, (child, bound, given) => {
        for (const { log, last } of loggers) {
          context.run(bound, () => log.child(child).info('m', 1, given));
          expect(last()).toEqual(expected(child, bound, given, strictFields, last().timestamp));
        }
        expect(JSON.parse(JSON.stringify(transport.infos.pop()))).toEqual(loggers[1].last());
      }),
      { ...RUNS, numRuns: 5000 },
    );
  });
});
