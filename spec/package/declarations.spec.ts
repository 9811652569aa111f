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

// The lists below are what is still to be mended. Add nothing to them.

it('every public member has hover text', () => {
  expect(namesOf(members.filter(({ hasText }) => !hasText))).toEqual([
    'conversion/rules: ValueOptions.limits',
    'masking/options: RedactRules.replace',
    'outgoing/inject: InjectOptions',
    'outgoing/propagate: PropagateOptions',
  ]);
});

it('every optional option takes `undefined` under exactOptionalPropertyTypes', () => {
  expect(namesOf(members.filter(({ refusesUndefined }) => refusesUndefined))).toEqual([
    'conversion/rules: ValueOptions.limits',
    'conversion/rules: ValueOptions.redact',
    'conversion/rules: ValueOptions.serializers',
    'masking/options: RedactRules.allow',
    'masking/options: RedactRules.keys',
    'masking/options: RedactRules.paths',
    'masking/options: RedactRules.replace',
    'masking/options: RedactRules.shapes',
    'outgoing/inject: InjectOptions.as',
    'outgoing/propagate: PropagateOptions.spans',
    'values/limits: Limits.depth',
    'values/limits: Limits.entries',
    'values/limits: Limits.lineBytes',
    'values/limits: Limits.queueBytes',
    'values/limits: Limits.stringBytes',
  ]);
});
