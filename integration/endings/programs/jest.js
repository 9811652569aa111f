/* global jest, test */
const check = require('./under-fake-timers');

test(
  'delivery',
  () =>
    check({
      fake: () => jest.useFakeTimers(),
      fakeAllButTicks: () => jest.useFakeTimers({ doNotFake: ['nextTick'] }),
      restore: () => jest.useRealTimers(),
    }),
  60_000,
);
