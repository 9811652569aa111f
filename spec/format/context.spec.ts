import { context } from 'winston-scope';
import * as formats from '../../lib/format/context';
import { testLogger } from '../support/lines';

it("only the Logger's first format puts the context on a line", () => {
  function lineIn(fields) {
    const { log, last } = testLogger();
    context.run(fields, () => log.child({ a: 1 }).info('m', { b: 2 }));
    return last();
  }
  const line = { timestamp: expect.any(String), level: 'info', message: 'm', a: 1, b: 2 };
  expect(lineIn({ request_id: 'r' })).toEqual({ ...line, request_id: 'r' });

  const { contextReader } = formats;
  jest.spyOn(formats, 'contextReader').mockImplementation((slot) => ({
    transform: (record) => context.detach(() => contextReader(slot).transform(record)),
  }));
  expect(lineIn({ request_id: 'r' })).toEqual(line);
});
