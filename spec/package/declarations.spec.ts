import { publicMembers } from '../support/public-api';

const members = publicMembers();
const namesOf = (found) => [...new Set(found.map(({ name }) => name))].sort();

it('the walk over the declarations reaches options, methods and results', () => {
  expect(namesOf(members)).toEqual(
    expect.arrayContaining([
      'logger/options: LoggerOptions.service',
      'logger/types: Logger.info',
      'line: DestinationStats.written',
      'adapters/nest/index: RequestContextModule.forRoot',
    ]),
  );
});

it('every public member has hover text', () => {
  expect(namesOf(members.filter(({ hasText }) => !hasText))).toEqual([]);
});

it('every optional option takes `undefined` under exactOptionalPropertyTypes', () => {
  expect(namesOf(members.filter(({ refusesUndefined }) => refusesUndefined))).toEqual([]);
});
