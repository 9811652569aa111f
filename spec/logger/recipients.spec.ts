import winston from 'winston';
import { context } from 'winston-scope';
import { collector, testLogger, watchLog } from '../support/lines';

describe('onLine', () => {
  it('gets each admitted line as masked data, and cannot harm it', async () => {
    const seen = [];
    const onLine = (line) => {
      seen.push({ ...line });
      line.message = 'changed';
      throw new Error('hook');
    };
    const { log, lines, faults } = testLogger({
      onLine,
      transports: [collector({ level: 'debug' })],
    });
    context.run({ a: 1 }, () => [log.info('m', { token: 't' }), log.debug('below')]);
    expect(seen).toEqual(lines());
    expect(seen).toMatchObject([{ message: 'm', a: 1, token: '[REDACTED]' }]);
    expect(faults).toMatchObject([{ code: 'hook' }]);
  });
});

it('sends access, application and error lines to different places', () => {
  const only = (matches) => winston.format((info) => matches(info) && info)();
  const access = collector({ format: only((info) => info.log_type === 'access') });
  const application = collector({ format: only((info) => info.log_type !== 'access') });
  const errors = collector({ level: 'error' });
  const { log } = testLogger({ transports: [access, application, errors] });
  watchLog();
  log.info('request completed', { log_type: 'access' });
  log.info('work');
  log.error('trouble');
  expect([access, application, errors].map((transport) => transport.messages())).toEqual([
    ['request completed'],
    ['work', 'trouble'],
    ['trouble'],
  ]);
});
