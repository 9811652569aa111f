import { context } from 'winston-scope';
import { collector, testLogger } from '../support/lines';

function splatOf(...args) {
  const transport = collector();
  const log = jest.spyOn(transport, 'log');
  testLogger({ transports: [transport] }).log.error(...args);
  return log.mock.calls[0][0][Symbol.for('splat')];
}

it("has the call's fields in the splat, whatever their kind", () => {
  const fields = { text: '', count: 0, flag: false, none: null, list: [1] };
  expect(splatOf('m', fields)).toStrictEqual([fields]);
});

it('leaves out of the splat what the record only inherits', () => {
  const absent = { toString: undefined, constructor: undefined, name: undefined, a: 1 };
  expect(Object.entries(splatOf('m', absent).at(-1))).toEqual([['a', 1]]);
  expect(Object.entries(splatOf(new Error('m'), absent).at(-1))).toEqual([['a', 1]]);
});

it('keeps the order of the call in the splat, where the line has a field earlier', () => {
  const fields = { a: 1, tenant: 'acme', b: 2 };
  const splat = context.run({ tenant: 'acme' }, () => splatOf('m', fields));
  expect(splat.map(Object.entries)).toEqual([Object.entries(fields)]);
});
