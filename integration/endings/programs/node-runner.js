const { mock, test } = require('node:test');
const check = require('./under-fake-timers');

test('delivery', () =>
  check({ fake: () => mock.timers.enable(), restore: () => mock.timers.reset() }));
