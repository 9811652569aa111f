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

it("gives the Logger's _transform an ordinary record when write is not patched", () => {
  const transform = jest.spyOn(prototype, '_transform');
  testLogger().log.child({ a: 1 }).info('m', { b: 2 });
  const records = transform.mock.calls.map(([record]) => record);
  transform.mockRestore();
  expect(records).toEqual([
    { level: 'info', message: 'm', a: 1, b: 2, [Symbol.for('level')]: 'info' },
  ]);
});

it('goes through a patch of write on the class of streams that the Logger extends', () => {
  const stream = Object.getPrototypeOf(prototype);
  stream.write = function (record) {
    return write.call(this, { ...record, added: true });
  };
  const { log, lines } = testLogger();
  log.info('m');
  delete stream.write;
  expect(lines()).toMatchObject([{ added: true }]);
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
