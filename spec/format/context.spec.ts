import { context } from 'winston-scope';
import { context as format } from '../../lib/format/context';
import { testLogger } from '../support/lines';

it('only the context format puts the context on a line', () => {
  const { log, lines } = testLogger();
  const write = () =>
    context.run({ request_id: 'r' }, () => log.child({ a: 1 }).info('m', { b: 2 }));
  write();
  const emptied = jest.spyOn(format, 'transform').mockImplementation((record) => record);
  write();
  emptied.mockRestore();
  const line = { timestamp: expect.any(String), level: 'info', message: 'm', a: 1, b: 2 };
  expect(lines()).toEqual([{ ...line, request_id: 'r' }, line]);
});
