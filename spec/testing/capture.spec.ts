import { setImmediate as tick } from 'node:timers/promises';
import { bind, context, job, log } from 'winston-scope';
import { captureLogs } from 'winston-scope/testing';
import { collector, range, testLogger, watchLog } from '../support/lines';

describe('captureLogs', () => {
  it('sees only its own lines when run concurrently', async () => {
    const work = (n) => captureLogs(async () => [log.info(n), await tick(), log.info(n)]);
    const all = await Promise.all(range(20).map(work));
    expect(all.map((lines) => lines.map((line) => Number(line.message)))).toEqual(
      range(20).map((n) => [n, n]),
    );
  });

  it('sees every level and logger, masked as in production, and prints nothing', async () => {
    const transport = collector();
    const { rows } = watchLog({ level: 'off', redact: ['ssn'], transports: [transport] });
    const other = testLogger();
    const lines = await captureLogs(() => {
      job('j', () => log.silly('a', { ssn: 1 }));
      context.detach(() => other.log.info('b'));
    });
    expect(lines).toMatchObject([
      { level: 'silly', ssn: '[REDACTED]' },
      { log_type: 'job' },
      { message: 'b' },
    ]);
    expect([rows, other.rows, transport.infos]).toEqual([[], [], []]);
  });

  it('leaves bind as it is in production, outside a context and inside one', async () => {
    watchLog();
    const work = () => captureLogs(() => (bind({ a: 1 }), log.info('m')));
    expect((await work())[0]).not.toHaveProperty('a');
    await context.run({}, async (ctx) => {
      expect([await work(), ctx.fields]).toMatchObject([[{ a: 1 }], { a: 1 }]);
    });
  });

  it('nests, rethrows, and lets go of lines that come after its end', async () => {
    const { messages } = watchLog();
    let late;
    const outer = await captureLogs(() =>
      captureLogs(() => [log.info('a'), (late = context.wrap(() => log.info('late')))]),
    );
    late();
    expect([outer.length, messages()]).toEqual([1, ['late']]);
    await expect(captureLogs(() => Promise.reject(new Error('no')))).rejects.toThrow('no');
  });
});
