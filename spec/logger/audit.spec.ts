import { testLogger } from '../support/lines';

describe('log.audit', () => {
  it('writes at any level but off', () => {
    const { log, lines } = testLogger({ level: 'error' });
    log.audit('auth.login', { actor: 'ada', outcome: 'success', password: 'p' });
    log.setLevel('off');
    log.audit('auth.logout', { actor: 'ada' });
    expect(lines()).toMatchObject([
      {
        level: 'info',
        log_type: 'audit',
        event: 'auth.login',
        actor: 'ada',
        password: '[REDACTED]',
      },
    ]);
  });
});
