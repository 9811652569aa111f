import winston from 'winston';
import { testLogger } from '../support/lines';

const { prototype } = winston.Logger;
const { write } = prototype;
afterEach(() => delete prototype.write);

const childOf = (log) => log.child({}, { redact: ['ssn'] });

it("keeps a child's masking and the level when a patch of write rebuilds the record", () => {
  prototype.write = function (record) {
    return write.call(this, { ...JSON.parse(JSON.stringify(record)), added: true });
  };
  const { log, lines } = testLogger();
  childOf(log).warn('m', { ssn: '078-05-1120' });
  expect(lines()).toMatchObject([{ level: 'warn', ssn: '[REDACTED]', added: true }]);
});

it("keeps a child's masking when a patch of write passes the record on later", () => {
  const waiting = [];
  prototype.write = function (record) {
    return waiting.push(() => write.call(this, record));
  };
  const { log, lines } = testLogger();
  childOf(log).info('m', { ssn: '078-05-1120' });
  for (const passOn of waiting) passOn();
  expect(lines()).toMatchObject([{ ssn: '[REDACTED]' }]);
});

it('writes both lines when a patch of write adds a record', () => {
  prototype.write = function (record) {
    write.call(this, { ...record, message: 'copy' });
    return write.call(this, record);
  };
  const { log, messages } = testLogger();
  log.info('m');
  expect(messages()).toEqual(['copy', 'm']);
});
