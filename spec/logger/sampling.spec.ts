import { job, span } from 'winston-scope';
import { range, testLogger } from '../support/lines';

describe('sampling', () => {
  const sampling = { first: 2, thereafter: 5, intervalMs: 1000 };
  let now;
  beforeEach(() => (now = jest.spyOn(Date, 'now').mockReturnValue(1e12)));
  afterEach(() => now.mockRestore());

  it('keeps the first lines and every nth, per level and message, in each interval', () => {
    const { log, messages } = testLogger({ sampling, level: 'debug' });
    for (const n of range(13)) log.info('n=%d', n);
    log.info('other');
    log.debug('n=%d', 99);
    now.mockReturnValue(1e12 + 1000);
    log.info('n=%d', 100);
    expect(messages()).toEqual(['n=0', 'n=1', 'n=6', 'n=11', 'other', 'n=99', 'n=100']);
    expect(log.stats()).toMatchObject({ sampled: 9, dropped: 0 });
  });

  it('never drops warnings, errors, audit lines or closing lines', () => {
    const { log, rows } = testLogger({ sampling: { first: 0, thereafter: 0 } });
    job('j', { logger: log }, () => {
      log.info('dropped');
      log.warn('m');
      log.error('m');
      log.audit('auth.logout', { actor: 'ada' });
      span('s', () => undefined);
    });
    expect(rows).toHaveLength(5);
  });
});
